// Access to the entries that no dataset holds: the root DSE, the schema, cn=config, cn=Monitor and remote ones.
import { valueAt } from '@/lib/base/memo';
import { listed } from '@/lib/base/sentence';
import { serialized } from '@/lib/config/meaning/parsed-meaning';
import { CONFIG_SUFFIX } from '@/lib/config/model/select';
import { type NormalDn, ROOT_DN, isWithin } from '@/lib/ldap/dn/normal-dn';
import type { TargetEntry } from '@/lib/simulator/access/request';
import type { SimulatedDatabase, SimulatedServer } from '@/lib/simulator/simulated-server';
import type { Population } from '../../partition/population';
import { pairsOf } from '../../partition/tile';
import { type AccessChange, AccessComparer, isServed } from '../access-changes';
import { attributeCases } from '../attribute-cases';
import { type Comparison, SIDES, onBothSides } from '../comparison';
import type { ConnectionCases } from '../connections';
import type { ImpactFinding } from '../types';
import { describeAccessGroup, directionOf, riskOf } from './access-sentence';
import { findingFrom } from './finding';
import type { GroupNamer } from './group-namer';

const OF_ROOT_DSE = ['namingContexts', 'supportedSASLMechanisms', 'supportedControl', 'subschemaSubentry'];
const OF_SCHEMA = ['attributeTypes', 'objectClasses'];
const MAX_NAMED_ENTRIES = 20;

interface Group {
  readonly change: AccessChange;
  readonly identities: Set<number>;
  readonly attributes: Set<string>;
  readonly dns: NormalDn[];
}

export function databasesWithoutData({ databases, dataset }: SimulatedServer): SimulatedDatabase[] {
  return databases.filter(({ suffixes }) => suffixes.every((suffix) => dataset.count(suffix, 'sub') === 0));
}

/** A database's top entries, and those that its rules name. */
function notableDns(database: SimulatedDatabase): NormalDn[] {
  const named = database.rules.all.flatMap(({ source: { target } }) =>
    target.dn && target.dn.style !== 'regex' && database.holds(target.dn.dn) ? target.dn.dn : [],
  );
  return [...database.suffixes, ...named.slice(0, MAX_NAMED_ENTRIES)];
}

function policyAt(server: SimulatedServer, dn: NormalDn): string | undefined {
  if (!isServed(server, dn)) return undefined;
  const { rules, rootDn } = server.accessDatabaseOf(dn);
  return serialized([rootDn, rules.all.map(({ source }) => source)], server.schema);
}

function attributesAt({ simulators }: Comparison, dn: NormalDn): string[] {
  const { schemaDn } = simulators.after.server;
  const own = dn === ROOT_DN ? OF_ROOT_DSE : dn === schemaDn ? OF_SCHEMA : undefined;
  const inRules = SIDES.flatMap((side) => simulators[side].server.accessDatabaseOf(dn).rules.all)
    .flatMap(({ source }) => source.target.attributes?.selectors ?? [])
    .flatMap((selector) => (selector.kind === 'attribute' ? selector.attribute.name : []));
  return ['entry', 'objectClass', ...(own ?? ['children', ...inRules])];
}

function groupsAt(comparison: Comparison, { cases }: ConnectionCases, dn: NormalDn): Group[] {
  const comparer = new AccessComparer(
    comparison,
    attributeCases(comparison, attributesAt(comparison, dn)),
    cases,
  );
  const entries = onBothSides((side) => comparison.simulators[side].resolver.entry(dn));
  const groups = new Map<string, Group>();
  const entryAt = (_position: number, population: Population): TargetEntry =>
    entries[population === comparison.populations.before ? 'before' : 'after'];
  for (const changed of comparer.changedTiles({ entries: [0], entryAt })) {
    if (typeof changed === 'number') continue;
    const byEffect = new Map<string, AccessChange[]>();
    for (const change of changed.changes)
      valueAt(byEffect, `${change.effect} ${change.connections.join()}`, () => []).push(change);
    for (const [effect, changes] of byEffect) {
      const [change] = changes;
      const names = changes.flatMap(({ attributeCase }) => attributeCase.names);
      if (!change) continue;
      const { identities } = valueAt(groups, `${effect} ${names.join()}`, () => ({
        change,
        identities: new Set<number>(),
        attributes: new Set(names),
        dns: [dn],
      }));
      for (const [identity] of pairsOf(changed.tile)) identities.add(identity);
    }
  }
  return [...groups.values()];
}

function toFinding(
  comparison: Comparison,
  wording: GroupNamer,
  kinds: ConnectionCases,
  found: Group,
): ImpactFinding {
  const { change, attributes, dns } = found;
  const { schemaDn } = comparison.population.server;
  const [entry = ROOT_DN] = dns;
  const identities = Uint32Array.from(found.identities).sort();
  const group = { ...found, identities, isLacking: false, isOwnEntry: false };
  const place = listed(
    dns.map((dn) => (dn === ROOT_DN ? 'the root DSE' : dn === schemaDn ? 'the schema entry' : dn)),
  );
  const names = wording.list(identities);
  const levels = [...change.gained, ...change.lost];
  // Clients read these two to find their way, and neither holds a secret.
  const isPublic = entry === ROOT_DN || entry === schemaDn;
  const publicRisk = change.lost.includes('read') ? 'high' : 'low';
  const opensConfig = isWithin(entry, CONFIG_SUFFIX) && change.gained.length > 0;
  return findingFrom(
    comparison,
    {
      kind: 'access',
      as: names.identities[0],
      entry,
      attribute: [...attributes][0],
      level: change.gained.at(-1) ?? change.lost.at(-1) ?? 'read',
      connection: kinds.cases[change.connections[0] ?? 0],
    },
    {
      kind: 'access',
      direction: directionOf(change),
      risk: isPublic ? publicRisk : opensConfig ? 'high' : riskOf(group, comparison.population.dns.length),
      sentence: describeAccessGroup(group, place, wording, kinds),
      ...names,
      entries: dns,
      attributes: [...attributes],
      levels: change.undetermined ? [] : levels,
      lines: comparison.lines([change.spans]),
    },
  );
}

export function* serverEntryFindings(
  comparison: Comparison,
  wording: GroupNamer,
  kinds: ConnectionCases,
): Generator<number, { findings: ImpactFinding[]; notes: string[] }> {
  const { before, after } = onBothSides((side) => comparison.simulators[side].server);
  const hasChanged = (dn: NormalDn): boolean => policyAt(before, dn) !== policyAt(after, dn);
  const databases = [before, after]
    .flatMap(databasesWithoutData)
    .filter(({ suffixes }) => suffixes.some(hasChanged));
  const dns = [
    ...new Set([ROOT_DN, after.schemaDn].filter(hasChanged).concat(databases.flatMap(notableDns))),
  ];
  const merged = new Map<string, Group>();
  for (const [done, dn] of dns.entries()) {
    yield done / dns.length;
    for (const group of groupsAt(comparison, kinds, dn)) {
      const { change, identities, attributes } = group;
      const key = [
        after.accessDatabaseOf(dn).label,
        change.effect,
        change.connections,
        Uint32Array.from(identities).sort(),
      ].join();
      const same = valueAt(merged, key, () => group);
      if (!same.dns.includes(dn)) same.dns.push(dn);
      for (const name of attributes) same.attributes.add(name);
    }
  }
  const labels = [...new Set(databases.map(({ label }) => label))];
  return {
    findings: [...merged.values()].map((group) => toFinding(comparison, wording, kinds, group)),
    notes: labels.map(
      (label) =>
        `The dataset has no entries of ${label}, so only its top entry and those that its rules name are compared.`,
    ),
  };
}
