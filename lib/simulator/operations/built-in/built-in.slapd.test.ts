import { expect, it } from 'vitest';
import { Random, caseCount } from '@/testing/random';
import { PASSWORD, SUFFIX, companyConfig, loadCompany, person } from '@/testing/simulator/company';
import { expectAgreement } from '@/testing/simulator/disagreement';
import { withSlapd } from '@/testing/simulator/live';
import { LiveClient } from '@/testing/simulator/overlays/client';
import { simulatorOf } from '@/testing/simulator/simulator';
import { MONITOR_MODULES, RELEASE, SCHEMA_DIR, withSlapdFolder } from '@/testing/slapd';

const ANN = person('ann');
const NAMES = [
  ...['', '', '', 'cn=subschema', 'cn=Monitor', 'cn=Monitor', 'cn=Time,cn=Monitor', 'cn=gone,cn=Monitor'],
  ...['cn=config', 'cn=config', 'cn=schema,cn=config', 'olcDatabase={2}mdb,cn=config', 'cn=gone,cn=config'],
];
const TESTS = [
  ...[
    'objectClass=top',
    'objectClass=subschema',
    'objectClass=monitorServer',
    'objectClass=olcGlobal',
    'cn=monitor',
  ],
  ...['cn=Subschema', 'supportedLDAPVersion=3', `namingContexts=${SUFFIX}`, 'configContext=cn=config'],
  ...[
    'supportedControl=1.2.840.113556.1.4.473',
    'supportedExtension=1.3.6.1.1.8',
    'description=x',
    'entryDN=cn=config',
  ],
];
const SELECTIONS = [
  ...[
    [],
    ['1.1'],
    ['1.1'],
    ['+'],
    ['objectClass', 'cn'],
    ['attributeTypes'],
    ['entryDN', 'subschemaSubentry', 'hasSubordinates'],
  ],
  ...[
    ['supportedControl', 'supportedExtension', 'supportedFeatures'],
    ['namingContexts', 'monitorContext', 'ref'],
  ],
];

function randomRules(random) {
  const level = () => random.pick(['none', 'disclose', 'compare', 'search', 'read', 'read']);
  const target = () =>
    random.pick(['attrs=entry', 'attrs=cn,supportedControl,attributeTypes', 'dn.base=cn=Monitor']);
  const targets = [...random.times(0, 1, target), '*'];
  return targets.map((each) => `access to ${each} by dn=${ANN} ${level()} by * ${level()}`).join('\n');
}

function randomQuestion(random) {
  const [as, dn] = [random.pick(['', ANN, ANN]), random.pick(NAMES)];
  const [attribute, value] = random.pick(TESTS).split(/=(.*)/);
  const change = random.pick([
    `dn: ${dn}\nchangetype: modify\nreplace: description\ndescription: x\n`,
    `dn: cn=new,${dn}\nchangetype: add\nobjectClass: device\ncn: new\n`,
    `dn: ${dn}\nchangetype: modrdn\nnewrdn: cn=other\ndeleteoldrdn: 1\n`,
    ...(dn.endsWith('Monitor') ? [`dn: ${dn}\nchangetype: delete\n`] : []),
  ]);
  const search = {
    kind: 'search',
    as,
    base: dn,
    scope: random.pick(['base', 'base', 'base', 'sub']),
    filter: random.pick(['(objectClass=*)', `(${attribute}=${value})`, `(!(${attribute}=${value}))`]),
    attributes: random.pick(SELECTIONS),
  };
  const compare = { kind: 'compare', as, entry: dn, attribute, value };
  return random.pick([
    search,
    search,
    compare,
    dn.includes(',') || /config|Monitor/.test(dn) ? { kind: 'change', as, ldif: change } : search,
  ]);
}

it('answers for the root DSE, the schema entry, cn=Monitor and cn=config as a running slapd does', async () => {
  const random = new Random(4);
  const tally = {};
  await withSlapdFolder(async (folder) => {
    const ldif = await loadCompany(folder);
    for (let round = 0; round < caseCount(4, 60); round++) {
      const overlays = random.some(['deref', 'sssvlv', 'syncprov', 'ppolicy', 'memberof', 'valsort'], 0, 3);
      const modules = [...MONITOR_MODULES, ...overlays, ...random.some(['back_ldap'], 0, 1)];
      const text = companyConfig(folder, {
        global: [
          RELEASE === '2.4' ? `include ${SCHEMA_DIR}/ppolicy.schema` : '',
          ...modules.map((name) => `moduleload ${name}`),
          random.pick(['', '', 'referral ldap://127.0.0.1:1/']),
          random.pick(['', randomRules(random)]),
        ].join('\n'),
        main: ['access to * by * read', ...random.some(overlays, 0, 3).map((name) => `overlay ${name}`)].join(
          '\n',
        ),
        other: `database monitor\n${random.pick(['', randomRules(random)])}\ndatabase config\n${random.pick(['', randomRules(random)])}`,
      });
      const simulator = simulatorOf(text, ldif, RELEASE);
      await withSlapd(folder, text, async (server) => {
        const client = await LiveClient.open(server);
        try {
          for (let count = 0; count < 100; count++) {
            const question = randomQuestion(random);
            const answer = simulator.answer(question, { trace: false });
            const outcome = answer.undetermined ? 'undetermined' : answer.result;
            tally[outcome] = (tally[outcome] ?? 0) + 1;
            if (answer.undetermined) {
              expect(answer.undetermined).toMatch(/running server|not modelled/);
              continue;
            }
            await client.ask({ kind: 'bind', entry: question.as, password: question.as && PASSWORD });
            const verdict = await client.ask(question);
            if (answer.assumptions?.some((each) => each.includes('supportedSASLMechanisms')))
              delete verdict.entries[0].attributes.supportedSASLMechanisms;
            expectAgreement(simulator, question, verdict);
          }
        } finally {
          client.close();
        }
      });
    }
  });
  console.log('Questions on built-in entries that agree with slapd, by result code:', JSON.stringify(tally));
  expect(Object.keys(tally)).toEqual(expect.arrayContaining(['0', '5', '6', '32', '50', '53']));
  expect(tally.undetermined).toBeLessThan(caseCount(4, 60) * 30);
});
