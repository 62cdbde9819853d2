import { afterAll, expect, test } from 'vitest';
import { caseCount, Random } from '@/testing/random';
import { configPreamble, RELEASE, SlapdFolder } from '@/testing/slapd';
import { addBuiltinSchema, schemaOfRelease } from './builtin';
import { FACT_KINDS, factsOf } from './facts';

const folder = new SlapdFolder();
afterAll(() => folder.remove());

async function slapdAccepts(lines, schemas = ['core']) {
  folder.writeConfig(`${configPreamble(schemas, []).replace(/^modulepath.*/m, '')}${lines.join('\n')}\n`);
  return (await folder.tool('slaptest', ['-u'])).status === 0;
}

const SYNTAX = '1.3.6.1.4.1.1466.115.121.1';
const MACRO = 'objectidentifier My 1.3.6.1.4.1.32473';
const schema = schemaOfRelease(RELEASE, 'core');

function attributeType(random) {
  const rule = (usage) =>
    random.pick(schema.matchingRules.filter((each) => each.usage === usage || random.chance(0.03)));
  const equality = rule('equality');
  return [
    random.chance(0.3) &&
      `SUP ${random.pick(['name', 'member', 'c', 'objectClass', 'createTimestamp', 'nope'])}`,
    random.chance(0.7) && `EQUALITY ${random.pick([equality.name, equality.oid])}`,
    random.chance(0.2) && `ORDERING ${rule('ordering').name}`,
    random.chance(0.2) && `SUBSTR ${rule('substrings').name}`,
    random.chance(0.9) &&
      `SYNTAX ${random.chance(0.6) ? equality.syntax.oid : random.pick([random.pick(schema.syntaxes).oid, `${SYNTAX}.15{64}`, `'${SYNTAX}.44'`, 'OMsInteger', 'OMsyn:50{8}', `${SYNTAX}.99`])}`,
    ...['SINGLE-VALUE', 'COLLECTIVE', 'OBSOLETE', "X-ORIGIN ( 'a' 'b' )", 'USAGE userApplications'].filter(
      () => random.chance(0.15),
    ),
    ...['NO-USER-MODIFICATION', 'USAGE dSAOperation'].filter(() => random.chance(0.03)),
  ];
}

function list(random, keyword, names, chance) {
  // No empty lists: slapd's verdict on those depends on an uninitialised variable.
  const chosen = random.some(names, 1, 2).concat(random.chance(0.05) ? ['nope'] : []);
  return (
    random.chance(chance) && `${keyword} ${chosen.length === 1 ? chosen[0] : `( ${chosen.join(' $ ')} )`}`
  );
}

const ATTRIBUTES = ['cn', 'sn', "'l'", '2.5.4.10', 'ou', 'title', 'member', 'entryUUID'];
const CLASSES = [
  'top',
  'top',
  'person',
  'dcObject',
  'uidObject',
  'extensibleObject',
  'alias',
  'subschema',
  'referral',
  'dynamicObject',
  'olcGlobal',
];

function randomDefinition(random) {
  const lists = (...keywords) => keywords.map((keyword) => list(random, keyword, ATTRIBUTES, 0.5));
  const oid = random.pick([
    '1.3.6.1.4.1.32473.1',
    '1.3.6.1.4.1.32473.1',
    'My:1',
    'My:1.2',
    'My',
    'my:1',
    '2.5.4.3',
    '2.5.6.6',
  ]);
  const [keyword, id, fields] = random.pick([
    () => ['attributetype', oid, attributeType(random)],
    () => ['attributetype', oid, attributeType(random)],
    () => [
      'objectclass',
      oid,
      [
        list(random, 'SUP', CLASSES, 0.6),
        ...random.some(['ABSTRACT', 'STRUCTURAL', 'AUXILIARY'], 0, 1),
        ...lists('MUST', 'MAY'),
      ],
    ],
    () => [
      'ditcontentrule',
      random.pick(['2.5.6.6', '2.5.6.6', 'My:1', '2.5.6.1', '2.5.6.0']),
      [list(random, 'AUX', CLASSES, 0.4), ...lists('MUST', 'MAY', 'NOT')],
    ],
    () => [
      'ldapsyntax',
      random.pick([oid, `${SYNTAX}.15`]),
      [random.pick([false, `X-SUBST '${SYNTAX}.15'`, "X-SUBST '1.2'"])],
    ],
  ])();
  const name = random.pick([
    "NAME 'mine'",
    "NAME 'mine'",
    "name ( 'mine' 'my-2' )",
    false,
    "NAME 'cn'",
    "NAME 'my_1'",
    "NAME 'mine' DESC 'a (b)'",
  ]);
  let text = `( ${id} ${random.shuffle([name, ...fields].filter(Boolean)).join(' ')} )`;
  if (random.chance(0.25)) {
    const at = random.integer(1, text.length - 1);
    text =
      text.slice(0, at) +
      random.pick(['', '', ' ', "'", '$', ')', '(', '.']) +
      text.slice(at + random.integer(0, 1));
  }
  return { keyword, text };
}

const ADDERS = {
  attributetype: 'addAttributeType',
  objectclass: 'addObjectClass',
  ditcontentrule: 'addContentRule',
  ldapsyntax: 'addSyntax',
};

test('a definition is refused exactly when slaptest refuses it', async () => {
  const random = new Random(6);
  const differing = [];
  let accepted = 0;
  const count = caseCount(300, 3000);
  for (let index = 0; index < count; index++) {
    const { keyword, text } = randomDefinition(random);
    // How many words a directive needs is the configuration reader's check.
    if (text.split(/ +/).length < 3) continue;
    const ours = schemaOfRelease(RELEASE, 'core');
    ours.addObjectIdentifier('My', '1.3.6.1.4.1.32473');
    const [problem] = ours[ADDERS[keyword]](text);
    const isAccepted = await slapdAccepts([MACRO, `${keyword} ${text}`]);
    if (isAccepted) accepted++;
    if (isAccepted === Boolean(problem))
      differing.push(`${keyword} ${text}: ${problem?.message ?? 'accepted'}`);
  }
  expect(differing.slice(0, 30)).toEqual([]);
  expect(accepted).toBeGreaterThan(count / 10);
});

test.each([...factsOf('files', RELEASE)])(
  'the facts of %s load into slapd, and into our schema',
  async (name, facts) => {
    const lines = FACT_KINDS.flatMap((keyword) =>
      facts[keyword].map((text) => `${keyword} ${text.replaceAll(' $ ', '\n  $ ')}`),
    );
    expect(await slapdAccepts(lines, facts.needs)).toBe(true);
    expect(addBuiltinSchema(schemaOfRelease(RELEASE, ...facts.needs), name, RELEASE)).toEqual([]);
  },
);
