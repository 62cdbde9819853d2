import { expect, it } from 'vitest';
import { Random, caseCount } from '@/testing/random';
import { ACCOUNTS, GROUPS, PEOPLE, group } from '@/testing/simulator/company';
import { RuleGenerator } from '@/testing/simulator/rule-generator';
import { companySimulator } from '@/testing/simulator/simulator';
import { Trace } from '../trace';
import { decideAccess } from './evaluate';
import { requesterOf } from './request';

/** A rule or clause for one group or DN, as a large site has hundreds of. */
function clauseForFew(random) {
  const who = random.chance(0.5)
    ? `group="${group(random.pick(['staff', 'it', 'ann', 'role', 'none']))}"`
    : `dn.exact="${random.pick(ACCOUNTS).replace('\\', '\\\\')}"`;
  return `by ${who} ${random.pick(['+r', '+c', 'write', 'none', 'selfwrite'])} ${random.pick(['', 'break', 'continue'])}`;
}

function longList(random, generator) {
  const passing = () => {
    const target = random.pick(['*', `dn.subtree="${PEOPLE}"`, `dn.one="${GROUPS}"`, 'attrs=member,mail']);
    return random.times(2, 12, () => `access to ${target} ${clauseForFew(random)} by * break`);
  };
  const forValues = () =>
    random.times(
      5,
      12,
      () =>
        `access to ${random.pick(['*', `dn.one="${GROUPS}"`])} attrs=member val="${random.pick(ACCOUNTS.filter((dn) => dn.startsWith('uid')))}" ${clauseForFew(random)} by * +d break`,
    );
  const narrow = () =>
    generator
      .rule()
      .replace(/\n[^]*/, () => ` ${clauseForFew(random)} by * ${random.pick(['+s', '+x', ''])} break`);
  const ofManyClauses = () =>
    `access to * ${random.times(17, 25, () => clauseForFew(random)).join('\n  ')} by * break`;
  return random
    .times(12, 30, () => random.pick([passing, forValues, narrow, narrow, narrow, ofManyClauses])())
    .flat()
    .concat(generator.rules(0, 2));
}

it('decides the same by looking rules and clauses up as by trying them all', () => {
  const random = new Random(34);
  const generator = new RuleGenerator(random);
  let skipped = 0;
  for (let round = 0; round < caseCount(15, 200); round++) {
    const rules = longList(random, generator).join('\n');
    const { server, resolver } = companySimulator(rules);
    const entries = [...server.dataset.entries, resolver.entry(`uid=new,${PEOPLE}`)];
    for (let count = 0; count < 150; count++) {
      const entry = random.pick(entries);
      const dn = random.pick(['', ...entries.map(({ normalDn }) => normalDn)]);
      const attribute = resolver.attribute(random.pick(['entry', 'cn', 'mail', 'member']));
      const request = { requester: requesterOf(dn), entry, attribute, value: random.pick([undefined, dn]) };
      const database = server.accessDatabaseOf(entry.normalDn);
      const [lookedUp, tried] = [undefined, new Trace(server.config)].map((trace) => {
        const decision = decideAccess(database, request, trace);
        return { ...decision, lastRule: decision.lastRule?.place.position };
      });
      expect(lookedUp, `${dn} on ${attribute.name} of ${entry.dn}\n${rules}`).toEqual(tried);
      skipped += database.rules.forAttribute(attribute).length - database.rules.forRequest(request).length;
    }
  }
  expect(skipped).toBeGreaterThan(10_000);
});

it('leaves the rules for other entries out of a brief trace, and says so', () => {
  const rules = Array.from(
    { length: 100 },
    (_, number) => `access to dn.subtree="ou=u${number},${PEOPLE}" by * none`,
  );
  const simulator = companySimulator([...rules, 'access to * by * read'].join('\n'));
  const question = { kind: 'access', entry: PEOPLE, level: 'read' };
  expect(simulator.answer(question).trace).toHaveLength(101);
  expect(simulator.answer(question, { trace: 'brief' }).trace).toMatchObject([
    { kind: 'note' },
    { position: 100, outcome: 'matched' },
  ]);
});
