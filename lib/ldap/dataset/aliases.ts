// Following aliases as back-mdb does. It checks no access on the way.
import { type NormalDn, ROOT_DN, type Scope, inScope, parentDn } from '../dn/normal-dn';
import { type Entry, findAttribute, normalValues, hasClassNamed } from '../entry';
import type { Filter } from '../filter/filter';
import type { Schema } from '../schema/schema';

export const DEREF_MODES = ['never', 'search', 'find', 'always'] as const;
export type DerefMode = (typeof DEREF_MODES)[number];

export const DEFAULT_MAX_DEREF_DEPTH = 15;

export const IS_ALIAS: Filter = { kind: 'equality', attribute: 'objectClass', value: 'alias' };

export function followsBase(deref: DerefMode | undefined): boolean {
  return deref === 'find' || deref === 'always';
}

export function followsBelowBase(deref: DerefMode | undefined, scope: Scope): boolean {
  return (deref === 'search' || deref === 'always') && scope !== 'base';
}

/** The entries among which aliases are followed. */
export interface AliasSpace {
  readonly schema: Schema;
  readonly maxDepth: number;
  readonly entryAt: (dn: NormalDn) => Entry | undefined;
}

/** The alias at which slapd gives up. It meets the depth limit at a chain's start (`too-deep`) or on the way. */
export interface BrokenAlias {
  readonly problem: 'dangling' | 'loop' | 'too-deep' | 'too-long';
  readonly alias: Entry;
}

export function isAlias(entry: Entry, schema: Schema): boolean {
  return hasClassNamed(entry, 'alias', schema);
}

/** `chain` holds the aliases that count towards the depth. Those in `done` are not followed again. */
function targetOf(
  { schema, maxDepth, entryAt }: AliasSpace,
  start: Entry,
  chain: Set<NormalDn>,
  done?: Set<NormalDn>,
): Entry | BrokenAlias {
  for (let alias = start, steps = 0; ; steps++) {
    if (chain.size >= maxDepth) return { problem: steps === 0 ? 'too-deep' : 'too-long', alias };
    if (chain.has(alias.normalDn) || done?.has(alias.normalDn)) return { problem: 'loop', alias };
    chain.add(alias.normalDn);
    done?.add(alias.normalDn);
    const names = findAttribute(alias, schema.builtIn('aliasedObjectName'));
    const target =
      names?.values.length === 1 ? entryAt(normalValues(names, schema)[0] as NormalDn) : undefined;
    if (!target) return { problem: 'dangling', alias };
    if (!isAlias(target, schema)) return target;
    alias = target;
  }
}

export interface FollowedBase {
  readonly base: NormalDn;
  /** Set if the name, once all aliases above it were replaced, was itself that of an alias. */
  readonly alias?: NormalDn;
}

/** The base that a search starts from. A name below an alias stands for the same name below its target. */
export function followBase(space: AliasSpace, named: NormalDn): FollowedBase | BrokenAlias {
  const chain = new Set<NormalDn>();
  let base = named;
  for (;;) {
    let nearest = space.entryAt(base);
    for (let above = base; !nearest && above !== ROOT_DN;) nearest = space.entryAt((above = parentDn(above)));
    if (!nearest || !isAlias(nearest, space.schema)) return { base };
    const target = targetOf(space, nearest, chain);
    if ('problem' in target) return target;
    if (nearest.normalDn === base) return { base: target.normalDn, alias: base };
    base = (base.slice(0, -nearest.normalDn.length) + target.normalDn) as NormalDn;
  }
}

/** The entries that the aliases in scope lead to, and so on from those. A broken alias is passed over. */
export function aliasTargets(
  space: AliasSpace,
  aliases: readonly Entry[],
  base: NormalDn,
  scope: Scope,
  inOrder: (entries: readonly Entry[]) => readonly Entry[],
): readonly Entry[] {
  const reached = new Set([base]);
  const done = new Set<NormalDn>();
  const targets: Entry[] = [];
  const isCovered = (dn: NormalDn): boolean => {
    for (let above = dn; scope === 'sub' && above !== ROOT_DN;)
      if (reached.has((above = parentDn(above)))) return true;
    return reached.has(dn);
  };
  for (let bases = [base]; bases.length > 0;) {
    const before = targets.length;
    for (const from of bases) {
      for (const alias of aliases) {
        if (!inScope(alias.normalDn, from, scope === 'one' ? 'one' : 'children')) continue;
        const target = targetOf(space, alias, new Set(), done);
        if ('problem' in target || isCovered(target.normalDn)) continue;
        reached.add(target.normalDn);
        targets.push(target);
      }
    }
    // No alias lies below an entry without children.
    const parents = targets.slice(before).filter(({ hasSubordinates }) => hasSubordinates);
    bases = scope === 'one' ? [] : inOrder(parents).map(({ normalDn }) => normalDn);
  }
  return inOrder(targets);
}
