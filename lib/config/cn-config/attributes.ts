// Reads the attributes of one cn=config entry, in slapd's order.
import { type KeywordTable, attributeNames, catalogOrder } from '../catalog/catalog';
import type { CatalogEntry } from '../catalog/types';
import { MAX_ENTRY_VALUES } from '../limits';
import { applyDirective } from '../loading/apply';
import type { ConfigBuilder, OpenOverlay } from '../loading/builder';
import { reportUnknownKeyword } from '../loading/unknown';
import { checkClasses, checkNamingValue, checkText, ownClasses } from './entry-checks';
import type { LdifNode } from './tree';
import { type AttributeValue, indexOf, readAttributeValue, toDirective, withoutIndex } from './values';

/** Naming and operational attributes, and those that slapd sets itself. */
export const NOT_A_SETTING =
  /^(cn|objectClass|structuralObjectClass|entry(UUID|CSN|DN)|contextCSN|(creators|modifiers)Name|(create|modify)Timestamp|subschemaSubentry|hasSubordinates|olc(Database|Overlay|Backend|(Async)?MetaSub|ConfigFile|ConfigDir))$/i;

export interface EntryScope {
  readonly tables: readonly KeywordTable[];
  /** Which of the core's directives this kind of entry may hold. */
  readonly allows?: (entry: CatalogEntry) => boolean;
  readonly overlay?: OpenOverlay;
  readonly schemaName?: string;
  /** Its backend or overlay is unknown, so its object classes must be kept as statements too. */
  readonly hasUnknownOwner?: boolean;
}

function groupByAttribute(
  values: readonly AttributeValue[],
  scope: EntryScope,
): [CatalogEntry | undefined, AttributeValue[]][] {
  const groups = new Map<CatalogEntry | undefined, AttributeValue[]>();
  for (const value of values) {
    const type = value.name.value.replace(/;.*/, '');
    const entry = scope.tables
      .map((table) => table.attribute(type))
      .find((found) => found && (found.owner.kind !== 'core' || scope.allows?.(found)));
    const group = groups.get(entry) ?? [];
    groups.set(entry, group);
    group.push(value);
  }
  const rank = (entry?: CatalogEntry): number => (entry?.opensTarget ? -1 : catalogOrder(entry));
  return [...groups].sort(([a], [b]) => rank(a) - rank(b));
}

function inOrder(builder: ConfigBuilder, values: readonly AttributeValue[]): AttributeValue[] {
  const inconsistent = values.find(
    (value) => (indexOf(value) === undefined) !== (values[0] && indexOf(values[0]) === undefined),
  );
  if (inconsistent && !builder.isModification)
    builder.error(
      'invalid-ldif',
      inconsistent.value.span,
      `Either all values of ${inconsistent.name.value} begin with {n}, or none does.`,
    );
  return (inconsistent ? values : values.toSorted((a, b) => (indexOf(a) ?? 0) - (indexOf(b) ?? 0))).map(
    withoutIndex,
  );
}

/** slapd checks a value against its attribute's syntax before it reads it as a directive. */
function hasValidSyntax(
  builder: ConfigBuilder,
  { name, value }: AttributeValue,
  entry: CatalogEntry,
  isRepeat: boolean,
): boolean {
  const type = builder.schema.attributeType(name.value);
  if (isRepeat && type?.singleValue) {
    builder.error('duplicate-definition', name.span, `${name.value} takes only one value.`);
  } else if (entry.form === 'boolean' && !/^(TRUE|FALSE)$/.test(value.value)) {
    const meant = /^(on|true|yes)$/i.test(value.value) ? 'TRUE' : 'FALSE';
    builder.error('invalid-value', value.span, 'Expected TRUE or FALSE, in capitals.', [
      { title: `Change to ${meant}`, safe: false, edits: [{ span: value.span, text: meant }] },
    ]);
  } else if (
    entry.form === 'integer' &&
    /^\d/.test(value.value) &&
    type?.syntax.validate(value.value, builder.schema) === false
  ) {
    builder.error('invalid-value', value.span, 'Expected a decimal number.');
  } else return true;
  return false;
}

function readValues(
  builder: ConfigBuilder,
  entry: CatalogEntry,
  values: readonly AttributeValue[],
  scope: EntryScope,
): void {
  const isOrdered =
    builder.schema.attributeType(entry.attribute ?? '')?.ordered ?? entry.repeats === 'ordered';
  for (const [index, value] of (isOrdered ? inOrder(builder, values) : values).entries()) {
    const directive = toDirective(value, entry.form);
    // Several directives may share an attribute, and the value's first word says which it is.
    const named =
      entry.form === 'keyword'
        ? scope.tables.map((table) => table.keyword(directive.keyword.value)).find(Boolean)
        : undefined;
    const isUnreadable = !hasValidSyntax(builder, value, entry, index > 0);
    const resolved = {
      entry: named?.attribute === entry.attribute && named ? named : entry,
      overlay: scope.overlay,
    };
    applyDirective(builder, directive, resolved, { schemaName: scope.schemaName, isUnreadable });
  }
}

function keepAsAttribute(builder: ConfigBuilder, value: AttributeValue): void {
  const { database, overlay, statements } = builder;
  statements.push({
    directive: toDirective(value, 'whole'),
    entry: undefined,
    database,
    overlay,
    isAttribute: true,
  });
}

export function readAttributes(builder: ConfigBuilder, node: LdifNode, scope: EntryScope): void {
  const { record } = node;
  if (!record || builder.hasGivenUp) return;
  if (record.lines.length > MAX_ENTRY_VALUES)
    return builder.giveUp(record.span, `This entry has more than ${MAX_ENTRY_VALUES} values`);
  const values = record.lines.map((line) => readAttributeValue(record.file, line));
  const groups = groupByAttribute(
    values.filter(({ name }) => !NOT_A_SETTING.test(name.value)),
    scope,
  );
  checkText(builder, values);
  checkNamingValue(builder, node, values);
  if (scope.hasUnknownOwner) for (const value of ownClasses(values)) keepAsAttribute(builder, value);
  else checkClasses(builder, values, groups.find(([entry]) => entry && entry.owner.kind !== 'core')?.[1][0]);
  for (const [entry, group] of groups) {
    if (entry) readValues(builder, entry, group, scope);
    else {
      const candidates = scope.tables.flatMap(({ entries }) => entries.flatMap(attributeNames));
      for (const value of group) {
        reportUnknownKeyword(
          builder,
          value.name,
          builder.suggests
            ? candidates.filter((name) => name.toLowerCase() !== value.name.value.toLowerCase())
            : [],
        );
        keepAsAttribute(builder, value);
      }
    }
  }
}
