import { type Attribute, type Entry, findAttribute } from '../entry';
import type { Schema } from '../schema/schema';
import { type AttributeDescription, isSubtype } from '../schema/types';
import type { IndexKind } from './index-kinds';

/** Some entries, in no order and each once. Counting them costs less than listing them. */
export interface Pool {
  /** No fewer than `entries` gives. */
  readonly size: number;
  readonly entries: () => readonly Entry[];
}

export function poolOf(entries: readonly Entry[]): Pool {
  return { size: entries.length, entries: () => entries };
}

/** Leaves out the values that both lists begin or end with, which in a large group are nearly all. */
function newValuesOf(attribute: Attribute, { values: before }: Attribute): Attribute {
  const { description, values, normal } = attribute;
  const shorter = Math.min(values.length, before.length);
  let [same, sameAtEnd] = [0, 0];
  while (same < shorter && values[same] === before[same]) same++;
  while (
    same + sameAtEnd < shorter &&
    values[values.length - 1 - sameAtEnd] === before[before.length - 1 - sameAtEnd]
  )
    sameAtEnd++;
  const end = values.length - sameAtEnd;
  return { description, values: values.slice(same, end), normal: normal?.slice(same, end) };
}

/** The entries under each key of one attribute and its subtypes. */
export class ValueIndex {
  /** Most keys have one entry, which needs no array. */
  private readonly byKey = new Map<string, Entry | Entry[]>();
  /** Those with a subtype that compares by a rule of its own, so that its keys say nothing. */
  private readonly irregular: Entry[] = [];
  /** Entries share an attribute whose values repeat, and such entries mostly follow each other. */
  private last: { attribute: Attribute; keys: readonly string[] } | undefined;

  constructor(
    private readonly description: AttributeDescription,
    private readonly kind: IndexKind,
    private readonly schema: Schema,
  ) {}

  /** What the entry's `earlier` version held is not added again, nor taken out. */
  add(entry: Entry, earlier?: Entry): void {
    for (const attribute of entry.attributes) {
      if (!isSubtype(attribute.description, this.description)) continue;
      const before = earlier && findAttribute(earlier, attribute.description);
      if (before === attribute) continue;
      if (attribute.description.type.equality !== this.description.type.equality) this.irregular.push(entry);
      if (this.last?.attribute !== attribute || before) {
        const added = before ? newValuesOf(attribute, before) : attribute;
        this.last = { attribute: added, keys: this.kind(added, this.schema) };
      }
      for (const key of this.last.keys) {
        const holders = this.byKey.get(key);
        if (!holders) this.byKey.set(key, entry);
        else if (!Array.isArray(holders)) this.byKey.set(key, holders === entry ? entry : [holders, entry]);
        else if (holders[holders.length - 1] !== entry) holders.push(entry);
      }
    }
  }

  get(key: string): readonly Entry[] {
    const holders = this.byKey.get(key) ?? [];
    const listed = Array.isArray(holders) ? holders : [holders];
    return this.irregular.length === 0 ? listed : [...new Set([...listed, ...this.irregular])];
  }
}
