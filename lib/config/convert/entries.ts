// The entries of cn=config that a conversion produces.
import { formatLdifRecord } from '@/lib/ldap/ldif/write';
import type { Value } from '@/lib/ldap/value';
import type { CatalogEntry } from '../catalog/types';
import type { Span } from '../syntax/types';

interface CnConfigAttribute {
  readonly name: string;
  /** Those of an ordered attribute begin with `{n}`. */
  readonly values: readonly Value[];
  /** Missing for the naming attribute, objectClass and what the catalog does not know. */
  readonly entry?: CatalogEntry;
}

export interface CnConfigEntry {
  readonly dn: string;
  readonly attributes: readonly CnConfigAttribute[];
}

/** Something that the other format cannot say, and that was therefore left out or changed. */
export interface ConversionNote {
  readonly span: Span;
  readonly message: string;
}

export function formatCnConfig(entries: readonly CnConfigEntry[]): string {
  return entries
    .map(({ dn, attributes }) =>
      formatLdifRecord(
        dn,
        attributes.flatMap(({ name, values }) => values.map((value) => [name, value] as const)),
      ),
    )
    .join('\n');
}

/** An entry while it is being filled. */
export class CnConfigEntryBuilder {
  readonly children: CnConfigEntryBuilder[] = [];
  private readonly attributes = new Map<string, { name: string; values: Value[]; entry?: CatalogEntry }>();
  private readonly seen = new Set<string>();

  constructor(
    readonly type: string,
    readonly name: string,
    classes: readonly (string | undefined)[],
  ) {
    for (const objectClass of classes) if (objectClass) this.add('objectClass', objectClass);
    this.add(type, name);
  }

  has(name: string): boolean {
    return this.attributes.has(name.toLowerCase());
  }

  /** Adds a child that is numbered among those of its type, from `first`. */
  addChild(
    type: string,
    name: string,
    classes: readonly (string | undefined)[],
    first = 0,
  ): CnConfigEntryBuilder {
    const index = first + this.children.filter((child) => child.type === type).length;
    const child = new CnConfigEntryBuilder(type, `{${index}}${name}`, classes);
    this.children.push(child);
    return child;
  }

  /** Adds a value as a further line of slapd.conf would: it is appended, merged or replaces the earlier one. */
  add(name: string, value: Value, entry?: CatalogEntry): void {
    const key = name.toLowerCase();
    const attribute = this.attributes.get(key) ?? { name, values: [], entry };
    this.attributes.set(key, attribute);
    const { values } = attribute;
    const identity = `${key} ${String(value).toLowerCase()}`;
    const [earlier] = values;
    if (entry?.repeats === 'ordered') values.push(`{${values.length}}${String(value)}`);
    else if (entry?.repeats === 'no') values[0] = value;
    else if (entry?.repeats === 'merges')
      values[0] = earlier && earlier !== value ? `${String(earlier)} ${String(value)}` : value;
    else if (!this.seen.has(identity)) values.push(value);
    this.seen.add(identity);
  }

  /** This entry and all below it, parents first. */
  toEntries(parentDn?: string): CnConfigEntry[] {
    const dn = [`${this.type}=${this.name}`, parentDn].filter(Boolean).join(',');
    return [
      { dn, attributes: [...this.attributes.values()] },
      ...this.children.flatMap((child) => child.toEntries(dn)),
    ];
  }
}
