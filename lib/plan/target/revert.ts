// Reverts one change in a cn=config that others may have changed since.
import type { AttributeName } from '@/lib/config/catalog/names';
import { compareServers, isSameSetting } from '../model/compare';
import type { ServerConfig, ServerEntry } from '../types';

const NEVER_REMOVED = ['modules', 'schema'];

interface History {
  readonly before: ServerConfig;
  /** The state after the change, whether or not it was reached. */
  readonly after: ServerConfig;
  /** The intermediate states in which the change may have stopped. */
  readonly between?: Iterable<ServerConfig>;
  readonly now: ServerConfig;
}

/** The configuration to restore, or else the settings in which somebody else's change would be lost. */
export type RevertTarget = { readonly target: ServerConfig } | { readonly clash: string };

/** The entries by keys that survive renumbering: a database's has its suffix, and equal keys are told apart by order. */
function byName({ entries }: ServerConfig): Map<string, ServerEntry> {
  const named = new Map<string, ServerEntry>();
  const names = new Map<string, string>();
  for (const entry of entries) {
    const [parentDn = '', parent = ''] = [...names].findLast(([dn]) => entry.dn.endsWith(`,${dn}`)) ?? [];
    const rdn = entry.dn.slice(0, entry.dn.length - parentDn.length).replace(/\{-?\d+\}/, '');
    let name =
      `${rdn}${JSON.stringify(entry.attributes['olcSuffix' satisfies AttributeName] ?? [])}${parent}`.toLowerCase();
    while (named.has(name)) name += '+';
    names.set(entry.dn, name);
    named.set(name, entry);
  }
  return named;
}

function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

function mergeEntry(
  base: ServerEntry,
  before: ServerEntry,
  after: ServerEntry,
  now: ServerEntry,
): ServerEntry {
  const naming = base.dn.slice(0, base.dn.indexOf('='));
  const attributes = Object.keys({ ...before.attributes, ...now.attributes }).flatMap((name) => {
    const wasChanged = !isSame(before.attributes[name], after.attributes[name]);
    const values = (name === naming ? base : wasChanged ? before : now).attributes[name];
    return values ? [[name, values] as const] : [];
  });
  return { dn: base.dn, attributes: Object.fromEntries(attributes) };
}

function merged(history: History): ServerConfig {
  const [before, after, now] = [byName(history.before), byName(history.after), byName(history.now)];
  const dnsOf = (named: Map<string, ServerEntry>): string[] =>
    [...named].map(([name, { dn }]) => `${dn} ${name}`).sort();
  const hasMovedEntries = !isSame(dnsOf(before), dnsOf(after));
  const entries = [...(hasMovedEntries ? before : now)].map(([name, base]) => {
    const [was, became, is] = [before.get(name), after.get(name), now.get(name)];
    return was && became && is ? mergeEntry(base, was, became, is) : base;
  });
  return { release: history.now.release, entries };
}

/** The current configuration without the change. Only values that the change itself wrote are replaced. */
export function withoutChange(history: History): RevertTarget {
  const { before, after, between = [], now } = history;
  const target = merged(history);
  // No plan removes a module or a schema, so none of those can be lost.
  let foreign = compareServers(target, now).filter(
    ({ place, left }) => left.length > 0 || !NEVER_REMOVED.includes(place),
  );
  for (const states of [[after, before], between])
    for (const state of states) {
      if (foreign.length === 0) break;
      const differences = compareServers(state, now);
      foreign = foreign.filter((each) => differences.some((other) => isSameSetting(each, other)));
    }
  const names = foreign.map(({ place, setting }) => `${setting ? `\`${setting}\` in ` : ''}the ${place}`);
  return names.length === 0 ? { target } : { clash: names.join(', ') };
}
