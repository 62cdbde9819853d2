// Who has a level on an attribute of one entry or of many, by the survey that the review's table is made from.
import { KnownConditions } from '@/lib/analysis/partition/known-conditions';
import { actorsOf, planFor } from '@/lib/analysis/review/grants/survey/actors';
import { attributeKindsOf } from '@/lib/analysis/review/grants/survey/attribute-kinds';
import {
  type ConnectionKinds,
  everyConnection,
  oneConnection,
} from '@/lib/analysis/review/grants/survey/connection-kinds';
import { EntryWords } from '@/lib/analysis/review/grants/words/entry-words';
import { Identities } from '@/lib/analysis/review/identities';
import { memoize, valueAt } from '@/lib/base/memo';
import { countOf } from '@/lib/base/plural';
import { scaled } from '@/lib/base/steps';
import type { TargetEntry } from '@/lib/simulator/access/request';
import type { Simulator } from '@/lib/simulator/simulator';
import { type AskedConnection, rememberLast } from '../../scenario';
import { identitiesOf } from '../identities';
import { entriesBelow } from './asked-entries';
import { Standings, type Standing } from './standings';
import type { Access, IdentitySelection, VerdictGroup, WhoCan } from './types';
import { Verdicts, type Verdict } from './verdicts';
import { type WayIn, WayWords, widestWays } from './ways-in';

const PLACES = { base: 'this entry', sub: 'an entry of this subtree', all: 'any entry' };

/** `connection` is null for every kind. */
const audienceOf = rememberLast(
  (
    { server }: Simulator,
    connection: AskedConnection | null,
  ): { connections: ConnectionKinds; identities: Identities } => {
    const connections = connection ? oneConnection(connection) : everyConnection(server);
    return { connections, identities: new Identities(server, connections.cases) };
  },
);

export function* whoHasAccess(
  simulator: Simulator,
  input: IdentitySelection & Access,
): Generator<number, WhoCan> {
  const { server, resolver } = simulator;
  const { level, scope = 'base', connection: { realDn, ...facts } = {} } = input;
  const attribute = resolver.attribute(input.attribute);
  const top = scope === 'all' ? undefined : resolver.entry(input.entry);
  const asked =
    top && scope === 'base' ? { entries: [top], notes: [] } : entriesBelow(server, top, attribute, level);
  const { connections, identities } = audienceOf(simulator, input.everyConnection ? null : facts);
  const { population } = identities;
  const listed = population.numbersOf(identitiesOf(server, input.everyEntry).map(({ normalDn }) => normalDn));
  const everybody = new Set([...listed, ...identities.all]);
  yield 0.2;

  // An entry keeps its place in the dataset, by which examples are chosen.
  const entries = asked.entries.map((entry) =>
    server.dataset.get(entry.normalDn) === entry
      ? server.dataset.positionOf(entry.normalDn)
      : population.entries.length,
  );
  const entryAt = (position: number): TargetEntry =>
    population.entries[position] ?? top ?? population.entryAt(position);
  const { kinds, notes: onValues } = attributeKindsOf(simulator, [attribute]);
  const known =
    realDn === undefined
      ? KnownConditions.for(population)
      : new KnownConditions(population, resolver.dn('connection.realDn', realDn));
  const options = {
    known,
    identities: [...everybody],
    entries,
    entryAt,
    kinds,
    alsoAlikeOn: ['entry'],
    connections: connections.cases,
  };
  const actors = realDn === undefined ? actorsOf(identities, connections.cases, everybody) : [];
  const plan = planFor(identities, actors, entries.length);
  const share = 0.7 / (plan.apart.length + 1);
  const standings = yield* scaled(Standings.of(options, level), 0.2, 0.2 + share);
  const through = new Map(plan.plain.map((actor) => [actor, standings]));
  for (const [done, { actor, options: asActor }] of plan.apart.entries())
    through.set(
      actor,
      yield* scaled(
        Standings.of({ ...options, ...asActor }, level),
        0.2 + (done + 1) * share,
        0.2 + (done + 2) * share,
      ),
    );

  const words = new WayWords(level, connections, new EntryWords(server, entries, entryAt));
  const holdingsOf = memoize((among: Standings) =>
    memoize((standing: Standing) => among.holdingsOf(standing)),
  );
  const acted = new Map<number, WayIn[]>();
  for (const [actor, among] of through)
    for (const [standing, target] of new Map([...actor.targets].map((each) => [among.of(each), each])))
      for (const holding of holdingsOf(among)(standing)) {
        const way = words.wayOf(holding, among, { actor, target });
        if (way) valueAt(acted, actor.identity, () => []).push(way);
      }

  const verdicts = new Verdicts(population, entryAt, connections.cases, {
    level,
    attribute: attribute.name,
    isOneEntry: entries.length === 1,
    realDn,
  });
  const byStanding = new Map<Standing, Verdict>();
  const groups = new Map<string, VerdictGroup>();
  let [barred, hidden] = [0, 0];
  for (const identity of everybody) {
    const standing = standings.of(identity);
    const judge = (more: readonly WayIn[] = []): Verdict => {
      const own = holdingsOf(standings)(standing).flatMap((holding) => words.wayOf(holding, standings) ?? []);
      return verdicts.of(identity, standings, widestWays([...own, ...more]));
    };
    const { key, group, isBarred, isHidden } = acted.has(identity)
      ? judge(acted.get(identity))
      : valueAt(byStanding, standing, judge);
    valueAt(groups, key, () => ({ ...group, dns: [] })).dns.push(population.nameOf(identity));
    if (isBarred) barred++;
    if (isHidden) hidden++;
  }
  const notes = [
    barred > 0 &&
      `slapd refuses ${countOf(barred, 'identity', 'identities')} ${input.everyConnection ? '' : 'on this connection '}before it tries the rules, which would not deny it.`,
    hidden > 0 &&
      `${countOf(hidden, 'identity', 'identities')} that can ${level} ${attribute.name} cannot read the entry itself, so no search returns it.`,
    scope === 'base' &&
      top?.unknownContents &&
      `The dataset has no entry ${top.dn}. It is taken to exist, with unknown attributes.`,
    ...asked.notes,
    ...connections.notes,
    ...onValues,
    ...plan.notes,
  ];
  return {
    action: `${level} ${attribute.name === 'entry' ? '' : `${attribute.name} of `}${PLACES[scope]}`,
    groups: [...groups.values()],
    notes: notes.filter((note) => typeof note === 'string'),
  };
}
