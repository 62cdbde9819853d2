import { valueAt } from '@/lib/base/memo';
import { parentDn, ROOT_DN, type NormalDn, type Scope } from '../dn/normal-dn';
import type { Entry } from '../entry';
import type { Schema } from '../schema/schema';
import type { AttributeDescription, AttributeType } from '../schema/types';
import type { Value } from '../value';
import { BY_VALUE, type IndexKind, keyOfValue } from './index-kinds';
import { type Pool, ValueIndex, poolOf } from './value-index';

/** Operational attributes that are worked out on loading or on request, and so are never missing. */
const DERIVED = new Set([
  'structuralObjectClass',
  'entryDN',
  'hasSubordinates',
  'subschemaSubentry',
  'entry',
  'children',
]);

/** A search shows values that overlays compute, and ManageDsaIT turns most of those off. */
export type DatasetSource = 'storage' | 'search' | 'search with ManageDsaIT' | 'unknown';

/** The client whose search made an export. Only a snapshot names it. */
export interface Exporter {
  readonly dn?: NormalDn;
}

/** A place in the tree. It has no entry where the data has a gap, as above a suffix. */
export interface TreeNode {
  readonly dn: NormalDn;
  entry: Entry | undefined;
  position: number;
  /** How many of the children are entries. */
  childCount: number;
  /** How many entries lie below it, at any depth. */
  descendantCount: number;
  children: TreeNode[] | undefined;
}

export function emptyNode(dn: NormalDn): TreeNode {
  return { dn, entry: undefined, position: -1, childCount: 0, descendantCount: 0, children: undefined };
}

function entriesOf(nodes: TreeNode[]): Entry[] {
  const entries: Entry[] = [];
  for (const { entry } of nodes.sort((a, b) => a.position - b.position)) if (entry) entries.push(entry);
  return entries;
}

function countDescendants(node: TreeNode): number {
  for (const child of node.children ?? [])
    node.descendantCount += (child.entry ? 1 : 0) + (child.children ? countDescendants(child) : 0);
  return node.descendantCount;
}

function operationalNamesIn(entries: readonly Entry[]): Set<string> {
  const names = new Set<string>();
  for (const { attributes } of entries)
    for (const { description } of attributes)
      if (description.type.operational) names.add(description.type.name);
  return names;
}

/** Entries in memory. It never changes once it is made: changes go into a `DatasetBranch`. */
export class Dataset {
  protected readonly nodes = new Map<NormalDn, TreeNode>();
  protected readonly indexes = new Map<IndexKind, Map<AttributeDescription, ValueIndex>>();
  private readonly ordered: Entry[] = [];
  private readonly topmost: Entry[] = [];
  private operationalNames: ReadonlySet<string> | undefined;
  /** Another object after each change, for caches to compare. */
  revision: object = {};

  /** Of two entries with one DN, the first is kept. */
  constructor(
    readonly schema: Schema,
    entries: readonly Entry[] = [],
    /** The export was cut off, so an entry that is missing may still exist. */
    readonly isPartial = false,
    readonly source: DatasetSource = 'storage',
    readonly exporter?: Exporter,
  ) {
    for (const entry of entries) this.nodeAt(entry.normalDn).entry ??= entry;
    const place = (node: TreeNode | undefined): void => {
      if (!node?.entry || node.position >= 0) return;
      const { entry } = node;
      const parent = entry.normalDn === ROOT_DN ? undefined : this.nodes.get(parentDn(entry.normalDn));
      place(parent);
      if (parent) parent.childCount++;
      if (!parent?.entry) this.topmost.push(entry);
      entry.hasSubordinates = node.children !== undefined;
      node.position = this.ordered.push(entry) - 1;
    };
    for (const entry of entries) place(this.nodes.get(entry.normalDn));
    const root = this.nodes.get(ROOT_DN);
    if (root) countDescendants(root);
  }

  /** In load order, except that a loaded entry never comes before its parent. */
  get entries(): readonly Entry[] {
    return this.ordered;
  }

  /** The entries whose parent is not in the dataset. */
  get roots(): readonly Entry[] {
    return this.topmost;
  }

  get size(): number {
    return this.ordered.length;
  }

  /** Where the next new entry goes in the order of `entries`. */
  get nextPosition(): number {
    return this.ordered.length;
  }

  get(dn: NormalDn): Entry | undefined {
    return this.node(dn)?.entry;
  }

  /** An entry's place in the order of `entries`. A deleted entry leaves a gap. */
  positionOf(dn: NormalDn): number {
    return this.node(dn)?.position ?? -1;
  }

  /** The entries as they were loaded, before any change. */
  get loaded(): Dataset {
    return this;
  }

  /** The deleted entries whose place in the order stays empty, since later ones followed them. */
  get gaps(): readonly NormalDn[] {
    return [];
  }

  /** Whether a change took the entry away, so that it is known not to exist. */
  wasRemoved(dn: NormalDn): boolean {
    const node = this.node(dn);
    return !!node && !node.entry && node.position >= 0;
  }

  /**
   * Whether the export left an attribute out, so that any entry may have it. A plain ldapsearch leaves out the
   * operational ones. An export with entryUUID has them all, and one with authzTo or authzFrom has both.
   */
  omits({ operational, name }: AttributeType): boolean {
    if (!operational || DERIVED.has(name) || this.size === 0) return false;
    const held = (this.operationalNames ??= operationalNamesIn(this.entries));
    const signs = name.startsWith('authz') ? ['authzTo', 'authzFrom'] : [name];
    return !['entryUUID', ...signs].some((sign) => held.has(sign));
  }

  children(dn: NormalDn): readonly Entry[] {
    const node = this.node(dn);
    return entriesOf((node && this.childNodes(node)) ?? []);
  }

  childCount(dn: NormalDn): number {
    return this.node(dn)?.childCount ?? 0;
  }

  /** How many entries `walk` gives, in constant time. */
  count(base: NormalDn, scope: Scope): number {
    const { entry, childCount = 0, descendantCount = 0 } = this.node(base) ?? {};
    if (scope === 'one') return childCount;
    return (entry && scope !== 'children' ? 1 : 0) + (scope === 'base' ? 0 : descendantCount);
  }

  /** The entries in scope, in the order of `entries`. The base itself need not exist. */
  walk(base: NormalDn, scope: Scope): readonly Entry[] {
    const node = this.node(base);
    if (!node) return [];
    if (scope === 'base') return entriesOf([node]);
    if (scope === 'one') return this.children(base);
    const found = scope === 'sub' ? [node] : [...(this.childNodes(node) ?? [])];
    for (const each of found) for (const child of this.childNodes(each) ?? []) found.push(child);
    return entriesOf(found);
  }

  /** Some of the entries, in the order of `entries`. */
  inOrder(entries: readonly Entry[]): readonly Entry[] {
    if (entries.length <= 1) return entries;
    return entriesOf(entries.flatMap(({ normalDn }) => this.node(normalDn) ?? []));
  }

  /** Includes every entry that holds a normal value in an attribute or its subtypes, each once and in no order. */
  withValue(description: AttributeDescription, normal: Value): readonly Entry[] {
    return this.withKey(description, BY_VALUE, keyOfValue(normal)).entries();
  }

  /** Includes every entry with this key in an attribute or its subtypes. The index is built when first needed. */
  withKey(description: AttributeDescription, kind: IndexKind, key: string): Pool {
    const ofKind = valueAt(this.indexes, kind, () => new Map<AttributeDescription, ValueIndex>());
    const index = valueAt(ofKind, description, () => {
      const created = new ValueIndex(description, kind, this.schema);
      this.fill(created);
      return created;
    });
    return poolOf(index.get(key));
  }

  /** For a branch, which lays its own nodes over these. */
  node(dn: NormalDn): TreeNode | undefined {
    return this.nodes.get(dn);
  }

  childNodes(node: TreeNode): TreeNode[] | undefined {
    return node.children;
  }

  protected fill(index: ValueIndex): void {
    for (const entry of this.ordered) index.add(entry);
  }

  private nodeAt(dn: NormalDn): TreeNode {
    let node = this.nodes.get(dn);
    if (!node) {
      this.nodes.set(dn, (node = emptyNode(dn)));
      if (dn !== ROOT_DN) (this.nodeAt(parentDn(dn)).children ??= []).push(node);
    }
    return node;
  }
}
