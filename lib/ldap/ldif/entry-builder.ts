import { dnForms, type NormalDn } from '../dn/normal-dn';
import { createAttribute, type Attribute, type Entry } from '../entry';
import { structuralClassOf, withNamingValues } from '../entry-schema';
import type { AttributeDescription, Schema } from '../schema/schema';
import type { Value } from '../value';
import { noteWrittenForm } from './as-written';
import { splitRecord } from './change';
import { problemAt, type LdifLine, type LdifProblem, type LdifRecord } from './read';

type Report = (severity: 'error' | 'warning', problem: LdifProblem) => void;

/** Collects one attribute's values in the current record, and shares repeated values between entries. */
class ValueCollector {
  /** Reused from record to record: only the first `count` belong to this one. */
  private readonly values: Value[] = [];
  count = 0;
  /** Entries share an attribute whose one value repeats. Undefined once the values have proved to differ. */
  private shared: Map<Value, Attribute> | undefined = new Map();

  constructor(readonly description: AttributeDescription) {}

  add(value: Value): void {
    this.values[this.count++] = value;
  }

  takeValues(): Value[] {
    const values = this.values.slice(0, this.count);
    this.count = 0;
    return values;
  }

  takeAttribute(): Attribute {
    const [value] = this.values;
    if (this.count > 1 || value === undefined) return createAttribute(this.description, this.takeValues());
    this.count = 0;
    const known = this.shared?.get(value);
    if (known) return known;
    // An array literal lets V8 learn that these arrays live long and stop copying them in garbage collection. `slice`
    // does not.
    const attribute = createAttribute(this.description, [value]);
    if (this.shared?.set(value, attribute).size === MAX_SHARED_VALUES) this.shared = undefined;
    return attribute;
  }
}

interface Classes {
  readonly listed: Attribute;
  readonly structural: Attribute | undefined;
}

const MAX_SHARED_VALUES = 2000;
/** ldapsearch writes these, but slapd works them out and stores none. */
const COMPUTED = new Set(['entryDN', 'hasSubordinates', 'subschemaSubentry']);

/** Turns the records of one file into entries. */
export class EntryBuilder {
  /** By each spelling of the attribute in the file, and by the canonical one. */
  private readonly collectors = new Map<string, ValueCollector | 'computed'>();
  private readonly classLists = new Map<string, Classes>();
  private readonly linesByDn = new Map<NormalDn, number>();
  private readonly warned = new Set<string>();
  private readonly objectClass: AttributeDescription;
  private readonly structuralClass: AttributeDescription;

  constructor(
    private readonly schema: Schema,
    private readonly report: Report,
  ) {
    this.objectClass = schema.builtIn('objectClass');
    this.structuralClass = schema.builtIn('structuralObjectClass');
  }

  /** Whether a record so far had this attribute, spelled as slapd does. */
  hasMet(name: string): boolean {
    return this.collectors.has(name);
  }

  build(record: LdifRecord): Entry | undefined {
    const { changeType = 'add', body } = splitRecord(record);
    if (changeType !== 'add') {
      return this.refuse(
        record.dnLine,
        `This is a \`${changeType}\` record. A dataset holds entries, not changes.`,
      );
    }
    const dn = dnForms(record.dn, this.schema, { allowUnknown: true });
    if (!dn.ok) return this.refuse(record.dnLine, `The DN is not valid. ${dn.error.message}`);
    const { pretty, normal } = dn.value;
    const earlier = this.linesByDn.get(normal);
    if (earlier)
      return this.refuse(record.dnLine, `The entry \`${pretty}\` already stands on line ${earlier}.`);
    this.linesByDn.set(normal, record.dnLine.line);
    return withNamingValues(
      { dn: pretty, normalDn: normal, attributes: this.attributesOf(body), hasSubordinates: false },
      this.schema,
    );
  }

  private attributesOf(lines: readonly LdifLine[]): Attribute[] {
    const used: ValueCollector[] = [];
    let classCollector: ValueCollector | undefined;
    let classLine: LdifLine | undefined;
    for (const line of lines) {
      const collector = this.collectors.get(line.name) ?? this.addCollector(line);
      if (!collector || collector === 'computed') continue;
      if (collector.count === 0) used.push(collector);
      if (!classCollector && collector.description === this.objectClass) {
        classCollector = collector;
        classLine = line;
      }
      collector.add(line.value);
    }
    const classes = classCollector && classLine && this.classesOf(classCollector.takeValues(), classLine);
    const added = used.some(({ description }) => description === this.structuralClass)
      ? undefined
      : classes?.structural;
    // An array that grows by `push` keeps spare room, which a dataset would hold once for each entry.
    const attributes = new Array<Attribute>(used.length + (added ? 1 : 0));
    for (let at = 0; at < used.length; at++) {
      const collector = used[at] as ValueCollector;
      attributes[at] = classes && collector === classCollector ? classes.listed : collector.takeAttribute();
    }
    if (added) attributes[used.length] = added;
    return attributes;
  }

  private refuse(line: LdifLine, message: string): undefined {
    this.report('error', problemAt(line, message));
    return undefined;
  }

  private warnOnce(line: LdifLine, message: string): void {
    if (!this.warned.has(message)) this.report('warning', problemAt(line, message));
    this.warned.add(message);
  }

  private addCollector(line: LdifLine): ValueCollector | 'computed' | undefined {
    const description = this.schema.describeLoosely(line.name);
    if (!description) return this.refuse(line, 'What stands before the colon is not an attribute name.');
    const strict = this.schema.parseDescription(description.name);
    if (!strict.ok)
      this.warnOnce(line, `${strict.error.message} Its values are kept, but slapd would refuse them.`);
    const collector =
      this.collectors.get(description.name) ??
      (COMPUTED.has(description.name) ? 'computed' : new ValueCollector(description));
    this.collectors.set(line.name, collector).set(description.name, collector);
    return collector;
  }

  private classesOf(values: readonly Value[], line: LdifLine): Classes {
    const key = values.join('\n');
    let classes = this.classLists.get(key);
    if (!classes) {
      const names = values.map((name) => String(name).trim());
      const known = names.flatMap((name) => {
        const objectClass = this.schema.objectClass(name);
        if (!objectClass)
          this.warnOnce(line, `The schema has no class \`${name}\`. It is kept, but slapd would refuse it.`);
        return objectClass ?? [];
      });
      const structural = structuralClassOf(known);
      classes = {
        listed: createAttribute(this.objectClass, names),
        structural: structural && createAttribute(this.structuralClass, [structural.name]),
      };
      if (names.some((name, at) => name !== values[at]))
        noteWrittenForm(classes.listed, createAttribute(this.objectClass, values));
      this.classLists.set(key, classes);
    }
    return classes;
  }
}
