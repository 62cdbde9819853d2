import { expect, it } from 'vitest';
import { Random, caseCount } from '@/testing/random';
import {
  ACCOUNTS,
  BRANCH,
  GROUPS,
  PEOPLE,
  ROOT,
  SUFFIX,
  companyConfig,
  loadCompany,
} from '@/testing/simulator/company';
import { expectAgreement } from '@/testing/simulator/disagreement';
import { randomLimits, randomSizes } from '@/testing/simulator/limit-generator';
import { askSlapd, withSlapd } from '@/testing/simulator/live';
import { simulatorOf } from '@/testing/simulator/simulator';
import { RELEASE, withSlapdFolder } from '@/testing/slapd';

const FILTERS = [
  '(objectClass=*)',
  '(objectClass=*)',
  '(objectClass=person)',
  '(uid=ann)',
  '(|(ou=it)(ou=sales))',
  '(&(objectClass=person)(ou=it))',
  '(mail=*)',
  '(!(uid=ann))',
  '(cn=user*)',
  '(noSuchThing=1)',
];
const INDEXES = [
  '',
  'index objectClass eq\nindex uid,ou eq\nindex mail pres\nindex cn sub',
  'index uid,ou eq',
];
const RULES = [
  '',
  `access to attrs=userPassword by * auth\naccess to dn.regex="^uid=(bob|near)" attrs=entry by * search\naccess to * by * read`,
];

it.each(INDEXES)('limits searches as a running slapd does, with indexes %j', async (indexes) => {
  const random = new Random(indexes.length);
  const tally = {};
  await withSlapdFolder(async (folder) => {
    const ldif = await loadCompany(folder, undefined, { main: indexes, branch: indexes });
    for (let round = 0; round < caseCount(7, 70); round++) {
      const global = () => (random.chance(0.4) ? `sizelimit ${randomSizes(random)}` : '');
      const text = companyConfig(folder, {
        global: `${global()}\n${random.pick(RULES)}`,
        branch: `${indexes}\n${randomLimits(random)}`,
        main: `${indexes}\n${randomLimits(random)}`,
        other: `database frontend\n${global()}`,
      });
      const simulator = simulatorOf(text, ldif, RELEASE);
      await withSlapd(folder, text, async (server) => {
        for (let count = 0; count < 25; count++) {
          const question = {
            kind: 'search',
            as: random.pick([...ACCOUNTS, '', '', ROOT]),
            base: random.pick([SUFFIX, PEOPLE, PEOPLE, GROUPS, BRANCH]),
            scope: random.pick(['sub', 'sub', 'one', 'children', 'base']),
            filter: random.pick(FILTERS),
            attributes: ['1.1'],
            sizeLimit: random.pick([0, 0, 2, 6, 100]),
            pageSize: random.pick([0, 0, 0, 1, 3, 10]),
          };
          const verdict = await askSlapd(server, question);
          expectAgreement(simulator, question, verdict);
          tally[verdict.result] = (tally[verdict.result] ?? 0) + 1;
        }
      });
    }
  });
  console.log('Limited searches that agree with slapd, by result code:', JSON.stringify(tally));
  expect(Object.keys(tally)).toEqual(expect.arrayContaining(['0', '4', '11']));
});
