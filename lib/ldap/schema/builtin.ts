import facts from './builtin-facts.json';
import { parseDefinition, type Definition, type DefinitionKind } from './definition';
import { Schema } from './schema';
import type { SchemaProblem } from './types';

/** Definitions as text, in the order in which they load. `scripts/schema-facts.ts` makes the table. */
export interface SchemaFacts {
  /** The built-in schemas that must be loaded first, in order. */
  readonly needs: readonly string[];
  /** Each is `name oid`. */
  readonly objectidentifier: readonly string[];
  readonly ldapsyntax: readonly string[];
  readonly attributetype: readonly string[];
  readonly objectclass: readonly string[];
}

const FILES = new Map<string, SchemaFacts>(Object.entries(facts.files));
const MODULES = new Map<string, SchemaFacts>(Object.entries(facts.modules));

/** The schema files that OpenLDAP and amavis ship, without their extension. `ppolicy` is that of 2.4. */
export const BUILTIN_SCHEMA_NAMES: readonly string[] = [...FILES.keys()];
/** Modules that register schema, such as `memberof` and `back_mdb`. `ppolicy-2.4` leaves out what that release's schema file holds. */
export const MODULE_SCHEMA_NAMES: readonly string[] = [...MODULES.keys()];

const parsedDefinitions = new Map<string, Definition>();
const namesOfTables = new Map<SchemaFacts, Set<string>>();

function parsedOnce(text: string, kind: DefinitionKind): Definition {
  let definition = parsedDefinitions.get(text);
  if (!definition) parsedDefinitions.set(text, (definition = parseDefinition(text, kind)));
  return definition;
}

function addFacts(schema: Schema, table: SchemaFacts, isSystem: boolean): SchemaProblem[] {
  const problems = table.objectidentifier.flatMap((macro) => {
    const [name = '', oid = ''] = macro.split(' ');
    return schema.addObjectIdentifier(name, oid);
  });
  for (const kind of ['ldapsyntax', 'attributetype', 'objectclass'] as const) {
    for (const text of table[kind]) problems.push(...schema.add(kind, parsedOnce(text, kind), isSystem));
  }
  return problems;
}

/** What slapd knows before it reads any file, the pseudo-attributes `entry` and `children` included. */
export function createSchema(): Schema {
  const schema = new Schema();
  schema.addShipped('system', () => addFacts(schema, facts.system, true));
  return schema;
}

export function builtinSchemaFacts(name: string): SchemaFacts | undefined {
  return FILES.get(name);
}

/**
 * Loads one shipped schema, and not those that it needs: as in slapd, they are missing names then.
 * The offsets of the problems mean nothing to the caller.
 */
export function addBuiltinSchema(schema: Schema, name: string): readonly SchemaProblem[] {
  const table = FILES.get(name);
  if (!table) throw new Error(`There is no built-in schema \`${name}\`.`);
  return schema.addShipped(`${name}.schema`, () => addFacts(schema, table, false));
}

/** Adds what a module registers, if anything. Modules share definitions, so those already there are kept. */
export function addModuleSchema(schema: Schema, name: string): void {
  const table = MODULES.get(name);
  if (table) schema.addShipped(`${name}.la`, () => addFacts(schema, table, true));
}

/** The operational schema, and these built-in ones with all that they need. */
export function schemaWith(...names: string[]): Schema {
  const schema = createSchema();
  const all = new Set(names.flatMap((name) => [...(FILES.get(name)?.needs ?? []), name]));
  for (const name of all) addBuiltinSchema(schema, name);
  return schema;
}

function namesIn(table: SchemaFacts): Set<string> {
  let names = namesOfTables.get(table);
  if (!names) {
    const tokens = (['attributetype', 'objectclass'] as const).flatMap((kind) =>
      table[kind].flatMap((text) => parsedOnce(text, kind).fields.get('NAME')?.values ?? []),
    );
    namesOfTables.set(table, (names = new Set(tokens.map(({ text }) => text.toLowerCase()))));
  }
  return names;
}

/** The built-in schemas and modules that define an attribute or class, for "include this" advice. */
export function findDefiners(name: string): { schemas: string[]; modules: string[] } {
  const wanted = name.toLowerCase();
  const definers = (tables: Map<string, SchemaFacts>): string[] =>
    [...tables].filter(([, table]) => namesIn(table).has(wanted)).map(([definer]) => definer);
  return { schemas: definers(FILES), modules: definers(MODULES) };
}
