import { type Entry, attributesUnder, normalValues } from '../entry';
import type { Schema } from '../schema/schema';
import type { AttributeDescription } from '../schema/types';
import type { Value } from '../value';

/** The entries that hold each normal value of one attribute and its subtypes. */
export class ValueIndex {
  private readonly byValue = new Map<Value, Entry[]>();
  /** False once a subtype has been met that compares by a rule of its own. */
  private isUsable = true;

  constructor(
    private readonly description: AttributeDescription,
    private readonly schema: Schema,
    entries: Iterable<Entry>,
  ) {
    for (const entry of entries) this.add(entry);
  }

  /** What the entry's `earlier` version held is not added again, nor taken out. */
  add(entry: Entry, earlier?: Entry): void {
    for (const attribute of attributesUnder(entry, this.description)) {
      if (earlier?.attributes.includes(attribute)) continue;
      this.isUsable &&= attribute.description.type.equality === this.description.type.equality;
      for (const value of normalValues(attribute, this.schema)) {
        const holders = this.byValue.get(value);
        if (!holders) this.byValue.set(value, [entry]);
        else if (holders.at(-1)?.normalDn !== entry.normalDn) holders.push(entry);
      }
    }
  }

  get(normal: Value): readonly Entry[] | undefined {
    return this.isUsable && typeof normal === 'string' ? (this.byValue.get(normal) ?? []) : undefined;
  }
}
