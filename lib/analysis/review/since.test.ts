import { expect, test } from 'vitest';
import { reviewOfCompany } from '@/testing/review/company-review';
import { COMPANY, PEOPLE, group, ldifOf, person } from '@/testing/simulator/company';
import { oneDatabase, simulatorOf } from '@/testing/simulator/simulator';
import { exportReview } from './export/formats';
import { readEarlierReview } from './export/read-json';
import { changesSince } from './since';

const LOGIN = 'access to attrs=userPassword by * auth';
const READ = 'access to * by users read';
const STAFF = `group="${group('staff')}"`;
const rules = (...lines) => [LOGIN, ...lines, READ].join('\n');

function since(before, after) {
  const earlier = readEarlierReview('old.json', exportReview(reviewOfCompany(...before).review, 'json'));
  const { review, simulator } = reviewOfCompany(...after);
  return changesSince(earlier, review, simulator);
}

const listed = ({ changes }) => changes.map(({ kind, sentence }) => `${kind}: ${sentence}`);

test('moved lines, other spellings and a rule that gives the same are no change', () => {
  const mail = `access to attrs=mail by ${STAFF} write by users read`;
  const moved = `# A comment\naccess to attrs=sn by users read\n${mail.replace('cn=staff', 'CN=Staff')}`;
  expect(since([rules(mail)], [rules(moved)])).toMatchObject({
    summary: 'Nothing has changed.',
    changes: [],
    notes: [],
  });
});

test('a column that a rule splits off is compared with the one that held its attributes', () => {
  const wider = rules(`access to attrs=mail by ${STAFF} write by users read`);
  expect(listed(since([rules()], [wider]))).toEqual([
    'gained: cn=staff: mail in dc=example,dc=com was read, and is write.',
  ]);
  expect(listed(since([wider], [rules()]))).toEqual([
    'lost: cn=staff: mail in dc=example,dc=com was write, and is read.',
  ]);
});

test('a condition narrows a right, and another condition changes it', () => {
  const over = (condition) => [rules(`access to attrs=mail by ${STAFF} ${condition} write by users read`)];
  const kinds = (before, after) => since(before, after).changes.map(({ kind }) => kind);
  expect(kinds(over(''), over('ssf=128'))).toEqual(['lost']);
  expect(kinds([rules()], over('ssf=128'))).toEqual(['gained']);
  expect(kinds(over('ssf=128'), over(''))).toEqual(['gained']);
  expect(kinds(over('ssf=128'), over('peername.ip=10.0.0.1'))).toEqual(['changed']);
});

test('a right that everybody now has is not lost to those who had it', () => {
  const before = rules(`access to attrs=mail by ${STAFF} write by users read`);
  expect(listed(since([before], [rules('access to attrs=mail by users write')]))).toEqual([
    'gained: Everybody signed in: mail in dc=example,dc=com was read, and is write.',
  ]);
});

test('a new branch is compared with the one above it', () => {
  const hidden = rules(`access to dn.subtree="${PEOPLE}" attrs=mail by * none`);
  const { changes } = since([rules()], [hidden]);
  expect(listed({ changes })).toEqual([
    `lost: Everybody signed in: mail in ${PEOPLE} was read, and is none.`,
  ]);
});

test('entries are compared as such, whatever words describe them', () => {
  const on = (target, more = '') => [
    rules(`access to ${target} attrs=mail by ${STAFF} write by users read`, more),
  ];
  const kinds = (before, after) => since(before, after).changes.map(({ kind }) => kind);
  const sales = on('filter=(ou=sales)');
  expect(kinds(sales, on('dn.regex="^uid=(ann|bob),"'))).toEqual([]);
  expect(kinds(sales, on('dn.regex="^uid=(ann|bob|cy),"'))).toEqual(['gained']);
  expect(kinds(sales, on(`dn.base="${person('bob')}"`))).toEqual(['lost']);
  expect(kinds(sales, on('dn.regex="^uid=(cy|users),"'))).toEqual(['changed']);
  const newBranch = `access to dn.subtree="${PEOPLE}" attrs=sn by users read`;
  expect(kinds(sales, on('filter=(ou=sales)', newBranch))).toEqual([]);
});

test('people join and leave a row, however their DN is spelled', () => {
  const config = rules(`access to attrs=mail by ${STAFF} write by users read`);
  const staffOf = (...member) => ({
    entries: { ...COMPANY, [group('staff')]: { objectClass: 'groupOfNames', member } },
  });
  const changes = since(
    [config, staffOf(person('ann'), person('bob'))],
    [config, staffOf(person('ANN'), person('cy'))],
  );
  expect(listed(changes)).toEqual(['joined: uid=cy joined cn=staff.', 'left: uid=bob left cn=staff.']);
  expect(changes.summary).toBe('1 identity joined and 1 identity left.');
});

test('ways and warnings appear and go', () => {
  const mail = `access to attrs=mail by ${STAFF} write by users read`;
  const open = rules(
    `access to dn.base="${group('staff')}" attrs=member by users selfwrite by users read`,
    'access to attrs=uidNumber by self write by users read',
    mail,
  );
  const kinds = (before, after) => since([before], [after]).changes.map(({ kind }) => kind);
  expect(kinds(rules(mail), open).slice(0, 2)).toEqual(['opened', 'warned']);
  expect(kinds(open, rules(mail)).slice(0, 2)).toEqual(['closed', 'cleared']);
});

test('a way that is gone from the list is not called closed while its steps work', () => {
  const joining = `access to dn.base="${group('staff')}" attrs=member by users selfwrite by users read`;
  const mail = (who) => [rules(joining, `access to attrs=mail by ${who} write by users read`)];
  expect(since(mail(STAFF), mail('users')).changes.filter(({ way }) => way)).toMatchObject([
    { kind: 'hidden', sentence: expect.stringMatching(/Its steps may still work\.$/) as unknown },
  ]);
});

test('a way through an entry that a search may not have shown is not called closed', () => {
  const config = rules(
    `access to dn.base="${group('staff')}" attrs=member by users selfwrite by users read`,
    `access to attrs=mail by ${STAFF} write by users read`,
  );
  const entries = Object.fromEntries(Object.entries(COMPANY).filter(([dn]) => dn !== group('staff')));
  const kindsOn = (ldif) =>
    changesSince(
      reviewOfCompany(config).review,
      reviewOfCompany(config, { entries }).review,
      simulatorOf(oneDatabase(config), ldif),
    )
      .changes.filter(({ way }) => way)
      .map(({ kind }) => kind);
  expect(kindsOn(ldifOf(entries))).toEqual(['closed']);
  expect(
    kindsOn(`# extended LDIF\n\n${ldifOf(entries)}\n# search result\nsearch: 2\nresult: 0 Success\n`),
  ).toEqual(['hidden']);
});

test('another question is noted', () => {
  expect(since([rules(), { as: '' }], [rules()]).notes).toEqual([
    expect.stringMatching(/another question.*What can anonymous reach/),
  ]);
});

test.each([
  ['', 'old.json is empty.'],
  ['rootpw hunter2', 'old.json is not JSON.'],
  ['{"version":1,"gra', 'old.json is damaged or cut short'],
  ['null', 'old.json is not a review.'],
  ['{"version":2,"grants":[]}', 'old.json is a review in format 2'],
  ['{"version":1,"grants":[]}', 'old.json is a damaged review, at about: This is missing.'],
])('%j is refused', (text, message) => {
  expect(() => readEarlierReview('old.json', text)).toThrow(message);
});

test('a longer way that a shorter one hid is not called opened', () => {
  const joins = (cn) =>
    `access to dn.base="${group(cn)}" attrs=member by dn.exact="${person('bob')}" write by * break`;
  const owns = `access to dn.base="${group('it')}" attrs=owner by dn.exact="${person('bob')}" write by * break`;
  const rest = [
    owns,
    `access to attrs=member by dnattr=owner write by * break`,
    `access to attrs=mail by group="${group('it')}" write by users read`,
  ];
  const kinds = (before, after) =>
    since([rules(...before)], [rules(...after)])
      .changes.filter(({ way }) => way)
      .map(({ kind }) => kind);
  // To become the owner is a way of its own only for one who cannot write the members anyway.
  expect(kinds([joins('it'), ...rest], rest)).toEqual(['opened', 'closed', 'surfaced']);
  expect(kinds(rest, [joins('it'), ...rest])).toEqual(['opened', 'hidden', 'hidden']);
});
