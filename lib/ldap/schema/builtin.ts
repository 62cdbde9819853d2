// Loads what a release of slapd ships into a schema. Where no release is given, it is the newest that has facts.
import { parseDefinition, type Definition, type DefinitionKind } from './definition';
import {
  type FactGroup,
  NEWEST_TESTED_RELEASE,
  type SchemaFacts,
  type SlapdRelease,
  factsOf,
  namesOfGroup,
  nearestTestedRelease,
} from './facts';
import { Schema } from './schema';
import type { SchemaProblem } from './types';

/** The schema files that any release of OpenLDAP, or amavis, ships, without their extension. */
export const BUILTIN_SCHEMA_NAMES: readonly string[] = namesOfGroup('files');

const NAMED_KINDS = ['attributetype', 'objectclass'] as const;
const parsedDefinitions = new Map<string, Definition>();
const namesOfTables = new Map<SchemaFacts, Set<string>>();

function parsedOnce(text: string, kind: DefinitionKind): Definition {
  let definition = parsedDefinitions.get(text);
  if (!definition) parsedDefinitions.set(text, (definition = parseDefinition(text, kind)));
  return definition;
}

function addFacts(schema: Schema, table: SchemaFacts, group: FactGroup): SchemaProblem[] {
  const problems = table.objectidentifier.flatMap((macro) => {
    const [name = '', oid = ''] = macro.split(' ');
    return schema.addObjectIdentifier(name, oid);
  });
  const addAll = (kind: DefinitionKind, texts: readonly string[]): void => {
    for (const text of texts) problems.push(...schema.add(kind, parsedOnce(text, kind), group !== 'files'));
  };
  if (group !== 'system') addAll('ldapsyntax', table.ldapsyntax);
  addAll('attributetype', table.attributetype);
  addAll('objectclass', table.objectclass);
  return problems;
}

/**
 * The OIDs of the syntaxes that this release lacks. Syntaxes are implemented in code, so the facts list only their
 * OIDs.
 */
function syntaxesNewerThan({ ldapsyntax }: SchemaFacts): string[] {
  const newest = factsOf('system', NEWEST_TESTED_RELEASE).get('slapd')?.ldapsyntax ?? [];
  return newest.filter((oid) => !ldapsyntax.includes(oid));
}

const ORIGINS: Readonly<Record<FactGroup, (name: string) => string>> = {
  system: () => 'by slapd itself',
  files: (name) => `in the schema ${name}`,
  modules: (name) => `by the module ${name}`,
  databases: (name) => `by the ${name} backend`,
};

function addShipped(
  schema: Schema,
  group: FactGroup,
  name: string,
  release: SlapdRelease,
): readonly SchemaProblem[] {
  const table = factsOf(group, release).get(name);
  if (!table || table.attributetype.length + table.objectclass.length === 0) return [];
  const tested = nearestTestedRelease(release);
  return schema.addShipped(`${group} ${name} ${tested}`, () => {
    if (group === 'system') schema.limitTo(tested, syntaxesNewerThan(table));
    schema.origin = ORIGINS[group](name);
    const problems = addFacts(schema, table, group);
    schema.origin = undefined;
    return problems;
  });
}

/** What slapd knows before it reads any file, the pseudo-attributes `entry` and `children` included. */
export function createSchema(release = NEWEST_TESTED_RELEASE): Schema {
  const schema = new Schema();
  addShipped(schema, 'system', 'slapd', release);
  return schema;
}

/** Undefined if the release does not ship that file. */
export function builtinSchemaFacts(name: string, release = NEWEST_TESTED_RELEASE): SchemaFacts | undefined {
  return factsOf('files', release).get(name);
}

/**
 * Loads one shipped schema, and not those that it needs: as in slapd, they are missing names then.
 * The offsets of the problems mean nothing to the caller.
 */
export function addBuiltinSchema(
  schema: Schema,
  name: string,
  release = NEWEST_TESTED_RELEASE,
): readonly SchemaProblem[] {
  if (!builtinSchemaFacts(name, release)) throw new Error(`OpenLDAP ${release} ships no schema \`${name}\`.`);
  return addShipped(schema, 'files', name, release);
}

/** Adds what a module registers, if anything. Modules share definitions, so those already there are kept. */
export function addModuleSchema(schema: Schema, name: string, release = NEWEST_TESTED_RELEASE): void {
  addShipped(schema, 'modules', name, release);
}

/** Adds the counters that a type of database registers, if the modules that they need are there. */
export function addDatabaseSchema(
  schema: Schema,
  type: string,
  release: SlapdRelease,
  modules: ReadonlySet<string>,
): void {
  const needs = factsOf('databases', release).get(type)?.needs;
  if (needs?.every((module) => modules.has(module))) addShipped(schema, 'databases', type, release);
}

/** A release's operational schema, and these built-in ones with all that they need. */
export function schemaOfRelease(release: SlapdRelease, ...names: string[]): Schema {
  const schema = createSchema(release);
  const all = new Set(names.flatMap((name) => [...(builtinSchemaFacts(name, release)?.needs ?? []), name]));
  for (const name of all) addBuiltinSchema(schema, name, release);
  return schema;
}

export function schemaWith(...names: string[]): Schema {
  return schemaOfRelease(NEWEST_TESTED_RELEASE, ...names);
}

function namesOf(definition: Definition): string[] {
  return definition.fields.get('NAME')?.values.map(({ text }) => text) ?? [];
}

function namesIn(table: SchemaFacts): Set<string> {
  let names = namesOfTables.get(table);
  if (!names) {
    const all = NAMED_KINDS.flatMap((kind) => table[kind].flatMap((text) => namesOf(parsedOnce(text, kind))));
    namesOfTables.set(table, (names = new Set(all.map((name) => name.toLowerCase()))));
  }
  return names;
}

export interface SchemaConflict {
  /** The name in the module's definition. */
  readonly name: string;
  readonly hasSameOid: boolean;
}

/** The attributes and classes of a module whose name or OID is taken in this schema. */
export function conflictsWithModule(schema: Schema, module: string, release: SlapdRelease): SchemaConflict[] {
  const table = factsOf('modules', release).get(module);
  return NAMED_KINDS.flatMap((kind) =>
    (table?.[kind] ?? []).flatMap((text) => {
      const definition = parsedOnce(text, kind);
      const names = namesOf(definition);
      const oid = schema.expandOid(definition.oid?.text ?? '') ?? '';
      const holder = [oid, ...names]
        .map((key) => (kind === 'attributetype' ? schema.attributeType(key) : schema.objectClass(key)))
        .find(Boolean);
      return holder ? { name: names[0] ?? oid, hasSameOid: holder.oid === oid } : [];
    }),
  );
}

/** The built-in schemas, modules and types of database that define an attribute or class, for advice. */
export function findDefiners(
  name: string,
  release = NEWEST_TESTED_RELEASE,
): Record<'schemas' | 'modules' | 'databases', string[]> {
  const wanted = name.toLowerCase();
  const definers = (group: FactGroup): string[] =>
    [...factsOf(group, release)]
      .filter(([, table]) => namesIn(table).has(wanted))
      .map(([definer]) => definer);
  return { schemas: definers('files'), modules: definers('modules'), databases: definers('databases') };
}
