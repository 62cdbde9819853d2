import { expect, it } from 'vitest';
import { snapshotHead } from '@/lib/ldap/dataset/dataset-load';
import { maskSecretValues } from '@/lib/ldap/secret-values';
import { ROOT, SUFFIX, ldifOf, person } from '@/testing/simulator/company';
import { POLICY, SMALL_SITE, policy } from '@/testing/simulator/overlays/small-site';
import { oneDatabase, simulatorOf } from '@/testing/simulator/simulator';
import { createSimulator } from '../simulator';

const [ann, bob] = [person('ann'), person('bob')];
const CONFIG = oneDatabase(
  `access to attrs=userPassword,memberOf by self write by * auth\naccess to * by * read
overlay memberof\noverlay ppolicy\nppolicy_default ${POLICY}`,
  'moduleload memberof\nmoduleload ppolicy\n',
);
/** As bob finds it: with no password but his own. */
const ENTRIES = ldifOf({
  ...SMALL_SITE,
  [SUFFIX]: { objectClass: 'domain', entryUUID: '597ae2f6-16a6-1027-98f4-d28b5365dc14' },
  [ann]: { objectClass: 'inetOrgPerson', cn: 'a', sn: 'a' },
  ...policy({ pwdInHistory: '2' }),
});
const QUESTIONS = [
  { kind: 'bind', entry: ann },
  { kind: 'password', as: ann, newPassword: 'secret' },
  { kind: 'search', as: ROOT, base: ann, scope: 'base', attributes: ['memberOf'] },
];
const answersFrom = (ldif) => QUESTIONS.map((question) => simulatorOf(CONFIG, ldif).answer(question));

it.each([
  ['a snapshot', snapshotHead(bob) + ENTRIES, `taken as ${bob}`],
  ["a viewer's copy of one", maskSecretValues(snapshotHead(bob) + ENTRIES), `taken as ${bob}`],
  ['an export by ldapsearch', `# extended LDIF\n\n${ENTRIES}`, 'the search that made'],
])('does not take what the rules hid from %s for missing', (_name, ldif, cause) => {
  const [login, change, { hints }] = answersFrom(ldif);
  for (const text of [login.undetermined, change.undetermined, hints[0].text]) expect(text).toContain(cause);
  expect(hints[0].text).not.toContain('Remove the member');
});

it('still doubts the other passwords once a kept change has set one', () => {
  const { config, dataset } = simulatorOf(CONFIG, ENTRIES.replace(/^userPassword.*\n/m, '')).server;
  const simulator = createSimulator(config, dataset, { keepsChanges: true });
  expect(simulator.answer({ kind: 'password', as: ROOT, entry: bob, newPassword: 'new' }).result).toBe(0);
  expect(simulator.answer({ kind: 'bind', entry: ann }).undetermined).toContain('No entry');
});

it.each([
  ["the rootdn's snapshot", snapshotHead(ROOT)],
  ['an export by slapcat', ''],
])('trusts %s', (_name, head) => {
  const answers = answersFrom(head + ENTRIES);
  expect(answers.map(({ result }) => result)).toEqual([49, 0, 0]);
  expect(answers.flatMap(({ assumptions = [] }) => assumptions)).toEqual([]);
  expect(answers[2].hints[0].text).toContain('Remove the member');
});
