import { createAttribute, type Attribute, type Entry } from '../entry';
import { structuralClassOf, withNamingValues } from '../entry-schema';
import { dnForms, type NormalDn } from '../normal-dn';
import type { AttributeDescription, Schema } from '../schema/schema';
import type { Value } from '../value';
import { splitRecord } from './change';
import { problemAt, type LdifLine, type LdifProblem, type LdifRecord } from './read';

type Report = (severity: 'error' | 'warning', problem: LdifProblem) => void;

interface Group {
  readonly description: AttributeDescription;
  readonly values: Value[];
  readonly line: LdifLine;
}

interface Classes {
  readonly listed: Attribute;
  readonly structural: Attribute | undefined;
}

/** ldapsearch writes these, but slapd works them out and stores none. */
const COMPUTED = new Set(['entryDN', 'hasSubordinates', 'subschemaSubentry']);

/** Turns the records of one file into entries. */
export class EntryBuilder {
  private readonly descriptions = new Map<string, AttributeDescription | 'computed'>();
  // Entries with the same classes share these attributes, which saves time and memory.
  private readonly classLists = new Map<string, Classes>();
  private readonly linesByDn = new Map<NormalDn, number>();
  private readonly warned = new Set<string>();

  constructor(
    private readonly schema: Schema,
    private readonly report: Report,
  ) {}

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

    const groups = this.group(body);
    const classGroup = groups.find(({ description }) => description.name === 'objectClass');
    const classes = classGroup && this.classesOf(classGroup);
    const attributes = groups.map((group) =>
      classes && group === classGroup ? classes.listed : createAttribute(group.description, group.values),
    );
    const structural = classes?.structural;
    const isStated = groups.some(({ description }) => description === structural?.description);
    return withNamingValues(
      {
        dn: pretty,
        normalDn: normal,
        attributes: structural && !isStated ? attributes.concat(structural) : attributes,
        hasSubordinates: false,
      },
      this.schema,
    );
  }

  private refuse(line: LdifLine, message: string): undefined {
    this.report('error', problemAt(line, message));
    return undefined;
  }

  private warnOnce(line: LdifLine, message: string): void {
    if (!this.warned.has(message)) this.report('warning', problemAt(line, message));
    this.warned.add(message);
  }

  private describe(line: LdifLine): AttributeDescription | 'computed' | undefined {
    const known = this.descriptions.get(line.name);
    if (known) return known;
    const description = this.schema.describeLoosely(line.name);
    if (!description) return this.refuse(line, 'What stands before the colon is not an attribute name.');
    const strict = this.schema.parseDescription(description.name);
    if (!strict.ok)
      this.warnOnce(line, `${strict.error.message} Its values are kept, but slapd would refuse them.`);
    const meaning = COMPUTED.has(description.name) ? 'computed' : description;
    this.descriptions.set(line.name, meaning);
    return meaning;
  }

  private group(lines: readonly LdifLine[]): Group[] {
    const groups: Group[] = [];
    for (const line of lines) {
      const description = this.describe(line);
      if (!description || description === 'computed') continue;
      const group = groups.findLast((each) => each.description === description);
      if (group) group.values.push(line.value);
      else groups.push({ description, values: [line.value], line });
    }
    return groups;
  }

  private classesOf(group: Group): Classes {
    const key = group.values.join('\n');
    let classes = this.classLists.get(key);
    if (!classes) {
      const names = group.values.map((name) => String(name).trim());
      const known = names.flatMap((name) => {
        const objectClass = this.schema.objectClass(name);
        if (!objectClass)
          this.warnOnce(
            group.line,
            `The schema has no class \`${name}\`. It is kept, but slapd would refuse it.`,
          );
        return objectClass ?? [];
      });
      const structural = structuralClassOf(known);
      classes = {
        listed: createAttribute(group.description, names),
        structural:
          structural && createAttribute(this.schema.builtIn('structuralObjectClass'), [structural.name]),
      };
      this.classLists.set(key, classes);
    }
    return classes;
  }
}
