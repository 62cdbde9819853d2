import { expect, test } from 'vitest';
import { applyEdits } from '@/lib/config/edits';
import { logOf, searchLines, trafficOf } from '@/testing/log-text';
import { PEOPLE } from '@/testing/simulator/company';
import { companySimulator, oneDatabase } from '@/testing/simulator/simulator';
import { indexAdvice } from './advice';

const INDEXES = 'index objectClass eq\nindex cn,uid eq';

async function adviceOn(searches, lines = INDEXES, global = '') {
  return indexAdvice(companySimulator(lines, global).server, await trafficOf(logOf(searches)));
}

test.each([
  [['(uid=a)'], []],
  [['(&(objectClass=person)(mail=a))'], ['index mail eq']],
  [['(&(uid=a)(mail=a))'], []],
  [['(&(cn=x)(mail=a))', '(&(cn=x)(mail=b))', '(&(cn=x)(mail=c))'], ['index mail eq']],
  [['(|(uid=a)(mail=a*)(mail=b))'], ['index mail sub,eq']],
  [['(&(objectClass=person)(entryUUID=*))'], []],
  [['(userPassword=secret)'], []],
  [['(mail=*)'], ['index mail pres']],
  [['(modifyTimestamp>=20260101000000Z)'], ['index modifyTimestamp eq']],
  [['(|(mail=a)(!(uid=b)))'], []],
])('%j', async (filters, lines) => {
  const { indexes } = await adviceOn(filters.map((filter) => searchLines(PEOPLE, filter)));
  expect(indexes.map(({ line }) => line)).toEqual(lines);
});

test('the refused come first, then the slowest, and a base search needs no index', async () => {
  const { searches } = await adviceOn([
    searchLines(PEOPLE, '(sn=a)'),
    searchLines(PEOPLE, '(!(uid=a))', { seconds: '2.0' }),
    searchLines(PEOPLE, '(&(uid=a)(title=b))', { err: 11, entries: 0 }),
    searchLines(PEOPLE, '(ou=people)', { scope: 0 }),
  ]);
  expect(searches.map(({ reason }) => reason.slice(0, 26))).toEqual([
    'No index serves title (eq)',
    'No index can serve this fi',
    'No index serves sn (eq).',
  ]);
});

test('an attribute that is indexed already moves to a line of its own', async () => {
  const { fix, indexes } = await adviceOn([searchLines(PEOPLE, '(|(cn=ab*)(mail=a))')]);
  expect(indexes).toMatchObject([
    { line: 'index cn eq,sub', replaces: { line: 11 } },
    { replaces: undefined },
  ]);
  expect(applyEdits(oneDatabase(INDEXES), fix.edits)).toContain(
    'index mail eq\nindex objectClass eq\nindex uid eq\nindex cn eq,sub\n',
  );
});

test('a memberOf that dynlist computes needs no index', async () => {
  const lines = `${INDEXES}\noverlay dynlist\ndynlist-attrset groupOfURLs memberURL member+memberOf@groupOfNames`;
  expect((await adviceOn([searchLines(PEOPLE, '(memberOf=cn=a,o=x)')], lines)).searches).toEqual([]);
});

test('an unused index says what slapd itself may need it for', async () => {
  const lines = `${INDEXES}\nindex mail eq\noverlay unique\nunique_uri ldap:///?mail?sub`;
  const mapping = `authz-regexp "^uid=([^,]+),cn=gssapi,cn=auth$" "ldap:///${PEOPLE}??one?(uid=$1)"\n`;
  const { unused } = await adviceOn([], lines, mapping);
  expect(unused.map(({ attribute, neededBy }) => [attribute, neededBy])).toEqual([
    ['cn', undefined],
    ['uid', 'authz-regexp'],
    ['mail', 'the overlay unique'],
  ]);
});
