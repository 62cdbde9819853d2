// Reads a piece against the schemas that its server most likely has.
import {
  addDatabaseSchema,
  addModuleSchema,
  builtinSchemaFacts,
  findDefiners,
  schemaOfRelease,
} from '@/lib/ldap/schema/builtin';
import { parseDefinition } from '@/lib/ldap/schema/definition';
import { factsOf } from '@/lib/ldap/schema/facts';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { ConfigBuilder, KnownSchema } from '../loading/builder';
import type { Release } from '../release';
import { keepWhatHoldsAnywhere } from './any-server';

const STANDARD_SCHEMAS = ['core', 'cosine', 'nis', 'inetorgperson'];
/** It has hundreds of common words as names, so assuming it would hide typing errors. */
const NEVER_ASSUMED = 'msuser';

interface Assumptions {
  readonly schemas: readonly string[];
  readonly modules: readonly string[];
  readonly databases: readonly string[];
}

const NOTHING: Assumptions = { schemas: [], modules: [], databases: [] };

function schemaOf({ schemas, modules, databases }: Assumptions, release: Release): KnownSchema {
  const schema = schemaOfRelease(release, ...schemas);
  const schemaModules = new Set(modules);
  for (const module of schemaModules) addModuleSchema(schema, module, release);
  for (const type of databases) addDatabaseSchema(schema, type, release, schemaModules);
  return { schema, schemaModules };
}

/** Whether the piece defines most of a shipped schema, as a copy of it does, or rfc2307bis of nis. */
function replaces(own: Schema, name: string, release: Release): boolean {
  const types = builtinSchemaFacts(name, release)?.attributetype ?? [];
  const taken = types.filter((text) =>
    parseDefinition(text, 'attributetype')
      .fields.get('NAME')
      ?.values.some((token) => own.attributeType(token.text)),
  );
  return taken.length * 2 > types.length;
}

function unknownNames(builders: readonly ConfigBuilder[]): Set<string> {
  return new Set(
    builders.flatMap((builder) =>
      builder.diagnostics
        .filter(({ code }) => code === 'unknown-attribute' || code === 'unknown-class')
        .map(({ span }) => builder.nameAt(span)),
    ),
  );
}

/** Adds the shipped schema, module or type of database that defines each name. */
function withDefiners(
  standard: readonly string[],
  names: Iterable<string>,
  release: Release,
  isUsable: (schema: string) => boolean,
): Assumptions {
  const [schemas, modules, databases] = [new Set(standard), new Set<string>(), new Set<string>()];
  for (const name of names) {
    const definers = findDefiners(name, release);
    const [module] = definers.modules.toSorted(
      (a, b) => Number(b === name.toLowerCase()) - Number(a === name.toLowerCase()),
    );
    const schema = definers.schemas.find((each) => each !== NEVER_ASSUMED && isUsable(each));
    const [type] = definers.databases;
    if (module) modules.add(module);
    else if (schema) schemas.add(schema);
    else if (type) {
      databases.add(type);
      for (const needed of factsOf('databases', release).get(type)?.needs ?? []) modules.add(needed);
    }
  }
  return { schemas: [...schemas], modules: [...modules], databases: [...databases] };
}

/**
 * Reads a piece whose server is not known. `read` may be called several times, and returns one builder for each
 * part that is judged by itself. Errors remain only for what every server refuses.
 */
export function readAlone(
  release: Release,
  read: (known: KnownSchema) => readonly ConfigBuilder[],
): readonly ConfigBuilder[] {
  let assumed: Assumptions = { ...NOTHING, schemas: STANDARD_SCHEMAS };
  const readAssuming = (assumptions: Assumptions): readonly ConfigBuilder[] =>
    read(schemaOf(assumptions, release));
  let builders = readAssuming(assumed);
  const hasClash = builders.some(({ diagnostics }) =>
    diagnostics.some(({ code }) => code === 'duplicate-definition'),
  );
  const bare = hasClash ? readAssuming(NOTHING) : undefined;
  const own = bare?.at(-1)?.schema;
  const isUsable = (name: string): boolean =>
    !own ||
    ![name, ...(builtinSchemaFacts(name, release)?.needs ?? [])].some((each) => replaces(own, each, release));
  const standard = STANDARD_SCHEMAS.filter(isUsable);
  if (standard.length < STANDARD_SCHEMAS.length) builders = readAssuming({ ...NOTHING, schemas: standard });
  assumed = withDefiners(standard, unknownNames(builders), release, isUsable);
  if (assumed.schemas.length > standard.length || assumed.modules.length + assumed.databases.length > 0)
    builders = readAssuming(assumed);
  for (const [index, builder] of builders.entries()) {
    builder.assumedSchemas = [...assumed.schemas, ...assumed.modules];
    keepWhatHoldsAnywhere(builder, bare?.[index]);
  }
  return builders;
}
