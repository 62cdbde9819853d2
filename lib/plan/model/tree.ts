// cn=config as a tree that can be edited, and that numbers its entries and values as slapd does.
import { coreTable, keywordTable } from '@/lib/config/catalog/catalog';
import type { CatalogEntry } from '@/lib/config/catalog/types';
import type { Statement } from '@/lib/config/model/types';
import type { Release } from '@/lib/config/release';
import type { JsonValue } from '@/lib/ldap/json-value';
import { leadingRdn } from '@/lib/ldap/dn/normal-dn';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { ServerConfig, ServerEntry } from '../types';

export interface Item {
  /** Without its `{n}`. */
  readonly value: JsonValue;
  /** How the loader read it, once the tree has been loaded. */
  statement?: Statement;
  schema?: Schema;
}

export interface Attribute {
  readonly name: string;
  /** Missing where the catalog does not know it. */
  readonly entry: CatalogEntry | undefined;
  readonly items: readonly Item[];
  /** A server that runs from a file shows some ordered values without `{n}`. */
  readonly lacksNumbers?: boolean;
}

export type NodeKind = 'global' | 'modules' | 'schema' | 'backend' | 'database' | 'overlay' | 'other';

const NUMBER = /\{(-?\d+)\}/;
export const LEADING_NUMBER = /^\{(\d+)\}/;
/** slapd sets these as it starts. */
const FIXED = /^(objectClass|olcConfigFile|olcConfigDir)$/i;

export function isOrdered({ entry }: Pick<Attribute, 'entry'>): boolean {
  return entry?.repeats === 'ordered';
}

export function textOf({ value }: Item): string {
  return typeof value === 'string' ? value : value.base64;
}

export function sameItems(a: readonly Item[] = [], b: readonly Item[] = []): boolean {
  return a.length === b.length && a.every((item, at) => b[at] && textOf(item) === textOf(b[at]));
}

/** The values as the server holds them, where the first stands at position `from`. */
export function numbered(attribute: Attribute, items = attribute.items, from = 0): JsonValue[] {
  return items.map(({ value }, at) =>
    isOrdered(attribute) && typeof value === 'string' ? `{${from + at}}${value}` : value,
  );
}

export class ConfigNode {
  /** The settings, by `keyOf`. */
  attributes = new Map<string, Attribute>();
  /** The classes and the like, which no plan changes. */
  fixed: ServerEntry['attributes'] = {};
  children: ConfigNode[] = [];
  parent: ConfigNode | undefined;
  /** The entry of the running server that this one stands for. */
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
    this.name = rdn.slice(equals + 1).replace(NUMBER, '');
  }

  get dn(): string {
    return this.parent ? `${this.rdn},${this.parent.dn}` : this.rdn;
  }

  get root(): ConfigNode {
    return this.parent?.root ?? this;
  }

  get number(): number | undefined {
    const digits = NUMBER.exec(this.rdn)?.[1];
    return digits === undefined ? undefined : Number(digits);
  }

  get kind(): NodeKind {
    const { parent, type } = this;
    if (!parent) return 'global';
    if (type === 'olcoverlay') return 'overlay';
    if (parent.parent) return parent.kind === 'schema' ? 'schema' : 'other';
    if (type === 'olcdatabase') return 'database';
    if (type === 'olcbackend') return 'backend';
    return this.is('module') ? 'modules' : this.is('schema') ? 'schema' : 'other';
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

  /** Itself and all below it, parents first. */
  all(): ConfigNode[] {
    return [this, ...this.children.flatMap((child) => child.all())];
  }

  entryOf(attribute: string): CatalogEntry | undefined {
    const name = attribute.replace(/;.*/, '');
    const { parent, release, type } = this;
    const owner = (type.endsWith('metasub') && parent ? parent : this).name.toLowerCase();
    const own = parent?.is('chain')
      ? keywordTable('overlay', 'chain', release)
      : keywordTable(type === 'olcoverlay' ? 'overlay' : 'backend', owner, release);
    return own.attribute(name) ?? coreTable(release).attribute(name);
  }

  /** The same for every name of an attribute. */
  keyOf(attribute: string): string {
    return (this.entryOf(attribute)?.attribute ?? attribute).toLowerCase();
  }

  get(attribute: string): Attribute | undefined {
    return this.attributes.get(this.keyOf(attribute));
  }

  items(attribute: string): readonly Item[] {
    return this.get(attribute)?.items ?? [];
  }

  texts(attribute: string): string[] {
    return this.items(attribute).map(textOf);
  }

  /** Without items, the attribute goes. */
  set(name: string, items: readonly Item[]): void {
    const key = this.keyOf(name);
    const known = this.attributes.get(key);
    if (items.length === 0) this.attributes.delete(key);
    else if (!known || !sameItems(known.items, items))
      this.attributes.set(key, { name: known?.name ?? name, entry: this.entryOf(name), items });
  }

  fill(attributes: ServerEntry['attributes']): this {
    for (const [name, values] of Object.entries(attributes)) {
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
    const own = NUMBER.exec(this.rdn)?.[0];
    const fixed = Object.entries(this.fixed).map(([name, values]): [string, readonly JsonValue[]] => [
      name,
      name.toLowerCase() === this.type && own
        ? values.map((value) => (typeof value === 'string' ? value.replace(NUMBER, own) : value))
        : values,
    ]);
    const settings = [...this.attributes.values()].map((each) => [each.name, numbered(each)] as const);
    return { dn: this.dn, attributes: Object.fromEntries([...fixed, ...settings]) };
  }

  toServer(): ServerConfig {
    return { release: this.release, entries: this.all().map((node) => node.toEntry()) };
  }
}

function renumber(siblings: readonly ConfigNode[]): void {
  const first = siblings[0]?.kind === 'database' ? -1 : 0;
  for (const [at, node] of siblings.entries()) node.rdn = node.rdn.replace(NUMBER, `{${first + at}}`);
}

function itemsOf(values: readonly JsonValue[], ordered: boolean): Pick<Attribute, 'items' | 'lacksNumbers'> {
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

const KIND_ORDER: readonly NodeKind[] = ['modules', 'schema', 'backend', 'database', 'overlay', 'other'];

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
