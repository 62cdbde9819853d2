import { expect, test } from 'vitest';
import { finish } from '@/lib/base/steps';
import { convertConfig } from '@/lib/config/convert/convert';
import { applyEdits } from '@/lib/config/edits';
import { bindLines, entryRequestLines, logOf, searchLines, trafficOf } from '@/testing/log-text';
import { COMPANY, GROUPS, PEOPLE, ROOT, SUFFIX, group, ldifOf, person } from '@/testing/simulator/company';
import { configOf, oneDatabase, simulatorOf } from '@/testing/simulator/simulator';
import { tighten } from './tighten';

const [ANN, BOB, CY] = ['ann', 'bob', 'cy'].map(person);
const LOGIN = 'access to attrs=userPassword by self write by anonymous auth\n';
const LOOSE = `${LOGIN}access to * by users write`;
const LDIF = ldifOf(COMPANY);
const LOOKUP = searchLines(PEOPLE, '(&(objectClass=inetOrgPerson)(mail=bob@example.com))', {
  attributes: 'uid',
});

async function tightened(text, requests, input = { as: ANN }) {
  const traffic = requests && (await trafficOf(logOf([bindLines(input.as), ...requests])));
  const edited = (fix) => applyEdits(text, fix?.edits ?? []);
  const result = finish(tighten(simulatorOf(text, LDIF), traffic, input, (fix) => configOf(edited(fix))));
  expect(result.proof.filter(({ holds }) => !holds)).toEqual([]);
  const after = simulatorOf(edited(result.fix), LDIF);
  const accessTo = (entry, attribute, more) =>
    after.answer({ kind: 'access', as: input.as, entry, attribute, level: 'read', ...more }).access;
  return { ...result, text: edited(result.fix), after, accessTo };
}

test('a client keeps its kind of search for any value, and nothing else', async () => {
  const { text, accessTo, summary } = await tightened(oneDatabase(`# About passwords\n${LOOSE}`), [LOOKUP]);
  expect(summary).toBe('4 new rules give uid=ann just what it uses.');
  expect(text)
    .toContain(`access to dn.subtree="${PEOPLE}" filter="(objectClass=inetOrgPerson)" attrs=entry,uid
  by dn.exact="${ANN}" read
  by * break
`);
  expect(text).toContain('\n\n# About passwords\naccess to attrs=userPassword');
  expect(['uid', 'mail', 'cn'].map((name) => accessTo(CY, name))).toEqual(['read', 'search', 'none']);
  expect(accessTo(group('staff'), 'entry')).toBe('none');
  expect(accessTo(CY, 'cn', { as: BOB })).toBe('write');
  expect((await tightened(text, [LOOKUP])).fix).toBeUndefined();
});

test('it gains nothing that the rules hide from it, and keeps their conditions', async () => {
  const rules = `${LOGIN}access to filter=(ou=IT) by * none
access to dn.regex="^uid=([^,]+),${PEOPLE}$" attrs=uid by dn.exact,expand="uid=$1,${PEOPLE}" write by peername.ip=10.0.0.7 read
access to * by users read`;
  const { accessTo } = await tightened(oneDatabase(rules), [LOOKUP]);
  const office = { connection: { peername: 'IP=10.0.0.7:1' } };
  expect([
    accessTo(CY, 'uid', office),
    accessTo(BOB, 'uid', office),
    accessTo(BOB, 'uid'),
    accessTo(ANN, 'uid'),
  ]).toEqual(['none', 'read', 'none', 'read']);
});

test('writing brings no reading, and one attribute can need both', async () => {
  const { accessTo } = await tightened(oneDatabase(LOOSE), [
    LOOKUP,
    entryRequestLines('MOD', BOB, 'title uid'),
  ]);
  expect([accessTo(CY, 'title'), accessTo(CY, 'uid')]).toEqual(['=w', 'write']);
});

test('a database without rules stays open to everybody else', async () => {
  const { accessTo } = await tightened(oneDatabase(''), [LOOKUP]);
  expect([accessTo(CY, 'cn'), accessTo(CY, 'cn', { as: '' })]).toEqual(['none', 'read']);
});

test('cutting anonymous down leaves logins working', async () => {
  const { accessTo, after } = await tightened(oneDatabase(`${LOGIN}access to * by * read`), [LOOKUP], {
    as: '',
  });
  expect([accessTo(CY, 'uid'), accessTo(CY, 'cn')]).toEqual(['read', 'auth']);
  expect(after.answer({ kind: 'bind', entry: BOB }).result).toBe(0);
});

test("cn=config's rules are numbered anew, also one in base64", async () => {
  const ldif = convertConfig(
    configOf(oneDatabase(`access to attrs=sn val=Ång by * none\n${LOOSE}`)),
    'cn-config',
  ).text;
  expect(ldif).toContain('olcAccess::');
  const { text, accessTo } = await tightened(ldif, [LOOKUP]);
  const values = text
    .replaceAll('\n ', '')
    .match(/^olcAccess:.*/gm)
    .slice(-7);
  const numbers = values.map(
    (line) => /\{(\d+)\}/.exec(line.includes('::') ? atob(line.slice(12)) : line)[1],
  );
  expect(numbers.join('')).toBe('0123456');
  expect([accessTo(CY, 'uid'), accessTo(CY, 'cn')]).toEqual(['read', 'none']);
});

test.each([
  ['the rules fail it already', `${LOGIN}access to * by self read`, LOOKUP, 'succeeded in the log, but not'],
  ['its filter was cut', LOOSE, [LOOKUP[0].slice(0, -8), ...LOOKUP.slice(1)], 'cannot be replayed'],
])('the proof fails where %s', async (_, rules, request, words) => {
  const text = oneDatabase(rules);
  const traffic = await trafficOf(logOf([bindLines(ANN), request]));
  const withFix = (fix) => configOf(applyEdits(text, fix.edits));
  const { proof, summary } = finish(tighten(simulatorOf(text, LDIF), traffic, { as: ANN }, withFix));
  expect(summary).toBe('No rules for uid=ann could be proved safe.');
  expect(proof.filter(({ holds }) => !holds)).toEqual([
    { holds: false, sentence: expect.stringContaining(words) },
  ]);
});

const EXAMPLE = { base: GROUPS, scope: 'one', filter: `(member=${BOB})`, attributes: ['cn'] };

test('a new application gets what its examples need', async () => {
  const { accessTo, proof } = await tightened(oneDatabase(`${LOGIN}access to * by self read`), undefined, {
    as: ANN,
    examples: [EXAMPLE],
  });
  expect(proof[0].sentence).toMatch(/It returns [1-9]/);
  expect(['cn', 'member', 'owner'].map((name) => accessTo(group('staff'), name))).toEqual([
    'read',
    'search',
    'none',
  ]);
});

test.each([
  [{ as: ROOT }, [LOOKUP], 'is the rootdn'],
  [{ as: ANN }, [], 'The traffic has no search, compare or change by uid=ann'],
  [{ as: ANN, examples: [{ ...EXAMPLE, attributes: [] }] }, undefined, 'Name the attributes'],
  [{ as: ANN, examples: [{ ...EXAMPLE, attributes: ['cnn'] }] }, undefined, 'cnn'],
  [{ as: ANN, examples: [{ ...EXAMPLE, base: `ou=typo,${SUFFIX}` }] }, undefined, 'no entry ou=typo'],
])('it says why it cannot, %#', async (input, requests, message) => {
  await expect(tightened(oneDatabase(LOOSE), requests, input)).rejects.toThrow(message);
});
