import { expect, test } from 'vitest';
import { MAIN_DN, planBetween, serverWith } from '@/testing/deploy/model';
import { planEdit } from '../plan';

const SESSION = { dn: 'cn=config', bind: 'external', transport: 'ldapi', url: 'ldapi:///' };
const wouldNotStart = (cause) => [{ kind: 'would-not-start', message: expect.stringContaining(cause) }];

test('a rootdn may not leave the suffix while it has a password', () => {
  const edit = { dn: MAIN_DN, attribute: 'olcRootDN', index: 0, value: 'cn=elsewhere' };
  expect(planEdit(serverWith({ main: 'rootpw secret' }), edit).refusals).toEqual(
    wouldNotStart('olcRootPW: rootpw needs a rootdn'),
  );
});

test('a key needs its certificate', () => {
  const { refusals } = planBetween({}, { global: 'TLSCertificateKeyFile /a.key' });
  expect(refusals).toEqual(wouldNotStart('both a certificate and its key'));
});

test('a fault that the server has already does not block another change', () => {
  const main = 'lastmod off\noverlay syncprov';
  expect(planBetween({}, { main }).refusals).toEqual(wouldNotStart('syncprov needs lastmod'));
  expect(planBetween({ main }, { global: 'threads 4', main }).refusals).toEqual([]);
});

test.each([
  ['ldap://one', ['ldap://one'], true],
  ['ldap://one:389', ['ldap:///'], true],
  ['ldap://localhost', ['ldap:///'], true],
  ['ldap://two', ['ldap:///'], false],
  ['ldap://one:1389', ['ldap:///'], false],
  ['ldap://one', [], false],
])('on the host one, the serverID URL %s and the listeners %j match: %s', (url, listeners, matches) => {
  const session = { ...SESSION, listeners, hostNames: ['one'] };
  expect(planBetween({}, { global: `serverID 1 ${url}` }, { session }).refusals).toEqual(
    matches ? [] : wouldNotStart('No serverID URL'),
  );
});
