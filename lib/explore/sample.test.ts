// What the screens show first in the sample company.
import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { sourceFromText } from '@/lib/config/source';
import { Explorer } from './explorer';

const read = (path) => readFileSync(new URL(`../../sample/${path}`, import.meta.url), 'utf8');
const person = (uid) => `uid=${uid},ou=people,dc=example,dc=com`;
const audience = { connection: {}, everyEntry: false };

function open(ldif = read('directory.ldif')) {
  const explorer = new Explorer();
  explorer.setLdif(ldif);
  const files = ['slapd.conf', 'schema/mail.schema'].map((path) => sourceFromText(path, read(path)));
  explorer.open({ files, mainPath: 'slapd.conf', release: '2.6' });
  return explorer;
}

const sample = open();
const statesOf = ({ groups }) =>
  groups.flatMap(({ state, verdict, dns }) => (state ? [[state, verdict, ...dns]] : []));

describe.each(['2025-01-01', '2045-01-01'])('on %s', (date) => {
  function setClock() {
    vi.useFakeTimers({ now: new Date(date), toFake: ['Date'] });
    onTestFinished(() => void vi.useRealTimers());
  }

  test('no example is undetermined, or rests on an assumption', () => {
    setClock();
    const { as, login, entry, attribute, base, group } = sample.run('overview', null).examples;
    const change = (lines) => ({ kind: 'change', as, ldif: lines.join('\n') });
    const questions = [
      { kind: 'access', as, entry, attribute, level: 'read' },
      { kind: 'bind', entry: as },
      { kind: 'bind', entry: sample.run('blockedAccount', {}) },
      { kind: 'compare', as, entry, attribute, value: '1' },
      { kind: 'search', as, base, filter: '(uid=j*)' },
      { kind: 'search', as: person('kim'), base, attributes: ['*', 'memberOf'] },
      change([`dn: cn=new,${entry}`, 'objectClass: organizationalRole', 'cn: new']),
      change([`dn: ${entry}`, 'changetype: modify', `replace: ${attribute}`, `${attribute}: 1234`]),
      change([`dn: ${entry}`, 'changetype: modrdn', 'newrdn: uid=renamed', 'deleteoldrdn: 1']),
      change([`dn: ${entry}`, 'changetype: delete']),
      { kind: 'password', as, newPassword: 'long enough for the policy' },
      { kind: 'limits', as, base },
      { kind: 'identity', mechanism: 'PLAIN', user: login },
      { kind: 'proxy', as, to: `dn:${entry}` },
    ];
    const shown = [
      ...questions.map((question) => sample.run('ask', question)),
      sample.run('whoCan', audience),
      sample.run('whoCan', { ...audience, access: { entry, attribute: 'userPassword', level: 'read' } }),
      sample.run('whoCan', { ...audience, access: { entry: group.dn, attribute: 'member', level: 'write' } }),
      sample.run('matrix', { ...audience, entry }),
      sample.run('proxyGraph', { connection: {} }).edges.map((edge) => (edge.undetermined ? edge : null)),
      sample.run('expectationReport', read('expectations.yaml')),
    ];
    expect(shown.filter((each) => /"(undetermined|assumptions)"/.test(JSON.stringify(each)))).toEqual([]);
  });

  test('the same accounts are locked, expired, on grace logins and reset', () => {
    setClock();
    expect(statesOf(sample.run('whoCan', audience))).toEqual([
      ['Locked', 'denied', person('emeka.dubois')],
      ['Expired', 'denied', person('freya.novak')],
      ['On grace logins', 'allowed', person('noor.rossi')],
      ['Must change the password', 'allowed', person('hana.holm')],
    ]);
  });
});

test('who can log in follows the time, and names a hash that the server cannot check', () => {
  const explorer = open(read('directory.ldif').replace('userPassword: {SSHA}', 'userPassword: {ARGON2}'));
  expect(statesOf(explorer.run('whoCan', { ...audience, at: '2024-02-01' }))).toEqual([
    ['Unusable password hash', 'denied', person('kim')],
    ['Must change the password', 'allowed', person('hana.holm')],
  ]);
});

test('accounts whose passwords the export hid are undetermined, and not left out', () => {
  let seen = 0;
  const ldif = read('directory.ldif').replace(/^userPassword:.*\n/gm, (line) => (seen++ ? '' : line));
  const { groups } = open(`# extended LDIF\n${ldif}`).run('whoCan', audience);
  const undetermined = groups.flatMap(({ verdict, dns }) => (verdict === 'undetermined' ? dns : []));
  expect(undetermined).toContain(person('mei'));
  expect(undetermined.filter((dn) => /^(ou|dc)=|,ou=groups,/.test(dn))).toEqual([]);
});

test('the two puzzles get their causes', () => {
  expect(
    sample.run('ask', { kind: 'bind', entry: sample.run('blockedAccount', {}) }).refusal.reason,
  ).toContain('is locked');
  const hintsOn = (as) =>
    sample
      .run('ask', { kind: 'search', as, base: as, scope: 'base', attributes: ['memberOf'] })
      .hints?.map(({ text }) => text);
  expect(hintsOn(sample.run('accountWithoutMemberOf', {}))).toEqual([
    expect.stringContaining('is a groupOfUniqueNames'),
    expect.stringContaining('dynlist computes no memberOf'),
  ]);
  expect(hintsOn(person('lucas'))).toBeUndefined();
  expect(hintsOn('cn=wiki,ou=services,dc=example,dc=com')).toEqual([
    expect.stringContaining('is in no group'),
  ]);
});

test('three kept wrong passwords lock an account, and leave the dataset as it is', () => {
  const right = { kind: 'bind', entry: person('mei') };
  const wrong = (count) => Array(count).fill({ ...right, password: 'x' });
  const after = (count) => sample.run('askAfter', { kept: wrong(count), question: right });
  expect([2, 3, 0].map((count) => after(count).result)).toEqual([0, 49, 0]);
  expect(sample.run('keptSteps', wrong(1))).toEqual(['A bind as uid=mei ends with invalidCredentials']);
  expect([after(1).pin, after(0).pin.expect]).toEqual([undefined, { result: 0 }]);
  const shutOut = (kept) =>
    sample
      .run('whoCan', { ...audience, kept })
      .groups.flatMap(({ verdict, dns }) => (verdict === 'denied' ? dns : []));
  expect([3, 0].map((count) => shutOut(wrong(count)).includes(person('mei')))).toEqual([true, false]);
});

test('a dataset that was cut short says so, and its examples are people', () => {
  const folders = `dn: dc=example,dc=com\nobjectClass: domain\n\ndn: ou=people,dc=example,dc=com\nobjectClass: organizationalUnit\n\n`;
  const cutShort = (entries) => open(`${entries}# result: 4 Size limit exceeded\n`);
  const puzzles = (explorer) =>
    ['blockedAccount', 'accountWithoutMemberOf'].map((name) => explorer.run(name, {}));
  expect(puzzles(cutShort(folders))).toEqual([null, null]);

  const explorer = cutShort(`${folders}dn: ${person('mei')}\nobjectClass: inetOrgPerson\ncn: Mei\nsn: M\n\n`);
  expect(puzzles(explorer)).toEqual([person('mei'), person('mei')]);
  expect(explorer.run('overview', null)).toMatchObject({ cutShortAfter: 3, examples: { as: person('mei') } });
  expect(explorer.run('whoCan', audience).isPartial).toBe(true);
  expect(sample.run('overview', null).cutShortAfter).toBeUndefined();
});

test.each([
  { kind: 'bind', entry: person('mei'), password: 'hunter2-hunter2' },
  { kind: 'password', as: person('mei'), newPassword: 'hunter2-hunter2', oldPassword: 'sample' },
  ...['hunter2', 'hunter2-hunter2'].map((password) => ({
    kind: 'change',
    as: person('mei'),
    ldif: `dn: ${person('mei')}\nchangetype: modify\nreplace: userPassword\nuserPassword: ${password}\n`,
  })),
])('no password or hash is in what a $kind shows', (question) => {
  expect(JSON.stringify(sample.run('ask', question))).not.toMatch(/hunter2|\{SSHA\}(?!hidden)/);
});

test('a policy gives no verdict on a masked password', () => {
  const ldif = `dn: ${person('mei')}\nchangetype: modify\nreplace: userPassword\nuserPassword: {MASKED}hidden-1\n`;
  expect(sample.run('ask', { kind: 'change', as: person('mei'), ldif }).undetermined).toContain(
    'hidden here',
  );
});

test('as a seed, the entries get the memberOf that the sample stores', () => {
  const seed = open(read('directory.ldif').replace(/^(memberOf|entryUUID):.*\n/gm, ''));
  expect(seed.run('seedAdditions', null)).toEqual(['memberOf']);
  seed.setSeed(true);
  const question = {
    kind: 'search',
    as: 'cn=admin,dc=example,dc=com',
    base: 'dc=example,dc=com',
    attributes: ['memberOf'],
  };
  const entriesOf = (explorer) => explorer.simulatorFor('ask').answer(question).entries;
  expect(entriesOf(seed)).toEqual(entriesOf(sample));
});
