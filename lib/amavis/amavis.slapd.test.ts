import { expect, test } from 'vitest';
import { Connection } from '@/lib/slapd/connection/connection';
import { lookUpOnServer } from '@/lib/slapd/mail-lookup';
import {
  ATTRIBUTES,
  MAIL_BIND,
  SUFFIX,
  mailDirectory,
  mailPolicy,
  mailQuestion,
} from '@/testing/amavis/generator';
import { AMAVIS_SCHEMA, askAmavis, askPerl } from '@/testing/amavis/judge';
import { Random, caseCount } from '@/testing/random';
import { simulatorOf } from '@/testing/simulator/simulator';
import { RELEASE, configPreamble, withSlapdFolder } from '@/testing/slapd';
import { answerAmavis, flatVerdict } from './answer';
import { POLICY_ATTRIBUTES, perlNumber } from './lookup/attributes';
import { asciiDomain } from './lookup/idn';
import { lookupSchema } from './question';
import { printBlock } from './settings/print-settings';
import { DEFAULT_SETTINGS } from './settings/settings';

function comparable({ keys, base, filter, failure, entries, values, local, ...rest }) {
  if (failure) return { keys, base, filter, fails: true };
  return {
    keys,
    base,
    filter,
    entries,
    values,
    local,
    white: !!rest.whitelistMatch,
    black: !!rest.blacklistMatch,
    rules: rest.bannedRuleNames.join(', '),
  };
}

/** Gives amavis's answers, once the simulator and the live lookup have agreed with each. */
function compareOn(random: Random, count: number) {
  return withSlapdFolder(async (folder) => {
    const ldif = mailDirectory(random);
    // slapd reads amavis's own schema file. The simulator has no such file, and takes the built-in one.
    const config = `${configPreamble()}include ${AMAVIS_SCHEMA}
database mdb\nsuffix "${SUFFIX}"\ndirectory ${folder.directory('data')}\n${mailPolicy(random)}\n`;
    folder.writeConfig(config);
    await folder.load(ldif);
    const simulator = simulatorOf(config, ldif, RELEASE);
    const questions = Array.from({ length: count }, () => mailQuestion(random));
    const { url, stop } = await folder.start();
    const anonymous = await Connection.open({ url }, { kind: 'anonymous' });
    const bound = await Connection.open({ url }, { kind: 'simple', ...MAIL_BIND });
    try {
      const answers = await askAmavis(
        questions.map(({ as, base, scope, deref, queryFilter, ...rest }) => ({
          ...rest,
          attributes: ATTRIBUTES,
          ldap: {
            ...{ hostname: url, base, scope, deref, query_filter: queryFilter },
            ...(as && { bind_dn: as, bind_password: MAIL_BIND.password }),
          },
        })),
      );
      for (const [at, question] of questions.entries()) {
        const asked = JSON.stringify(question);
        expect(
          comparable(answerAmavis(simulator, { ...question, kind: 'amavis' }, at % 2 === 0)),
          asked,
        ).toEqual(answers[at]);
        const client = { connection: question.as ? bound : anonymous, boundAs: question.as };
        const live = await lookUpOnServer(client, lookupSchema.parse(question), {
          schema: simulator.server.schema,
          databases: [],
        });
        expect(comparable(flatVerdict(live)), asked).toEqual(answers[at]);
      }
      return answers;
    } finally {
      anonymous.close();
      bound.close();
      await stop();
    }
  });
}

test("lookups agree with amavis's own modules on real slapd", async () => {
  const random = new Random(8);
  const answers = [];
  for (let round = 0; round < caseCount(2, 20); round++) answers.push(...(await compareOn(random, 150)));
  const share = (test) => answers.filter(test).length / answers.length;
  expect(share(({ entries }) => entries?.length > 1)).toBeGreaterThan(0.2);
  for (const field of ['local', 'white', 'black', 'fails'])
    expect(share((answer) => answer[field])).toBeGreaterThan(0);
});

const eachLine = (modules: string[], expression: string) => [
  ...['JSON::PP', ...modules].map((name) => `-M${name}`),
  '-ne',
  `my $json = JSON::PP->new->allow_nonref; $_ = $json->decode($_); utf8::downgrade($_); print $json->encode(${expression}), "\\n"`,
];

test('international domains become what libidn makes of them', async () => {
  const random = new Random(9);
  const blocks = [
    0x20, 0xa0, 0x100, 0x300, 0x380, 0x400, 0x5a0, 0x600, 0x900, 0x10a0, 0x1e80, 0x1f80, 0x2000, 0x2100,
  ];
  const more = [0x2460, 0x3000, 0x4e00, 0xac00, 0xfb00, 0xff00, 0x1d400, 0x1f600];
  const label = () => {
    const block = random.pick([...blocks, ...more]);
    const letter = () => (random.chance(0.2) ? 'A' : String.fromCodePoint(block + random.integer(0, 0x5e)));
    return random.times(1, 4, letter).join('');
  };
  const domains = Array.from({ length: caseCount(500, 20_000) }, () => random.times(1, 2, label).join('.'));
  const perl = ['-e', "BEGIN { $INC{'Net/LibIDN2.pm'} = undef; require Amavis::Util }"];
  const expected = await askPerl([...perl, ...eachLine([], 'Amavis::Util::idn_to_ascii($_)')], domains);
  const differing = domains
    .map((domain, at) => [domain, asciiDomain(domain), expected[at]])
    .filter(([, a, b]) => a !== b);
  expect(differing).toEqual([]);
});

test('the attributes are those that amavis fetches', async () => {
  const [names] = await askPerl(eachLine(['Amavis::Lookup::LDAP'], '\\@Amavis::Lookup::LDAP::ldap_attrs'), [
    '',
  ]);
  expect([...POLICY_ATTRIBUTES.keys()].sort()).toEqual(names.sort());
});

test('Perl reads from a printed block the values that went in', async () => {
  const random = new Random(10);
  const text = () => random.times(1, 8, () => random.pick([...`'"\\$@{}#;, \n\r\t0a`])).join('');
  const blocks = Array.from({ length: 200 }, () => ({ base: text(), bind_password: text() }));
  const printed = blocks.map((ldap) => printBlock({ ...DEFAULT_SETTINGS, ldap }));
  expect(await askPerl(eachLine([], 'scalar eval'), printed)).toEqual(blocks);
});

test('numbers are read as Perl reads them', async () => {
  const texts = [
    '6.50',
    '5,5',
    ' 7 ',
    '1e2',
    '1e',
    '.5',
    '5.',
    '-3x',
    '+4',
    'high',
    '',
    '0x10',
    '1_000',
    '010',
    '- 1',
  ];
  const expected = await askPerl(eachLine([], '$_ + 0'), texts);
  expect(texts.map((text) => perlNumber(text).value)).toEqual(expected);
});
