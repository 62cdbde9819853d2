// cn=config as a tree that can be edited, and that numbers its entries and values as slapd does.
import { attributeInRelease, coreTable, keywordTable } from '@/lib/config/catalog/catalog';
import { type AnyAttributeName, attributeFromInput, isAttribute } from '@/lib/config/catalog/names';
import type { CatalogEntry } from '@/lib/config/catalog/types';
import { isModuleList, ENTRY_NUMBER } from '@/lib/config/cn-config/entry-kinds';
import { COMMON_TO_TARGETS, type MeaningContext } from '@/lib/config/meaning/inheritance';
import { type ConfigValue, isOrdered, sameTexts, valueText } from '@/lib/config/meaning/values';
import type { Release } from '@/lib/config/release';
import { leadingRdn } from '@/lib/ldap/dn/normal-dn';
import type { JsonValue } from '@/lib/ldap/json-value';
import type { ServerConfig, ServerEntry } from '../types';

export interface NodeAttribute {
  readonly name: AnyAttributeName;
  /** Missing where the catalog does not know it. */
  readonly entry: CatalogEntry | undefined;
  readonly items: readonly ConfigValue[];
  /** A server that runs from a file shows some ordered values without `{n}`. */
  readonly lacksNumbers?: boolean;
}

export type NodeKind = 'global' | 'modules' | 'schema' | 'backend' | 'database' | 'overlay' | 'other';

export const LEADING_NUMBER = /^\{(\d+)\}/;
/** Attributes that are no settings. slapd sets the last two as it starts. */
const FIXED = /^(objectClass|olcConfigFile|olcConfigDir)$/i;

/** The values as the server holds them, where the first stands at position `from`. */
export function numbered(attribute: NodeAttribute, items = attribute.items, from = 0): JsonValue[] {
  return items.map(({ value }, at) =>
    isOrdered(attribute) && typeof value === 'string' ? `{${from + at}}${value}` : value,
  );
}

export class ConfigNode implements MeaningContext {
  /** The settings, by `keyOf`. */
  attributes = new Map<string, NodeAttribute>();
  /** The attributes that no plan changes: objectClass, the naming attribute, olcConfigFile and olcConfigDir. */
  fixed: ServerEntry['attributes'] = {};
  children: ConfigNode[] = [];
  parent: ConfigNode | undefined;
  /** The node that this one was copied from. In a target, that is the running server's entry. */
  origin: ConfigNode | undefined;
  /** The naming attribute, and its value without `{n}`. */
  readonly type: string;
  readonly name: string;

  constructor(
    public rdn: string,
    readonly release: Release,
  ) {
    const equals = rdn.indexOf('=');
    this.type = rdn.slice(0, equals).toLowerCase();
    this.name = rdn.slice(equals + 1).replace(ENTRY_NUMBER, '');
  }

  get dn(): string {
    return this.parent ? `${this.rdn},${this.parent.dn}` : this.rdn;
  }

  get root(): ConfigNode {
    return this.parent?.root ?? this;
  }

  get number(): number | undefined {
    const digits = ENTRY_NUMBER.exec(this.rdn)?.[1];
    return digits === undefined ? undefined : Number(digits);
  }

  get kind(): NodeKind {
    const { parent, type } = this;
    if (!parent) return 'global';
    if (type === 'olcoverlay') return 'overlay';
    if (parent.parent) return parent.kind === 'schema' ? 'schema' : 'other';
    if (type === 'olcdatabase') return 'database';
    if (type === 'olcbackend') return 'backend';
    return isModuleList(this.name, this.fixed.objectClass)
      ? 'modules'
      : this.is('schema')
        ? 'schema'
        : 'other';
  }

  get ownerName(): string {
    return (this.type.endsWith('metasub') && this.parent ? this.parent : this).name.toLowerCase();
  }

  get inheritsGlobals(): boolean {
    return this.kind === 'database' && !this.is('frontend') && !this.is('config');
  }

  hasOverlay(name: string): boolean {
    return this.children.some((child) => child.is(name));
  }

  hasDatabase(type: string): boolean {
    return !!this.database(type);
  }

  is(name: string): boolean {
    return this.name.toLowerCase() === name;
  }

  childrenOf(kind: NodeKind): ConfigNode[] {
    return this.children.filter((child) => child.kind === kind);
  }

  database(type: string): ConfigNode | undefined {
    return this.root.children.find((child) => child.type === 'olcdatabase' && child.is(type));
  }

  /** This entry and all its descendants, parents first. */
  all(): ConfigNode[] {
    return [this, ...this.children.flatMap((child) => child.all())];
  }

  /** This and the other look-ups also find an attribute that the release shows under an older name. */
  entryOf(attribute: AnyAttributeName): CatalogEntry | undefined {
    const name = attributeInRelease(attribute, this.release).replace(/;.*/, '');
    const { parent, release, type } = this;
    const own = parent?.is('chain')
      ? keywordTable('overlay', 'chain', release)
      : keywordTable(type === 'olcoverlay' ? 'overlay' : 'backend', this.ownerName, release);
    return own.attribute(name) ?? coreTable(release).attribute(name);
  }

  /** A key that is the same for all names of an attribute. */
  keyOf(attribute: AnyAttributeName): string {
    return (this.entryOf(attribute)?.attribute ?? attribute).toLowerCase();
  }

  get(attribute: AnyAttributeName): NodeAttribute | undefined {
    return this.attributes.get(this.keyOf(attribute));
  }

  items(attribute: AnyAttributeName): readonly ConfigValue[] {
    return this.get(attribute)?.items ?? [];
  }

  texts(attribute: AnyAttributeName): string[] {
    return this.items(attribute).map(valueText);
  }

  globalValues(attribute: AnyAttributeName): ConfigValue[] {
    return [...this.root.items(attribute), ...(this.database('frontend')?.items(attribute) ?? [])];
  }

  commonValues(attribute: AnyAttributeName): readonly ConfigValue[] {
    const holder = commonSettingsEntry(this);
    return holder && isAttribute(attribute, ...COMMON_TO_TARGETS) ? holder.items(attribute) : [];
  }

  /** Replaces an attribute's values. An empty list removes the attribute. */
  set(name: AnyAttributeName, items: readonly ConfigValue[]): void {
    const key = this.keyOf(name);
    const known = this.attributes.get(key);
    if (items.length === 0) this.attributes.delete(key);
    else if (!known || !sameTexts(known.items, items))
      this.attributes.set(key, {
        name: known?.name ?? attributeInRelease(name, this.release),
        entry: this.entryOf(name),
        items,
      });
  }

  fill(attributes: ServerEntry['attributes']): this {
    for (const [given, values] of Object.entries(attributes)) {
      const name = attributeFromInput(given);
      const entry = this.entryOf(name);
      if (FIXED.test(name) || name.toLowerCase() === this.type)
        this.fixed = { ...this.fixed, [name]: values };
      else this.attributes.set(this.keyOf(name), { name, entry, ...itemsOf(values, isOrdered({ entry })) });
    }
    return this;
  }

  /** The entries that are numbered together with this one. */
  siblings(): ConfigNode[] {
    return this.parent?.children.filter((each) => each.type === this.type && each.kind === this.kind) ?? [];
  }

  /** `position` counts among its siblings, and is the end if left out. */
  insert(child: ConfigNode, position = Infinity): void {
    child.parent = this;
    const siblings = child.siblings();
    const [next, last] = [siblings[position], siblings.at(-1)];
    const at = next ? this.children.indexOf(next) : last ? this.children.indexOf(last) + 1 : Infinity;
    this.children.splice(at, 0, child);
    renumber(child.siblings());
  }

  remove(): void {
    this.parent?.children.splice(this.parent.children.indexOf(this), 1);
    renumber(this.siblings());
  }

  /** The entry alone, without its children. */
  copy(): ConfigNode {
    const copy = new ConfigNode(this.rdn, this.release);
    return Object.assign(copy, { attributes: new Map(this.attributes), fixed: this.fixed, origin: this });
  }

  /** A copy of the whole tree, in which each entry has its original as its origin. */
  clone(): ConfigNode {
    const copy = this.copy();
    copy.children = this.children.map((child) => Object.assign(child.clone(), { parent: copy }));
    return copy;
  }

  toEntry(): ServerEntry {
    const own = ENTRY_NUMBER.exec(this.rdn)?.[0];
    const fixed = Object.entries(this.fixed).map(([name, values]): [string, readonly JsonValue[]] => [
      name,
      name.toLowerCase() === this.type && own
        ? values.map((value) => (typeof value === 'string' ? value.replace(ENTRY_NUMBER, own) : value))
        : values,
    ]);
    const settings = [...this.attributes.values()].map((each) => [each.name, numbered(each)] as const);
    return { dn: this.dn, attributes: Object.fromEntries([...fixed, ...settings]) };
  }

  toServer(): ServerConfig {
    return { release: this.release, entries: this.all().map((node) => node.toEntry()) };
  }
}

/** Whether this entry holds chain's defaults, which apply to servers without an entry of their own. */
export function isChainDefaults(node: ConfigNode): boolean {
  return node.kind === 'other' && !!node.parent?.is('chain') && !node.get('olcDbURI');
}

/** For a target of meta or chain, the entry with the settings that all targets have in common. */
export function commonSettingsEntry(node: ConfigNode): ConfigNode | undefined {
  if (node.kind !== 'other') return undefined;
  if (node.type.endsWith('metasub')) return node.parent;
  return node.parent?.is('chain') && !isChainDefaults(node)
    ? node.siblings().find(isChainDefaults)
    : undefined;
}

export function renumber(siblings: readonly ConfigNode[]): void {
  const first = siblings[0]?.kind === 'database' ? -1 : 0;
  for (const [at, node] of siblings.entries()) node.rdn = node.rdn.replace(ENTRY_NUMBER, `{${first + at}}`);
}

function itemsOf(
  values: readonly JsonValue[],
  ordered: boolean,
): Pick<NodeAttribute, 'items' | 'lacksNumbers'> {
  if (!ordered) return { items: values.map((value) => ({ value })) };
  const parts = values.map((value, at) => {
    const match = typeof value === 'string' ? LEADING_NUMBER.exec(value) : null;
    return match ? { at: Number(match[1]), value: match.input.slice(match[0].length), match } : { at, value };
  });
  return {
    items: parts.sort((a, b) => a.at - b.at).map(({ value }) => ({ value })),
    lacksNumbers: parts.some(({ match }) => !match),
  };
}

export const KIND_ORDER: readonly NodeKind[] = [
  'modules',
  'schema',
  'backend',
  'database',
  'overlay',
  'other',
];

export function toTree({ entries, release }: ServerConfig): ConfigNode {
  const root = new ConfigNode('cn=config', release);
  const byDn = new Map([['cn=config', root]]);
  for (const { dn, attributes } of entries.toSorted((a, b) => a.dn.length - b.dn.length)) {
    const rdn = leadingRdn(dn);
    const parent = byDn.get(dn.slice(rdn.length + 1).toLowerCase());
    const node = parent
      ? Object.assign(new ConfigNode(rdn, release), { parent })
      : byDn.get(dn.toLowerCase());
    if (!node) throw new Error(`${dn} lies outside the entries that were read.`);
    parent?.children.push(node);
    byDn.set(dn.toLowerCase(), node.fill(attributes));
  }
  for (const { children } of byDn.values())
    children.sort(
      (a, b) =>
        KIND_ORDER.indexOf(a.kind) - KIND_ORDER.indexOf(b.kind) ||
        a.type.localeCompare(b.type) ||
        (a.number ?? 0) - (b.number ?? 0),
    );
  return root;
}

export function findNode(root: ConfigNode, dn: string): ConfigNode | undefined {
  return root.all().find((node) => node.dn.toLowerCase() === dn.toLowerCase());
}
