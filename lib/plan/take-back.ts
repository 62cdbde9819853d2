import type { ServerConfig, ServerEntry } from './types';

interface History {
  readonly before: ServerConfig;
  /** What one change made of `before`, or was to make of it. */
  readonly after: ServerConfig;
  readonly now: ServerConfig;
}

/** By names that survive renumbering: a database by its suffix, and namesakes by their turn. */
function byName({ entries }: ServerConfig): Map<string, ServerEntry> {
  const named = new Map<string, ServerEntry>();
  const names = new Map<string, string>();
  for (const entry of entries) {
    const [parentDn = '', parent = ''] = [...names].findLast(([dn]) => entry.dn.endsWith(`,${dn}`)) ?? [];
    const rdn = entry.dn.slice(0, entry.dn.length - parentDn.length).replace(/\{-?\d+\}/, '');
    let name = `${rdn}${JSON.stringify(entry.attributes.olcSuffix ?? [])}${parent}`.toLowerCase();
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
  frame: ServerEntry,
  before: ServerEntry,
  after: ServerEntry,
  now: ServerEntry,
): ServerEntry {
  const naming = frame.dn.slice(0, frame.dn.indexOf('='));
  const attributes = Object.keys({ ...before.attributes, ...now.attributes }).flatMap((name) => {
    const wasChanged = !isSame(before.attributes[name], after.attributes[name]);
    const values = (name === naming ? frame : wasChanged ? before : now).attributes[name];
    return values ? [[name, values] as const] : [];
  });
  return { dn: frame.dn, attributes: Object.fromEntries(attributes) };
}

/**
 * The configuration without one change, but with what others have changed since in other settings.
 * Undefined if both added, removed or moved entries, since their order cannot then be told.
 */
export function withoutChange(history: History): ServerConfig | undefined {
  const [before, after, now] = [byName(history.before), byName(history.after), byName(history.now)];
  const dnsOf = (named: Map<string, ServerEntry>): string[] =>
    [...named].map(([name, { dn }]) => `${dn} ${name}`).sort();
  const hasMovedEntries = !isSame(dnsOf(before), dnsOf(after));
  if (hasMovedEntries && [...now.keys()].some((name) => !before.has(name) && !after.has(name)))
    return undefined;
  const entries = [...(hasMovedEntries ? before : now)].map(([name, frame]) => {
    const [was, became, is] = [before.get(name), after.get(name), now.get(name)];
    return was && became && is ? mergeEntry(frame, was, became, is) : frame;
  });
  return { release: history.now.release, entries };
}
