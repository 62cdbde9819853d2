import { expect, it } from 'vitest';
import { LEVELS } from '@/lib/config/grammars/access/privileges';
import { normalizeDn } from '@/lib/ldap/dn/normal-dn';
import { Random, caseCount } from '@/testing/random';
import {
  ACCOUNTS,
  BRANCH,
  ENTRIES,
  OTHER_SUFFIX,
  ROOT,
  companyConfig,
  group,
  loadCompany,
  person,
} from '@/testing/simulator/company';
import { expectAgreement } from '@/testing/simulator/disagreement';
import {
  UNSUPPORTED_BY_SLAPACL,
  FORM_NAMES,
  RuleGenerator,
  WHO_FORMS,
} from '@/testing/simulator/rule-generator';
import { simulatorOf } from '@/testing/simulator/simulator';
import { askSlapacl } from '@/testing/simulator/slapacl';
import { RELEASE, withSlapdFolder } from '@/testing/slapd';

const IDENTITIES = [...ACCOUNTS, '', '', ROOT, group('it'), person('nobody')];
const ATTRIBUTES = [
  'entry',
  'children',
  'cn',
  'cn;lang-de',
  'sn',
  'sn;lang-en',
  'mail',
  'userPassword',
  'member',
  'uidNumber',
  'objectClass',
  'entryUUID',
  'owner',
];
const VALUES = [
  ['mail', 'bob@example.com'],
  ['mail', 'ann@partner.org'],
  ['objectClass', 'inetOrgPerson'],
  ['objectClass', 'device'],
  ['description', 'public'],
  ['description', 'secret plan'],
  ['member', person('ann')],
  ['member', group('it')],
  ['manager', person('ann')],
  ['seeAlso', group('staff')],
  ['cn', 'user ann'],
  ['uidNumber', '1002'],
  ['telephoneNumber', '+15550101'],
];

function randomConnection(random, as) {
  const strength = () => random.pick([0, 0, 64, 128, 256]);
  return {
    peername: random.pick([
      'IP=127.0.0.1:5000',
      'IP=10.0.0.7:40000',
      'IP=10.9.0.1:1',
      'IP=[::1]:389',
      'IP=[2001:db8::5]:1',
      'PATH=/run/ldapi',
    ]),
    sockname: random.pick(['IP=0.0.0.0:389', 'IP=0.0.0.0:636', 'PATH=/run/ldapi']),
    sockurl: random.pick(['ldap:///', 'ldaps://', 'ldapi:///']),
    domain: random.pick(['host.example.com', 'example.com', 'a.ann.example.com', 'www.partner.org']),
    ssf: strength(),
    transport_ssf: strength(),
    tls_ssf: strength(),
    sasl_ssf: strength(),
    ...(as && random.chance(0.25) && { realDn: random.pick(ACCOUNTS) }),
  };
}

it('decides as slapacl does on random rule lists', async () => {
  const random = new Random(2);
  // Rules that look entries up are asked about one database only: see BEYOND_SLAPACL.
  const local = new RuleGenerator(
    random,
    Object.keys(WHO_FORMS).filter((name) => !UNSUPPORTED_BY_SLAPACL.includes(name)),
  );
  const anywhere = new RuleGenerator(
    random,
    Object.keys(WHO_FORMS).filter((name) => !/group|set/.test(name)),
  );
  const tally = { allowed: 0, denied: 0, undetermined: 0 };
  await withSlapdFolder(async (folder) => {
    const ldif = await loadCompany(folder);
    for (let round = 0; round < caseCount(64, 800); round++) {
      const generator = round % 4 === 0 ? anywhere : local;
      const isInReach = (dn) => generator === anywhere || !(dn.endsWith(BRANCH) || dn.endsWith(OTHER_SUFFIX));
      const rules = (most) => (random.chance(0.15) ? '' : generator.rules(1, most).join('\n'));
      const text = companyConfig(folder, {
        global: random.chance(0.5) ? rules(3) : '',
        branch: rules(3),
        main: rules(6),
        other: rules(3),
      });
      folder.writeConfig(text);
      const simulator = simulatorOf(text, ldif, RELEASE);
      expect(
        simulator.server.config.diagnostics.filter(({ severity }) => severity === 'error'),
        text,
      ).toEqual([]);
      // slapd crashes when it compares anonymous with a DN that expanded to nothing.
      const mayCrash = /,expand="\$(\d|\{v0\})"/.test(text);
      for (let pair = 0; pair < 6; pair++) {
        const as = random.pick(IDENTITIES.filter((dn) => isInReach(dn) && (dn || !mayCrash)));
        const entry =
          as && ENTRIES.includes(as) && random.chance(0.2) ? as : random.pick(ENTRIES.filter(isInReach));
        const connection = randomConnection(random, as);
        const own = ['member', 'uniqueMember', 'cn'].map((attribute) => [
          attribute,
          normalizeDn(as || person('cy'), simulator.server.schema).value,
        ]);
        const resolver = [...ATTRIBUTES.map((attribute) => [attribute]), ...VALUES, ...own];
        const checks = resolver.flatMap(([attribute, value]) =>
          random.some(LEVELS, 2, 2).map((level) => ({ attribute, value, level })),
        );
        const verdicts = await askSlapacl(folder, as, entry, checks, connection);
        checks.forEach((check, index) => {
          const question = { kind: 'access', as, entry, connection, ...check };
          // The one thing left open is a reference to a DN pattern that the rule does not have.
          const isOpen = simulator
            .answer(question, { trace: false })
            .undetermined?.includes('a DN pattern that its rule lacks');
          if (!isOpen) expectAgreement(simulator, question, { allowed: verdicts[index] });
          tally[isOpen ? 'undetermined' : verdicts[index] ? 'allowed' : 'denied']++;
        });
      }
    }
  });
  console.log('Decisions that agree with slapacl:', tally);
  expect(FORM_NAMES.filter((name) => !local.formsUsed.has(name))).toEqual(UNSUPPORTED_BY_SLAPACL);
  expect(tally.allowed + tally.denied).toBeGreaterThanOrEqual(20_000);
  expect(Math.min(tally.allowed, tally.denied)).toBeGreaterThan(3000);
});
