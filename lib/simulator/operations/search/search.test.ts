import { describe, expect, it } from 'vitest';
import { PEOPLE, ROOT, SUFFIX, person } from '@/testing/simulator/company';
import { smallSite } from '@/testing/simulator/overlays/small-site';
import { companySimulator } from '@/testing/simulator/simulator';

const search = (simulator, question) => simulator.answer({ kind: 'search', base: SUFFIX, ...question });

describe('the path of an indexed search', () => {
  const simulator = companySimulator('access to attrs=uid by * none\naccess to * by * read');

  it('shows the check that hides an entry with the value', () => {
    const { entries, trace } = search(simulator, { filter: '(uid=bob)' });
    expect(entries).toEqual([]);
    expect(trace).toContainEqual(
      expect.objectContaining({ outcome: 'failed', text: `search on uid of ${person('bob')}` }),
    );
  });

  it('says so if no entry has the value', () => {
    expect(search(simulator, { filter: '(uid=nobody)' }).trace.at(-1).reason).toContain('No entry holds');
  });
});

describe('size.unchecked', () => {
  it('is undetermined where the dataset omits what an index holds', () => {
    const simulator = companySimulator('index objectClass,modifyTimestamp eq\nsizelimit size.unchecked=3');
    const { undetermined } = search(simulator, { filter: '(modifyTimestamp>=20200101000000Z)' });
    expect(undetermined).toContain('what its indexes hold');
  });

  it('does not guess whether a deleted entry still counts', () => {
    const simulator = smallSite('', {
      rules: 'sizelimit size.unchecked=6',
      keepsChanges: true,
      release: '2.4',
    });
    expect(search(simulator, { base: PEOPLE }).result).toBe(11);
    simulator.answer({ kind: 'change', as: ROOT, ldif: `dn: ${person('bob')}\nchangetype: delete\n` });
    expect(search(simulator, { base: PEOPLE }).undetermined).toContain('more than 6 entries');
  });
});

describe('the root DSE', () => {
  const read = (global, ...attributes) =>
    search(companySimulator('', global), { base: '', scope: 'base', attributes });

  it.each([
    ['', 'supportedSASLMechanisms', 'SASL plug-ins'],
    ['moduleload homemade\n', 'supportedControl', 'homemade'],
    ['rootDSE /etc/ldap/more.ldif\n', 'namingContexts', 'rootDSE'],
  ])('with %j, leaves %s undetermined', (global, attribute, reason) => {
    expect(read(global, attribute).undetermined).toContain(reason);
    expect(read(global, '1.1').entries).toEqual([{ dn: '', attributes: {} }]);
  });

  it('lists StartTLS once there is a certificate', () => {
    const extensions = (global) =>
      read(global, 'supportedExtension').entries[0].attributes.supportedExtension;
    expect(extensions('')).not.toContain('1.3.6.1.4.1.1466.20037');
    expect(extensions('TLSCertificateFile /a.pem\nTLSCertificateKeyFile /a.key\n')).toContain(
      '1.3.6.1.4.1.1466.20037',
    );
  });
});

it('access to cn=config and cn=Monitor rests on no assumption', () => {
  const simulator = companySimulator('database monitor');
  const access = (entry) => simulator.answer({ kind: 'access', entry, level: 'read' }, { trace: false });
  expect(access('cn=config')).toEqual({ allowed: false, access: 'none' });
  expect(access('cn=Monitor')).toEqual({ allowed: true, access: 'read' });
});
