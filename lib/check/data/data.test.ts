import { describe, expect, test } from 'vitest';
import { computeImpact } from '@/lib/analysis/impact/impact';
import { finish } from '@/lib/base/steps';
import { applyEdits } from '@/lib/config/edits';
import { locateIn } from '@/lib/config/locate';
import { sourceFromText } from '@/lib/config/source';
import { loadDataset } from '@/lib/ldap/dataset/dataset-load';
import { readAsLdapmodify } from '@/lib/ldap/ldif/ldapmodify';
import { createSimulator } from '@/lib/simulator/simulator';
import { configOf, oneDatabase } from '@/testing/simulator/simulator';
import { checkDataAlone } from './alone';
import { DataLoad } from './data-load';
import { datasetFindingsInSteps } from './dataset-findings';

const SUFFIX = 'dc=example,dc=com';
const TOP = `dn: ${SUFFIX}\nobjectClass: domain\ndc: example\n\n`;
const CONFIG = configOf(oneDatabase(''));
/** Four lines, and those given. */
const person = (more = '', dn = `uid=ann,${SUFFIX}`) =>
  `dn: ${dn}\nobjectClass: inetOrgPerson\ncn: Ann\nsn: A\n${more}\n`;
const unit = `dn: ou=a,${SUFFIX}\nobjectClass: organizationalUnit\nou: a\n\n`;

function placed(text, diagnostics) {
  const file = sourceFromText('data.ldif', text);
  return diagnostics.map((each) => ({ ...each, line: locateIn(file, each.span).line }));
}

function check(text, config = CONFIG, load = new DataLoad(config, loadDataset(TOP, config.schema).dataset)) {
  const file = sourceFromText('data.ldif', text);
  return placed(
    text,
    [...readAsLdapmodify(text)].flatMap((sent) => load.send(sent, file)),
  );
}

const finding = (line, message, more = {}) => ({ line, message: expect.stringContaining(message), ...more });

describe('with a server', () => {
  test('a malformed DN is quoted from where it breaks', () => {
    expect(check(person('', 'uid=ann,[]'))).toMatchObject([finding(1, 'not valid at `[]`', { result: 34 })]);
  });

  test.each([
    ['objectClass: pwdPolicy', 21, 'no class `pwdPolicy`. It comes with the module ppolicy.'],
    ['uidNumber: 007', 21, 'no leading zero'],
    ['manager: bob', 21, 'a whole DN'],
    ['userCertificate;binary:: MAMCAQE=', 21, 'DER'],
    ['objectClass: posixGroup', 65, 'load rfc2307bis in place of nis'],
    ['host: a', 65, 'Only other structural classes allow it'],
    ['objectClass: posixAccount', 65, 'requires the attribute `uidNumber`'],
  ])('%s fails with %i at its line', (line, result, cause) => {
    expect(check(person(`${line}\n`))).toMatchObject([finding(5, cause, { severity: 'error', result })]);
  });

  test.each([
    ['objectClass: shadowAcount', 21, 'Did you mean shadowAccount?'],
    ['objectClass: shadowAccount ', 21, 'White space follows it'],
    ['titel: Boss', 17, 'Did you mean title?'],
    ['shadowMax: 9', 65, 'The class `shadowAccount` would allow it'],
    ['title:', 21, 'It is empty'],
    ['cn: ANN', 20, 'the same value twice'],
    ['createTimestamp: 20200101000000Z', 19, 'slapadd'],
  ])('%s fails with %i, and passes after its fix', (line, result, cause) => {
    const text = person(`uid: ann\n${line}\n`);
    const found = check(text);
    expect(found).toMatchObject([finding(6, cause, { result })]);
    expect(check(applyEdits(text, found[0].fixes[0].edits))).toEqual([]);
  });

  test('a missing parent is told from one that comes later, failed or was deleted', () => {
    const child = person('', `uid=ann,ou=a,${SUFFIX}`);
    const last = (text) => check(text).findLast(({ result }) => result === 32).message;
    expect(last(child)).toBe(`Its parent ou=a,${SUFFIX} does not exist. Add it first.`);
    expect(last(child + unit)).toContain('added only later, on line 6');
    expect(last(unit.replace('ou: a', 'cn: a') + child)).toContain('its record on line 1 fails');
    expect(last(`${unit}dn: ou=a,${SUFFIX}\nchangetype: delete\n\n${child}`)).toContain('deleted or renamed');
    expect(check(unit, CONFIG, new DataLoad(CONFIG))).toMatchObject([finding(1, 'add the top entry first')]);
  });

  test("an overlay's refusal points at the value and names its own line", () => {
    const config = configOf(oneDatabase('overlay unique\nunique_uri ldap:///?mail?sub'));
    const text = person('mail: a@b\n') + person('mail: a@b\n', `uid=bob,${SUFFIX}`);
    expect(check(text, config)).toMatchObject([
      finding(11, 'unique overlay refuses it (slapd.conf:11)', { result: 19 }),
    ]);
  });

  test('what cannot be told is a warning, also for the records that depend on it', () => {
    const text = `${unit.trimEnd()}\ndescription:< file:///a\n\n${person('', `uid=ann,ou=a,${SUFFIX}`)}`;
    const open = { code: 'undetermined-record', severity: 'warning' };
    expect(check(text)).toMatchObject([finding(4, 'link', open), finding(6, 'line 4', open)]);
  });

  test('a linked photo hides no other fault, and leaves no doubt', () => {
    const photo = 'jpegPhoto:< file:///a.jpg\n';
    const change = `dn: uid=ann,${SUFFIX}\nchangetype: modify\ndelete: mail\n`;
    expect(check(person(`${photo}host: a\n`) + person(photo) + change)).toMatchObject([
      { line: 6, result: 65 },
      { line: 12, severity: 'warning' },
      { line: 16, result: 16 },
    ]);
  });

  test('entries stay when the configuration changes', () => {
    const load = new DataLoad(CONFIG);
    const change = `dn: uid=ann,${SUFFIX}\nchangetype: modify\nadd: objectClass\nobjectClass: extra\n`;
    expect(check(TOP + person() + change, CONFIG, load)).toMatchObject([{ result: 21 }]);
    load.reconfigure(configOf(oneDatabase('', "objectclass ( 1.2.3 NAME 'extra' AUXILIARY MUST sn )\n")));
    expect(check(change, CONFIG, load)).toEqual([]);
  });

  test.each([
    ['userPassword: {SSHA512}c2VjcmV0', 'moduleload pw-sha2'],
    ['userPassword: {SSHA}secret', 'not a well-formed {SSHA} hash'],
    ['userPassword: secret ', 'ends with white space'],
    [`userPassword: ${btoa('{SSHA}secret')}`, 'Write two colons'],
    ['userPassword: $6$salt$secret', '`{CRYPT}`'],
    ['mail:: YUBiCg==', 'line break'],
    ['title: Big\u200bBoss', 'zero-width space (U+200B)'],
    ['title: "Boss"', 'quotes'],
    ['title: {{ title }}', 'placeholder'],
    ['title: GeschÃ¤ft', 'encoded twice'],
    ['uid: anne', 'both values'],
  ])('%s is taken, with a warning that shows no password', (line, cause) => {
    const found = check(person(`${line}\n`));
    expect(found).toMatchObject([finding(5, cause, { severity: 'warning' })]);
    expect(found[0].message).not.toContain('secret');
  });

  test('a member may come later in the file, but not never', () => {
    const group = `dn: cn=g,${SUFFIX}\nobjectClass: groupOfNames\ncn: g\nmember: uid=ann,${SUFFIX}\nmember: cn=x,dc=org\n\n`;
    expect(check(group + person('description: Renée said: "so" \nuserPassword: {CRYPT}!\n'))).toEqual([]);
    expect(check(group)).toMatchObject([finding(4, 'names no entry', { code: 'dangling-member' })]);
  });
});

describe('without a server', () => {
  const alone = (text) => placed(text, checkDataAlone(sourceFromText('data.ldif', text), '2.6')).slice(1);

  test("a site's own names, parents and entries are no error", () => {
    const change = 'dn: cn=x,o=y\nchangetype: modify\ndelete: mail\n\ndn: cn=z,o=y\nchangetype: delete\n';
    expect(
      alone(person('objectClass: acmeWorker\nacmeBadge: 7\nuserPassword: {SSHA512}a\n') + change),
    ).toEqual([]);
  });

  test('what fails on every server is one', () => {
    expect(alone(person('acmeBadge: 7\nmail: é\n') + unit + unit)).toMatchObject([
      { line: 6, result: 21 },
      { line: 12, result: 68 },
    ]);
  });
});

describe('a dataset', () => {
  const orphan = person('userPassword: pw\n', `uid=cy,ou=users,${SUFFIX}`);
  const findingsIn = (text) =>
    finish(
      datasetFindingsInSteps(
        CONFIG,
        loadDataset(text, CONFIG.schema).dataset,
        sourceFromText('data.ldif', text),
      ),
    );
  const simulatorOn = (text, config = CONFIG) =>
    createSimulator(config, loadDataset(text, config.schema).dataset);

  test('may be the export of a subtree, in any order and with operational attributes', () => {
    expect(
      findingsIn(person('createTimestamp: 20200101000000Z\n', `uid=ann,ou=a,${SUFFIX}`) + unit).findings,
    ).toEqual([]);
  });

  test.each([
    ['a space after a class', person('objectClass: shadowAccount \n'), 9, 'White space follows it', [5]],
    ['a separator of spaces', `${person().trimEnd()}\n \n${unit}`, 9, 'looks blank', [5, 10]],
    ['a folded name', person('descri\n ption: a\n'), 10, 'continues a name', [5]],
    ['base64 without padding', person('title:: eA\n'), 9, 'not valid base64', [5]],
    [
      'a space after dn',
      unit.replace('dn:', 'dn :') + person('', `uid=b,ou=a,${SUFFIX}`),
      5,
      'colon',
      [5, 9],
    ],
    ['a space after add', unit.replace('\n', '\nchangetype: add \n'), 6, 'White space follows', [5]],
    ['a space before a colon', person('title : a\n'), 9, 'slapadd refuses', []],
    ['an indented line', person('title: a\n mail: a@b\n'), 10, 'rest of the line above', []],
  ])('is not forgiven %s', (_, records, line, cause, lost) => {
    const { findings, lostLines } = findingsIn(TOP + records);
    const severity = lost.length > 0 ? 'error' : 'warning';
    expect(placed(TOP + records, findings)).toMatchObject([finding(line, cause, { severity })]);
    expect([...lostLines]).toEqual(lost);
  });

  test('may hold what ldapsearch printed around it', () => {
    for (const head of ['SASL/EXTERNAL authentication started\nSASL SSF: 0\n', 'Enter LDAP Password: '])
      expect(findingsIn(`${head}${TOP}${unit}search: 2\nresult: 0 Success\n`).findings).toEqual([]);
  });

  test('an answer says that a space after a class keeps its entry from loading', () => {
    const simulator = simulatorOn(TOP + person('objectClass: shadowAccount \nuserPassword: pw\n'));
    expect(simulator.answer({ kind: 'bind', entry: `uid=ann,${SUFFIX}`, password: 'pw' })).toMatchObject({
      result: 0,
      assumptions: [expect.stringContaining('would not load')],
    });
  });

  test("may have a replica's glue", () => {
    expect(findingsIn(`dn: ${SUFFIX}\nobjectClass: top\nobjectClass: glue\n\n${unit}`).findings).toEqual([]);
  });

  test('loses its orphans, and all below an entry that fails', () => {
    const text = TOP + orphan + unit.replace('ou: a', 'cn: a') + person('', `uid=ann,ou=a,${SUFFIX}`);
    const { findings, lostLines } = findingsIn(text);
    expect(placed(text, findings)).toMatchObject([
      finding(5, 'Its parent ou=users', { result: 32 }),
      finding(13, '1 entry below it', { result: 65 }),
    ]);
    expect([...lostLines]).toEqual([5, 11, 15]);
  });

  test('an answer says that it rests on an entry that would not load', () => {
    const simulator = simulatorOn(TOP + orphan + person('userPassword: pw\n'));
    const bind = (entry) => simulator.answer({ kind: 'bind', entry, password: 'pw' });
    expect(bind(`uid=cy,ou=users,${SUFFIX}`)).toMatchObject({
      result: 0,
      assumptions: [expect.stringContaining(`There is no entry ou=users,${SUFFIX} above it.`)],
    });
    expect(bind(`uid=ann,${SUFFIX}`).assumptions).toBeUndefined();
  });

  test('an impact names the entries that would no longer load', () => {
    const text = TOP + orphan + person('objectClass: shadowAccount\n');
    const after = configOf(oneDatabase('').replace('include nis.schema\n', ''));
    const { summary, notes } = finish(
      computeImpact({ before: simulatorOn(text), after: simulatorOn(text, after) }),
    );
    expect(summary).toMatch(/^1 entry would no longer load\./);
    expect(notes[0]).toBe(
      `uid=ann,${SUFFIX} would no longer load. The schema has no class \`shadowAccount\`. It comes with nis.schema.`,
    );
  });
});
