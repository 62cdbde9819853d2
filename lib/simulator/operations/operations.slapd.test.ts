import { expect, it } from 'vitest';
import { Random, caseCount } from '@/testing/random';
import {
  ACCOUNTS,
  ENTRIES,
  GROUPS,
  PEOPLE,
  ROOT,
  companyConfig,
  loadCompany,
  person,
} from '@/testing/simulator/company';
import { expectAgreement } from '@/testing/simulator/disagreement';
import { askSlapd, withSlapd, withRestartingServer } from '@/testing/simulator/live';
import { OperationGenerator } from '@/testing/simulator/operation-generator';
import { CRASH_SLAPD, RuleGenerator, WHO_FORMS } from '@/testing/simulator/rule-generator';
import { simulatorOf } from '@/testing/simulator/simulator';
import { RELEASE, withSlapdFolder } from '@/testing/slapd';

const ANYWHERE = [
  'readonly on',
  'restrict write',
  'restrict search modrdn',
  'restrict compare add',
  'require authc',
  'require strong',
  'require SASL',
  'require none bind',
  'security ssf=64',
  'security update_ssf=128',
  'security simple_bind=64',
  'security update_transport=1',
  'security ssf=0',
];
const GLOBAL = [
  ...ANYWHERE,
  'referral ldap://root.invalid/',
  'disallow bind_simple',
  `defaultsearchbase ${PEOPLE}`,
];
const IN_DATABASE = [
  ...ANYWHERE,
  `updatedn ${person('ann')}`,
  `updatedn ${person('bob')}\nupdateref ldap://provider.invalid/`,
  'index objectClass,uid eq',
];
const LET_EVERYONE_BIND = 'access to attrs=userPassword by anonymous auth by * break';

function randomSections(random, generator) {
  const section = (settings, most) =>
    [
      random.chance(0.25) && random.pick(settings),
      random.chance(0.3) && (settings === GLOBAL ? 'allow update_anon' : 'add_content_acl on'),
      ...(most === 0
        ? []
        : [settings !== GLOBAL && random.chance(0.85) && LET_EVERYONE_BIND, ...generator.rules(1, most)]),
      most > 0 &&
        random.chance(0.5) &&
        `access to * by users ${random.pick(['read', 'write', 'search'])} by * ${random.pick(['read', 'disclose', 'auth'])}`,
    ]
      .filter(Boolean)
      .join('\n');
  const most = (limit) => (random.chance(0.1) ? 0 : limit);
  return {
    global: section(GLOBAL, random.pick([0, 3])),
    branch: section(IN_DATABASE, most(2)),
    main: section(IN_DATABASE, most(5)),
    other: section(IN_DATABASE, most(2)),
  };
}

it('ends each operation as a running slapd does', async () => {
  const random = new Random(4);
  const rules = new RuleGenerator(
    random,
    Object.keys(WHO_FORMS).filter((name) => !CRASH_SLAPD.includes(name)),
    0.5,
  );
  const operations = new OperationGenerator(random);
  const results = {};
  await withSlapdFolder(async (folder) => {
    const ldif = await loadCompany(folder);
    for (let round = 0; round < caseCount(12, 130); round++) {
      const text = companyConfig(folder, randomSections(random, rules));
      const simulator = simulatorOf(text, ldif, RELEASE);
      await withRestartingServer(folder, text, random.chance(0.4), async (askServer) => {
        const ask = async (question) => {
          const { verdict, connection } = await askServer(question);
          if (
            !simulator
              .answer({ ...question, connection })
              .undetermined?.includes('a DN pattern that its rule lacks')
          ) {
            expectAgreement(simulator, { ...question, connection }, verdict);
            results[verdict.result] = (results[verdict.result] ?? 0) + 1;
          }
          return verdict.result;
        };
        const bound = [];
        for (const entry of [
          '',
          ROOT,
          random.pick(ENTRIES),
          person('nobody'),
          ...random.some(ACCOUNTS, 5, 5),
        ]) {
          if ((await ask({ kind: 'bind', entry })) === 0) bound.push(entry);
        }
        for (let count = 0; count < 45 && bound.length > 0; count++)
          await ask(operations.question(random.pick(bound)));
      });
    }
  });
  const total = Object.values(results).reduce((sum, count) => sum + count);
  console.log(`${total} operations agree with slapd. By result code:`, JSON.stringify(results));
  expect(total).toBeGreaterThanOrEqual(caseCount(450, 5000));
  expect(Object.keys(results).length).toBeGreaterThanOrEqual(caseCount(14, 22));
});

it.each([
  [`[ldap:///${PEOPLE}??sub?(ou=it)]/entryDN & user`, person('cy'), person('bob')],
  [`([ldap:///${GROUPS}??one?(member=] + user + [)])/cn & [staff]`, person('bob'), person('cy')],
])('evaluates the set %s as a running slapd does', (set, admitted, other) =>
  withSlapdFolder(async (folder) => {
    const ldif = await loadCompany(folder);
    const text = companyConfig(folder, {
      main: `access to attrs=sn by set="${set}" compare\naccess to * by * auth`,
    });
    for (const [as, result] of [
      [admitted, 6],
      [other, 50],
    ]) {
      const question = { kind: 'compare', as, entry: person('ann'), attribute: 'sn', value: 'ann' };
      expect(await withSlapd(folder, text, (server) => askSlapd(server, question))).toEqual({ result });
      expectAgreement(simulatorOf(text, ldif, RELEASE), question, { result });
    }
  }),
);
