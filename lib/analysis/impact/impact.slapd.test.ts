import { expect, it } from 'vitest';
import { finish } from '@/lib/base/steps';
import { LEVELS } from '@/lib/config/grammars/access/privileges';
import { decideAccess } from '@/lib/simulator/access/evaluate';
import { requesterOf } from '@/lib/simulator/access/request';
import { Random, caseCount } from '@/testing/random';
import { BRANCH, OTHER_SUFFIX, companyConfig, loadCompany, person } from '@/testing/simulator/company';
import { UNSUPPORTED_BY_SLAPACL, RuleGenerator, WHO_FORMS } from '@/testing/simulator/rule-generator';
import { askSlapd, comparable, withSlapd } from '@/testing/simulator/live';
import { simulatorOf } from '@/testing/simulator/simulator';
import { askSlapacl } from '@/testing/simulator/slapacl';
import { RELEASE, withSlapdFolder } from '@/testing/slapd';
import { accessLines } from './access-lines';
import { Comparison } from './comparison';
import { computeImpact } from './impact';

const ATTRIBUTES = ['entry', 'cn', 'sn', 'mail', 'member', 'userPassword', 'uidNumber'];
const SINGLE_LEVELS = LEVELS.filter((level) => level !== 'write');
const key = ({ as, entry, attribute, gained, lost }) => `${as} | ${entry} | ${attribute} +${gained} -${lost}`;

/** A rule list, and the same with a rule added, dropped, moved or replaced. */
function randomPair(random, generator, folder) {
  const rules = generator.rules(2, 7);
  const edited = random.chance(0.3)
    ? random.shuffle(rules)
    : rules.toSpliced(random.integer(0, rules.length - 1), random.integer(0, 1), ...generator.rules(0, 2));
  const [global, other] = [generator.rules(0, 2).join('\n'), generator.rules(0, 2).join('\n')];
  return [rules, edited].map((main) => companyConfig(folder, { global, other, main: main.join('\n') }));
}

function everyPair(simulators) {
  const { entries } = simulators.after.server.dataset;
  return [{ dn: '', normalDn: '' }, ...entries].flatMap((identity) =>
    entries.flatMap((entry, position) =>
      ATTRIBUTES.flatMap((attribute) => {
        const [before, after] = [simulators.before, simulators.after].map(({ server }) =>
          decideAccess(server.accessDatabaseOf(entry.normalDn), {
            requester: requesterOf(identity.normalDn),
            entry: server.dataset.entries[position],
            attribute: server.schema.describe(attribute),
          }),
        );
        const [gained, lost] = [false, true].map((was) =>
          SINGLE_LEVELS.filter((level) => before.allows(level) === was && after.allows(level) === !was),
        );
        return gained.length + lost.length > 0
          ? { as: identity.dn, entry: entry.dn, attribute, gained, lost }
          : [];
      }),
    ),
  );
}

it('groups to exactly what trying every pair gives', async () => {
  const random = new Random(10);
  const generator = new RuleGenerator(random);
  let changes = 0;
  await withSlapdFolder(async (folder) => {
    const ldif = await loadCompany(folder);
    for (let round = 0; round < caseCount(60, 1000); round++) {
      const texts = randomPair(random, generator, folder);
      const simulators = {
        before: simulatorOf(texts[0], ldif, RELEASE),
        after: simulatorOf(texts[1], ldif, RELEASE),
      };
      const expected = everyPair(simulators);
      changes += expected.length;
      // In so small a directory every list would be an exception, so the bound between the two ways is varied.
      const lines = [
        ...accessLines(new Comparison(simulators, false), {
          attributes: ATTRIBUTES,
          maxExceptions: random.pick([0, 1, 2, 16]),
        }),
      ];
      expect(
        lines
          .filter(({ gained, lost }) => gained.length + lost.length > 0)
          .map(key)
          .sort(),
        texts.join('\n'),
      ).toEqual(expected.map(key).sort());

      const findings = finish(computeImpact(simulators, { attributes: ATTRIBUTES })).findings.filter(
        ({ kind }) => kind === 'access',
      );
      const covers = (finding, { as, entry, attribute }) =>
        finding.identities.includes(as) &&
        finding.entries.includes(entry) &&
        finding.attributes.includes(attribute);
      expect(expected.find((change) => !findings.some((finding) => covers(finding, change)))).toBeUndefined();
      const plain = findings.filter(
        ({ direction, sentence, example: { question } }) =>
          direction !== 'undetermined' &&
          !/ (values|own DN) /.test(sentence) &&
          Object.keys(question.connection).length === 0,
      );
      const known = new Set(['', ...simulators.after.server.dataset.entries.map(({ dn }) => dn)]);
      const concerned = new Set(expected.map(({ as }) => as));
      expect(
        plain.flatMap(({ identities }) => identities).filter((as) => known.has(as) && !concerned.has(as)),
      ).toEqual([]);
      for (const { example } of plain) expect(example.after.allowed).toBe(!example.before.allowed);
    }
  });
  console.log(`${changes} changes equal those from trying every pair.`);
  expect(changes).toBeGreaterThan(5000);
});

it('reports what slapacl sees change, and nothing else', async () => {
  const random = new Random(12);
  const generator = new RuleGenerator(
    random,
    Object.keys(WHO_FORMS).filter(
      (name) => ![...UNSUPPORTED_BY_SLAPACL, 'dn that is a capture', 'sockname', 'sockurl'].includes(name),
    ),
  );
  const checks = ATTRIBUTES.flatMap((attribute) => SINGLE_LEVELS.map((level) => ({ attribute, level })));
  const tally = { changed: 0, unchanged: 0 };
  await withSlapdFolder(async (folder) => {
    const ldif = await loadCompany(folder);
    for (let round = 0; round < caseCount(10, 100); round++) {
      const texts = randomPair(random, generator, folder);
      const simulators = {
        before: simulatorOf(texts[0], ldif, RELEASE),
        after: simulatorOf(texts[1], ldif, RELEASE),
      };
      const lines = [...accessLines(new Comparison(simulators, false), { attributes: ATTRIBUTES })];
      const isInReach = (dn) => !dn.endsWith(BRANCH) && !dn.endsWith(OTHER_SUFFIX);
      const dns = simulators.after.server.dataset.entries.map(({ dn }) => dn).filter(isInReach);
      const samples = [
        ...random.some(
          lines.filter(({ as, entry }) => isInReach(as) && isInReach(entry)),
          2,
          2,
        ),
        { as: random.pick(['', ...dns]), entry: random.pick(dns) },
      ];
      for (const { as, entry } of samples) {
        const ours = lines.filter((line) => line.as === as && line.entry === entry);
        if (ours.some(({ undetermined }) => undetermined)) continue;
        const verdicts = [];
        for (const text of texts) {
          folder.writeConfig(text);
          verdicts.push(
            await askSlapacl(folder, as, entry, checks, {
              peername: 'IP=127.0.0.1:40000',
              domain: 'unknown',
            }),
          );
        }
        const theirs = ATTRIBUTES.map((attribute) => {
          const [gained, lost] = [false, true].map((was) =>
            checks
              .filter(
                (check, index) =>
                  check.attribute === attribute && verdicts[0][index] === was && verdicts[1][index] === !was,
              )
              .map(({ level }) => level),
          );
          return { as, entry, attribute, gained, lost };
        }).filter(({ gained, lost }) => gained.length + lost.length > 0);
        expect(ours.map(key).sort(), texts.join('\n')).toEqual(theirs.map(key).sort());
        tally[theirs.length > 0 ? 'changed' : 'unchanged']++;
      }
    }
  });
  console.log('Pairs on which the impact agrees with slapacl:', tally);
  expect(Math.min(tally.changed, tally.unchanged)).toBeGreaterThan(3);
});

it('gives examples of changed settings that a running slapd bears out', async () => {
  const main = 'access to * by * write';
  const changes = [
    { main: `${main}\nreadonly on` },
    { main: `${main}\nrestrict compare` },
    { main: `${main}\nsecurity update_ssf=128` },
    { main: `${main}\nupdatedn ${person('ann')}\nupdateref ldap://provider.invalid` },
    { main, global: 'require authc' },
    { main, global: 'allow update_anon' },
    { main, other: 'hidden on' },
  ];
  await withSlapdFolder(async (folder) => {
    const ldif = await loadCompany(folder);
    const old = companyConfig(folder, { main });
    const before = simulatorOf(old, ldif, RELEASE);
    const examples = [];
    const expectAnswers = (text, side, chosen) =>
      withSlapd(folder, text, async (server) => {
        for (const example of chosen)
          expect(comparable(example[side]), text).toBe(comparable(await askSlapd(server, example.question)));
      });
    for (const change of changes) {
      const text = companyConfig(folder, change);
      const { findings } = finish(computeImpact({ before, after: simulatorOf(text, ldif, RELEASE) }));
      const own = findings.flatMap(({ kind, example }) => (kind === 'operation' ? example : []));
      expect(own.filter(({ before, after }) => before.result !== after.result).length, text).toBeGreaterThan(
        0,
      );
      // An account of the hidden database can no longer bind to ask.
      await expectAnswers(
        text,
        'after',
        own.filter(({ question }) => !question.as.endsWith(OTHER_SUFFIX)),
      );
      examples.push(...own);
    }
    await expectAnswers(old, 'before', examples);
  });
});
