import { type NormalDn, ROOT_DN, parentDn } from '../dn/normal-dn';
import type { Entry } from '../entry';
import type { AttributeDescription, AttributeType } from '../schema/types';
import { Dataset, type TreeNode, emptyNode } from './dataset';
import type { IndexKind } from './index-kinds';
import type { Pool, ValueIndex } from './value-index';

/** It remembers its parent in the same branch, since finding that by its DN is slow. */
type OwnNode = TreeNode & { parent?: OwnNode };

interface ReleasedEntry extends Omit<Entry, 'attributes'> {
  source: Entry['attributes'] | (() => Entry['attributes']);
}

/** One getter for all released entries keeps them small. It is their own property, so a spread copies its value. */
const READ_ON_DEMAND: PropertyDescriptor = {
  enumerable: true,
  get(this: ReleasedEntry) {
    return typeof this.source === 'function' ? (this.source = this.source()) : this.source;
  },
};

/**
 * A dataset that can be changed, laid over one that stays as it is. It holds only the nodes that were written,
 * and their `children` are only those that are new.
 */
export class DatasetBranch extends Dataset {
  private added = 0;
  private growth = 0;
  private readonly ownGaps: NormalDn[] = [];
  private listed: readonly Entry[] | undefined;

  constructor(private readonly origin: Dataset) {
    super(origin.schema, [], origin.isPartial, 'storage', origin.exporter);
    this.revision = origin.revision;
  }

  override get entries(): readonly Entry[] {
    return this.nodes.size === 0 ? this.origin.entries : (this.listed ??= this.walk(ROOT_DN, 'sub'));
  }

  override get roots(): readonly Entry[] {
    return this.entries.filter(({ normalDn }) => normalDn === ROOT_DN || !this.get(parentDn(normalDn)));
  }

  override get size(): number {
    return this.origin.size + this.growth;
  }

  override get nextPosition(): number {
    return this.origin.nextPosition + this.added;
  }

  override get loaded(): Dataset {
    return this.origin.loaded;
  }

  override get gaps(): readonly NormalDn[] {
    return [...this.origin.gaps, ...this.ownGaps];
  }

  override omits(type: AttributeType): boolean {
    return this.origin.omits(type);
  }

  override withKey(description: AttributeDescription, kind: IndexKind, key: string): Pool {
    const inherited = this.origin.withKey(description, kind, key);
    if (this.nodes.size === 0) return inherited;
    const own = super.withKey(description, kind, key);
    const entries = (): Entry[] => {
      const current = new Set<Entry | undefined>();
      for (const entry of inherited.entries())
        current.add((this.nodes.get(entry.normalDn) ?? { entry }).entry);
      for (const { normalDn } of own.entries()) current.add(this.get(normalDn));
      current.delete(undefined);
      return [...current] as Entry[];
    };
    return { size: inherited.size + own.size, entries };
  }

  override node(dn: NormalDn): TreeNode | undefined {
    return this.nodes.get(dn) ?? this.origin.node(dn);
  }

  override childNodes({ dn }: TreeNode): TreeNode[] | undefined {
    const before = this.origin.node(dn);
    const inherited = before && this.origin.childNodes(before);
    const own = this.nodes.get(dn)?.children;
    if (!inherited) return own;
    return inherited.map((child) => this.nodes.get(child.dn) ?? child).concat(own ?? []);
  }

  /** Adds an entry, or replaces the one with its DN. */
  put(entry: Entry): void {
    const node = this.node(entry.normalDn);
    this.write(entry.normalDn, entry, node?.entry ? node.position : this.nextPosition);
  }

  /** Frees an entry's attributes. `read` gives the same ones again if they are ever needed. */
  release(dn: NormalDn, read: () => Entry['attributes']): void {
    const node = this.nodes.get(dn);
    if (!node?.entry) return;
    const entry: ReleasedEntry = {
      dn: node.entry.dn,
      normalDn: dn,
      hasSubordinates: node.childCount > 0,
      source: read,
    };
    node.entry = Object.defineProperty(entry, 'attributes', READ_ON_DEMAND) as ReleasedEntry & Entry;
  }

  remove(dn: NormalDn): void {
    if (this.get(dn) && this.positionOf(dn) < this.nextPosition - 1) this.ownGaps.push(dn);
    this.write(dn, undefined, 0);
  }

  /** Stores an entry under another DN, at the same place in the order of `entries`. */
  move(from: NormalDn, entry: Entry): void {
    const position = this.node(from)?.position ?? this.nextPosition;
    this.write(from, undefined, 0);
    this.write(entry.normalDn, entry, position);
  }

  /** Takes over the changes of a branch of this one. */
  merge(branch: DatasetBranch): void {
    this.ownGaps.push(...branch.ownGaps);
    for (const { dn, entry, position } of branch.nodes.values())
      if (position >= 0) this.write(dn, entry, position);
  }

  protected override fill(index: ValueIndex): void {
    for (const { dn, entry } of this.nodes.values()) if (entry) index.add(entry, this.origin.get(dn));
  }

  private write(dn: NormalDn, entry: Entry | undefined, position: number): void {
    const node = this.ownNode(dn);
    const earlier = node.entry;
    node.entry = entry && {
      dn: entry.dn,
      normalDn: entry.normalDn,
      attributes: entry.attributes,
      hasSubordinates: node.childCount > 0,
    };
    node.position = position;
    if (entry) this.added = Math.max(this.added, position + 1 - this.origin.nextPosition);
    for (const ofKind of this.indexes.values())
      for (const index of ofKind.values()) if (node.entry) index.add(node.entry, earlier);
    this.listed = undefined;
    this.revision = {};

    const growth = Number(!!entry) - Number(!!earlier);
    this.growth += growth;
    if (growth === 0 || dn === ROOT_DN) return;
    const parent = this.ownParent(node);
    parent.childCount += growth;
    if (parent.entry && parent.entry.hasSubordinates !== parent.childCount > 0)
      parent.entry = { ...parent.entry, hasSubordinates: parent.childCount > 0 };
    for (let below = node; below.dn !== ROOT_DN; below = this.ownParent(below))
      this.ownParent(below).descendantCount += growth;
  }

  private ownParent(node: OwnNode): OwnNode {
    return (node.parent ??= this.ownNode(parentDn(node.dn)));
  }

  private ownNode(dn: NormalDn): OwnNode {
    const known = this.nodes.get(dn);
    if (known) return known;
    const inherited = this.origin.node(dn);
    const node: OwnNode = inherited ? { ...inherited, children: undefined } : emptyNode(dn);
    node.parent = undefined;
    if (!inherited && dn !== ROOT_DN) (this.ownParent(node).children ??= []).push(node);
    this.nodes.set(dn, node);
    return node;
  }
}
