import { valueAt } from '@/lib/base/memo';
import { type Attribute, type Entry, findAttribute, normalValues } from '@/lib/ldap/entry';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { type Value, toByteString } from '@/lib/ldap/value';
import type { TargetEntry } from '../../access/request';

interface GrowingAttribute {
  readonly description: AttributeDescription;
  readonly values: Value[];
  readonly normal: Value[];
  readonly held: Set<string>;
}

/** A search result to which an overlay adds values, each once. */
export class ComputedEntry {
  private readonly growing = new Map<AttributeDescription, GrowingAttribute>();
  private latest: TargetEntry | undefined;

  constructor(
    private readonly given: TargetEntry,
    private readonly schema: Schema,
  ) {
    this.latest = given;
  }

  holds(description: AttributeDescription): boolean {
    return !!this.growing.get(description)?.values.length || !!findAttribute(this.given, description);
  }

  /** Grows as values are added. */
  normalValuesOf(description: AttributeDescription): readonly Value[] {
    return this.attribute(description).normal;
  }

  /** Returns whether the value is new. */
  add(description: AttributeDescription, value: Value, normalForm: Value): boolean {
    const { values, normal, held } = this.attribute(description);
    const key = toByteString(normalForm);
    if (held.has(key)) return false;
    held.add(key);
    values.push(value);
    normal.push(normalForm);
    this.latest = undefined;
    return true;
  }

  /** Without an equality rule, slapd cannot add to an attribute that is there. */
  addAll(description: AttributeDescription, source: Attribute): void {
    if (!description.type.equality && this.holds(description)) return;
    const normal = normalValues(source, this.schema);
    source.values.forEach((value, at) => this.add(description, value, normal[at] ?? value));
  }

  /** With the values so far. It is the given entry itself while nothing was new. */
  get entry(): TargetEntry {
    return (this.latest ??= this.assemble());
  }

  private assemble(): TargetEntry {
    const { given } = this;
    const attributes = new Map(given.attributes.map((held) => [held.description, held]));
    for (const { description, values, normal } of this.growing.values())
      if (values.length > 0)
        attributes.set(description, { description, values: [...values], normal: [...normal] });
    const stored: Entry = given.stored ?? given;
    return { ...given, attributes: [...attributes.values()], stored };
  }

  private attribute(description: AttributeDescription): GrowingAttribute {
    return valueAt(this.growing, description, () => {
      const stored = findAttribute(this.given, description);
      const normal = stored ? [...normalValues(stored, this.schema)] : [];
      return {
        description,
        values: [...(stored?.values ?? [])],
        normal,
        held: new Set(normal.map(toByteString)),
      };
    });
  }
}
