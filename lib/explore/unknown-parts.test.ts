import { describe, expect, it } from 'vitest';
import { loadDataset } from '@/lib/ldap/dataset/dataset-load';
import { createSimulator } from '@/lib/simulator/simulator';
import { SUFFIX, ldifOf } from '@/testing/simulator/company';
import { configOf, oneDatabase } from '@/testing/simulator/simulator';
import { directoryFor } from './viewed-directory';

const ANN = `uid=ann,${SUFFIX}`;
const BOB = `uid=bob,${SUFFIX}`;
const BADGE = `badgeNumber=7,${SUFFIX}`;
const MISSING_FILE = 'include /etc/ldap/schema/site.schema\n';
const DATA = ldifOf({
  [SUFFIX]: { objectClass: 'domain' },
  [ANN]: { objectClass: ['inetOrgPerson', 'badgeHolder'], cn: 'Ann', sn: 'A', mail: 'a@x', badgeNumber: '7' },
  [BOB]: { objectClass: 'inetOrgPerson', cn: 'Bob', sn: 'B', lastSeen: 'today', userPassword: 'secret' },
  [BADGE]: { objectClass: 'badge', cn: 'Seven' },
});

function site(lines, global = '') {
  const config = configOf(oneDatabase(lines, global));
  return createSimulator(config, loadDataset(DATA, config.schema).dataset);
}

async function open(simulator, dn) {
  const { attributes, notes } = await directoryFor(simulator, { as: BOB, connection: {} }).entry(dn);
  return { names: attributes.map(({ name }) => name), notes };
}

const modify = (dn, lines) => ({
  kind: 'change',
  as: BOB,
  ldif: `dn: ${dn}\nchangetype: modify\n${lines}\n`,
});

describe('an entry with names that the schema lacks', () => {
  const simulator = site('access to * by * write', MISSING_FILE);

  it('opens, also where such a name is in its DN', async () => {
    expect((await open(simulator, ANN)).names).toEqual(expect.arrayContaining(['mail', 'badgeNumber']));
    expect((await open(simulator, BADGE)).names).toContain('cn');
  });

  it.each([
    [
      { kind: 'search', base: SUFFIX, filter: '(cn=ann)' },
      { result: 0, entries: [{ dn: ANN }] },
    ],
    [{ kind: 'compare', entry: ANN, attribute: 'mail', value: 'a@x' }, { result: 6 }],
    [modify(ANN, 'replace: mail\nmail: b@x'), { result: 0 }],
    [modify(ANN, 'add: title\ntitle: Dr'), { result: 0 }],
    [modify(ANN, 'replace: uid\nuid: other'), { result: 64 }],
    [modify(BOB, 'delete: sn'), { result: 65 }],
    [modify(BADGE, 'replace: cn\ncn: VII'), { result: 0 }],
  ])('is answered where they cannot matter: %j', (question, answer) => {
    expect(simulator.answer(question)).toMatchObject(answer);
  });

  it.each([
    { kind: 'search', base: SUFFIX, filter: '(badgeNumber=7)' },
    { kind: 'search', base: SUFFIX, filter: '(objectClass=badgeHolder)' },
    { kind: 'search', base: `badgeNumber=8,${SUFFIX}` },
    { kind: 'compare', entry: ANN, attribute: 'badgeNumber', value: '7' },
    modify(ANN, 'replace: badgeNumber\nbadgeNumber: 8'),
    modify(ANN, 'delete: mail'),
    modify(ANN, 'add: host\nhost: a'),
  ])('is undetermined where a missing schema file could matter: %j', (question) => {
    expect(simulator.answer(question).undetermined).toContain('a missing schema file may define');
  });

  it('cannot be changed as it is where the configuration is complete', () => {
    const complete = site('access to * by * write');
    expect(complete.answer(modify(BOB, 'replace: cn\ncn: Rob')).undetermined).toContain('holds lastSeen');
    expect(complete.answer(modify(ANN, 'replace: cn\ncn: Anne')).result).toBe(65);
    expect(complete.answer(modify(BOB, 'delete: lastSeen')).result).toBe(17);
  });
});

it('an entry opens without the one attribute whose access is undetermined', async () => {
  const { names, notes } = await open(
    site('access to attrs=mail by sockurl="ldap://a/" read\naccess to * by * read'),
    ANN,
  );
  expect(names).toContain('cn');
  expect(names).not.toContain('mail');
  expect(notes).toEqual([expect.stringContaining('may be visible: mail.')]);
});

describe('under an unknown overlay', () => {
  const under = (rules) => site(`${rules}\noverlay homemade`, 'moduleload homemade\n');

  it('an entry opens as the rules show it, with a note', async () => {
    const { names, notes } = await open(under('access to attrs=mail by * none\naccess to * by * read'), ANN);
    expect([names.includes('cn'), names.includes('mail')]).toEqual([true, false]);
    expect(notes).toEqual([expect.stringContaining('homemade overlay')]);
  });

  it.each([
    [{ kind: 'bind', entry: BOB }, 49],
    [{ kind: 'search', as: BOB, base: SUFFIX }, 50],
    [{ kind: 'compare', as: BOB, entry: ANN, attribute: 'mail', value: 'a@x' }, 50],
    [modify(ANN, 'replace: mail\nmail: b@x'), 50],
    [{ kind: 'change', as: BOB, ldif: `dn: ${ANN}\nchangetype: delete\n` }, 50],
    [{ kind: 'password', as: BOB, newPassword: 'other' }, 50],
  ])('a denial by the rules is a denial, and no more is known: %j', (question, result) => {
    expect(under('access to * by * disclose').answer(question).result).toBe(result);
    expect(under('access to * by * write').answer(question).undetermined).toContain('homemade');
  });
});
