import { expect, it } from 'vitest';
import { finish } from '@/lib/base/steps';
import { LEVELS, levelsIn } from '@/lib/config/grammars/access/privileges';
import { findAttribute, normalValues } from '@/lib/ldap/entry';
import { decideAccess } from '@/lib/simulator/access/evaluate';
import { DEFAULT_PEERNAME } from '@/lib/simulator/connection';
import { Barriers } from '@/lib/simulator/operations/admission';
import { Random, caseCount } from '@/testing/random';
import { COMPANY, PEOPLE, companyConfig, loadCompany, person } from '@/testing/simulator/company';
import { TableReader } from '@/testing/simulator/read-grant-table';
import { RuleGenerator, UNSUPPORTED_BY_SLAPACL, WHO_FORMS } from '@/testing/simulator/rule-generator';
import { simulatorOf } from '@/testing/simulator/simulator';
import { askSlapacl } from '@/testing/simulator/slapacl';
import { RELEASE, withSlapdFolder } from '@/testing/slapd';
import { Identities } from '../identities';
import { grantTable } from './grant-table';
import { valueKindOf } from './survey/attribute-kinds';

const WITH_PROXIES = {
  ...COMPANY,
  [person('bob')]: { ...COMPANY[person('bob')], authzTo: `dn.exact:${person('cy')}` },
  [person('users')]: { ...COMPANY[person('users')], authzTo: `dn.onelevel:${PEOPLE}` },
};
const RESTRICTIONS = [
  '',
  '',
  '',
  'security update_ssf=64',
  'readonly on',
  'require authc',
  'require SASL',
  'restrict compare',
];
const MAX_CONNECTIONS = 4;

function randomConfig(random, generator, folder, hasProxies) {
  const proxies = hasProxies ? 'authz-policy to' : '';
  const main = [
    random.pick(RESTRICTIONS),
    proxies && 'access to attrs=authzTo by * auth',
    proxies && 'access to attrs=sn by self write by * break',
    ...generator.rules(2, 6),
  ];
  return companyConfig(folder, {
    global: [proxies, ...generator.rules(0, 1)].join('\n'),
    other: generator.rules(0, 1).join('\n'),
    main: main.join('\n'),
  });
}

/** The levels that the simulator surely gives, and whether it may give more. */
function tried({ server }, barriers, request) {
  const { granted, possible } = decideAccess(server.accessDatabaseOf(request.entry.normalDn), request);
  const barred = barriers.of(request).reduce((all, { privileges }) => all | privileges, 0);
  const [levels, atMost] = [granted, possible].map((privileges) => levelsIn(privileges & ~barred));
  return { levels, isOpen: atMost.length > levels.length };
}

function levelsOf(grants) {
  return LEVELS.filter((level) => grants.some(({ levels }) => levels.includes(level)));
}

/** No value, the requester's own DN, and those that the entry has. */
function valuesToTry({ server }, table, as, entry, attribute) {
  if (!server.accessDatabaseOf(entry.normalDn).rules.dependsOnValue(attribute)) return [['any', undefined]];
  if (table.notes.some((note) => note.includes('single values') && note.includes(attribute.name)))
    return [['any', undefined]];
  const held = findAttribute(entry, attribute);
  const stored = held ? normalValues(held, server.schema).filter((value) => value !== as) : [];
  const hasOwn =
    table.grants.some(({ values }) => values?.includes('own')) &&
    ['member', 'manager'].includes(attribute.name);
  return [
    ['any', undefined],
    ...stored.map((value) => [valueKindOf(server, attribute, value).id, value]),
    ...(hasOwn && valueKindOf(server, attribute, as).id === 'any' && isOwnTried(server, attribute)
      ? [['own', as]]
      : []),
  ];
}

function isOwnTried({ frontend, databases }, attribute) {
  return [frontend, ...databases].some(({ rules }) =>
    rules
      .forAttribute(attribute)
      .some(({ rule }) => rule.source.clauses.some(({ ownValueOnly }) => ownValueOnly)),
  );
}

it('expands to exactly what trying every identity, entry, attribute and connection gives', async () => {
  const random = new Random(31);
  const generator = new RuleGenerator(random);
  const tally = { pairs: 0, byActingAs: 0, ownValues: 0 };
  await withSlapdFolder(async (folder) => {
    const ldif = await loadCompany(folder, WITH_PROXIES);
    for (let round = 0; round < caseCount(15, 300); round++) {
      const text = randomConfig(random, generator, folder, round % 2 === 0);
      const simulator = simulatorOf(text, ldif, RELEASE);
      const { server, resolver } = simulator;
      const only = random.chance(0.15) ? random.pick(['', person('bob'), person('users')]) : undefined;
      const table = JSON.parse(
        JSON.stringify(finish(grantTable(simulator, { as: only, maxExceptions: random.pick([0, 1, 16]) }))),
      );
      const reader = new TableReader(simulator, table);
      const identities = new Identities(server, table.connections);
      const everybody =
        only === undefined
          ? identities.all
              .map((each) => identities.population.dnOf(each))
              .filter((dn) => resolver.dn('as', dn) === dn)
          : [only];
      const connections = random.some([...table.connections.keys()], MAX_CONNECTIONS, MAX_CONNECTIONS);
      const barriers = table.connections.map(() => new Barriers(server));
      const faults = [];
      for (const entry of [...server.dataset.entries, resolver.entry(''), resolver.entry('cn=config')]) {
        const held = server.dataset.get(entry.normalDn)
          ? entry.attributes.map(({ description }) => description.name)
          : [];
        expect(held.filter((name) => !reader.columnOf(entry, name))).toEqual([]);
        const names = new Set([
          'entry',
          'children',
          'userPassword',
          'member',
          'manager',
          'mail',
          'uidNumber',
          ...held,
        ]);
        for (const attribute of [...names].map((name) => resolver.attribute(name))) {
          if (attribute.type.noUserModification && !['entry', 'children'].includes(attribute.name)) continue;
          if (!reader.columnOf(entry, attribute.name)) continue;
          for (const as of everybody)
            for (const [kind, value] of valuesToTry(simulator, table, as, entry, attribute))
              for (const index of connections) {
                const connection = table.connections[index];
                const ask = (dn, own = value) =>
                  tried(simulator, barriers[index], {
                    requester: { dn, realDn: as, connection },
                    entry,
                    attribute,
                    value: own,
                  });
                const question = { as, entry, attribute: attribute.name, connection: index, value: kind };
                const fault = (what, got, wanted) =>
                  faults.push(
                    `${what}: ${as} on ${attribute.name} (${kind}) of ${entry.dn} over ${JSON.stringify(connection)} has ${wanted}, not ${JSON.stringify(got)}`,
                  );
                const [grants, { levels, isOpen }] = [reader.grantsFor(question), ask(as)];
                if (
                  String(levelsOf(grants)) !== String(levels) ||
                  (isOpen && !grants.some((each) => each.undetermined))
                )
                  fault('own', grants, levels);
                tally.pairs++;
                if (kind === 'own') tally.ownValues++;
                if (value !== undefined) continue;
                const acted = identities.actingAs.targetsOf(as, connection).map((target) => ask(target));
                const acting = reader.actingGrantsFor(question);
                const [wanted, got] = [levelsOf([{ levels }, ...acted]), levelsOf([...grants, ...acting])];
                // Which entries a right such as "by acting as the entry itself" reaches is said only in words.
                const sure = levelsOf([
                  ...grants,
                  ...acting.filter(({ conditions }) => conditions.includes('by acting as another')),
                ]);
                if (
                  wanted.some((level) => !got.includes(level)) ||
                  sure.some((level) => !wanted.includes(level))
                )
                  fault('acting', acting, wanted);
                if (wanted.length > levels.length) tally.byActingAs++;
              }
        }
      }
      expect(faults.slice(0, 1), text.replace(/^(include|module|directory|dbnosync|root).*\n/gm, '')).toEqual(
        [],
      );
    }
  });
  console.log('Decisions that the table agrees with:', tally);
  expect(tally.byActingAs).toBeGreaterThan(100);
  expect(tally.ownValues).toBeGreaterThan(100);
});

it('gives examples and denials that slapacl bears out', async () => {
  const random = new Random(32);
  const unsupported = [...UNSUPPORTED_BY_SLAPACL, 'dn that is a capture', 'sockname', 'sockurl'];
  const generator = new RuleGenerator(
    random,
    Object.keys(WHO_FORMS).filter((name) => !unsupported.includes(name)),
  );
  const tally = { allowed: 0, denied: 0 };
  await withSlapdFolder(async (folder) => {
    const ldif = await loadCompany(folder, WITH_PROXIES, { branch: false });
    for (let round = 0; round < caseCount(8, 200); round++) {
      const main = ['access to attrs=authzTo by * auth', ...generator.rules(2, 6)].join('\n');
      const text = companyConfig(folder, { global: 'authz-policy to', branch: false, main });
      folder.writeConfig(text);
      const simulator = simulatorOf(text, ldif, RELEASE);
      const table = finish(grantTable(simulator));
      const reader = new TableReader(simulator, table);
      const entries = simulator.server.dataset.entries.filter(
        ({ dn }) => dn.endsWith('dc=com') && !dn.startsWith('ou=away'),
      );
      const shown = table.grants.filter(
        ({ example, undetermined }) => !undetermined && entries.some(({ dn }) => dn === example.entry),
      );
      for (const { example, levels } of random.some(shown, 12, 12)) {
        const { as, entry, attribute, level, value, connection } = example;
        const normal = value && value === as ? simulator.resolver.dn('value', value) : value;
        const verdicts = await askSlapacl(folder, as, entry, [{ attribute, level, value: normal }], {
          peername: DEFAULT_PEERNAME,
          ...connection,
        });
        expect(verdicts, `${JSON.stringify(example)}\n${main}`).toEqual([levels.includes(level)]);
        tally[verdicts[0] ? 'allowed' : 'denied']++;
      }
      for (const entry of random.some(entries, 6, 6)) {
        const as = random.pick(['', person('ann'), person('bob'), person('cy')]);
        const connection = random.integer(0, table.connections.length - 1);
        const checks = ['entry', 'cn', 'mail', 'member', 'userPassword'].flatMap((attribute) => {
          const grants = reader.grantsFor({ as, entry, attribute, connection, value: 'any' });
          if (!reader.columnOf(entry, attribute) || grants.some(({ undetermined }) => undetermined))
            return [];
          // slapd refuses anonymous writes before the rules, which slapacl does not know.
          return LEVELS.slice(0, as ? undefined : LEVELS.indexOf('add')).map((level) => ({
            attribute,
            level,
            allowed: levelsOf(grants).includes(level),
          }));
        });
        if (checks.length === 0) continue;
        const verdicts = await askSlapacl(folder, as, entry.dn, checks, {
          peername: DEFAULT_PEERNAME,
          ...table.connections[connection],
        });
        expect(
          checks.filter(({ allowed }, at) => allowed !== verdicts[at]),
          `${as} on ${entry.dn} over ${JSON.stringify(table.connections[connection])}\n${main}`,
        ).toEqual([]);
        for (const verdict of verdicts) tally[verdict ? 'allowed' : 'denied']++;
      }
    }
  });
  console.log('Rights that agree with slapacl:', tally);
  expect(Math.min(tally.allowed, tally.denied)).toBeGreaterThan(100);
});
