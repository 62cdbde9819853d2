import { parentDn, ROOT_DN, type NormalDn, type Scope } from '../dn/normal-dn';
import type { Entry } from '../entry';
import type { Schema } from '../schema/schema';
import type { AttributeType } from '../schema/types';

/** Operational attributes that are worked out on loading or on request, and so are never missing. */
const DERIVED = new Set([
  'structuralObjectClass',
  'entryDN',
  'hasSubordinates',
  'subschemaSubentry',
  'entry',
  'children',
]);

/** A place in the tree. It has no entry where the data has a gap, as above a suffix. */
interface TreeNode {
  entry: Entry | undefined;
  position: number;
  children: TreeNode[] | undefined;
}

function entriesOf(nodes: TreeNode[]): Entry[] {
  const entries: Entry[] = [];
  for (const { entry } of nodes.sort((a, b) => a.position - b.position)) if (entry) entries.push(entry);
  return entries;
}

function operationalNamesIn(entries: readonly Entry[]): Set<string> {
  const names = new Set<string>();
  for (const { attributes } of entries)
    for (const { description } of attributes)
      if (description.type.operational) names.add(description.type.name);
  return names;
}

/** Entries in memory. It never changes once it is made. */
export class Dataset {
  /** In load order, except that an entry never comes before its parent. */
  readonly entries: readonly Entry[];
  /** The entries whose parent is not in the dataset. */
  readonly roots: readonly Entry[];
  private readonly nodes = new Map<NormalDn, TreeNode>();
  private operationalNames: ReadonlySet<string> | undefined;

  /** Of two entries with one DN, the first is kept. */
  constructor(
    readonly schema: Schema,
    entries: readonly Entry[] = [],
    /** The export was cut off, so an entry that is missing may still exist. */
    readonly isPartial = false,
  ) {
    for (const entry of entries) this.nodeAt(entry.normalDn).entry ??= entry;
    const ordered: Entry[] = [];
    const roots: Entry[] = [];
    const place = (node: TreeNode | undefined): void => {
      if (!node?.entry || node.position >= 0) return;
      const { entry } = node;
      const parent = entry.normalDn === ROOT_DN ? undefined : this.nodes.get(parentDn(entry.normalDn));
      place(parent);
      if (!parent?.entry) roots.push(entry);
      entry.hasSubordinates = node.children !== undefined;
      node.position = ordered.push(entry) - 1;
    };
    for (const entry of entries) place(this.nodes.get(entry.normalDn));
    this.entries = ordered;
    this.roots = roots;
  }

  get size(): number {
    return this.entries.length;
  }

  get(dn: NormalDn): Entry | undefined {
    return this.nodes.get(dn)?.entry;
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
    return entriesOf(this.nodes.get(dn)?.children ?? []);
  }

  childCount(dn: NormalDn): number {
    return this.nodes.get(dn)?.children?.reduce((count, { entry }) => count + (entry ? 1 : 0), 0) ?? 0;
  }

  /** The entries in scope, in the order of `entries`. The base itself need not exist. */
  walk(base: NormalDn, scope: Scope): readonly Entry[] {
    const node = this.nodes.get(base);
    if (!node) return [];
    if (scope === 'base') return entriesOf([node]);
    if (scope === 'one') return this.children(base);
    const found = scope === 'sub' ? [node] : [...(node.children ?? [])];
    for (const each of found) for (const child of each.children ?? []) found.push(child);
    return entriesOf(found);
  }

  /** Some of the entries, in the order of `entries`. */
  inOrder(entries: readonly Entry[]): Entry[] {
    return entriesOf(entries.flatMap(({ normalDn }) => this.nodes.get(normalDn) ?? []));
  }

  private nodeAt(dn: NormalDn): TreeNode {
    let node = this.nodes.get(dn);
    if (!node) {
      this.nodes.set(dn, (node = { entry: undefined, position: -1, children: undefined }));
      if (dn !== ROOT_DN) (this.nodeAt(parentDn(dn)).children ??= []).push(node);
    }
    return node;
  }
}
