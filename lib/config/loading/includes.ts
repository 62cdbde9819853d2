import { BUILTIN_SCHEMA_NAMES, addBuiltinSchema, builtinSchemaFacts } from '@/lib/ldap/schema/builtin';
import { KNOWN_MODULES } from '../catalog/modules';
import {
  MAX_CONFIG_BYTES,
  MAX_CONFIG_LINES,
  countLines,
  MAX_INCLUDES,
  MAX_INCLUDE_DEPTH,
  MB,
} from '../limits';
import { type SourceFile, baseName } from '../source';
import type { Directive, Word } from '../syntax/types';
import type { ConfigBuilder } from './builder';

/** Finds an included file. `includedFrom` is undefined for the main one. */
export type ReadFile = (path: string, includedFrom: string | undefined) => SourceFile | undefined;

/** For a schema file that only other releases ship. If a module has the same name, it provides the definitions. */
function includeUnshipped(builder: ConfigBuilder, directive: Directive, path: Word, name: string): void {
  const [release, file] = [`OpenLDAP ${builder.release}`, baseName(path.value)];
  const hasMoved = KNOWN_MODULES.has(name);
  const message = hasMoved
    ? `${release} no longer ships ${file}: the ${name} module brings its own schema.`
    : `${release} does not ship ${file}, so what it defines is not checked.`;
  builder.warn('missing-include', path.span, message);
  builder.includes.push({ directive });
  if (hasMoved) builder.addSchemaOf(name);
  else builder.isIncomplete = true;
}

function includeBuiltin(builder: ConfigBuilder, directive: Directive, path: Word): boolean {
  const stem = /^(?:cn=\{\d+\})?(.+)\.(?:schema|ldif)$/.exec(baseName(path.value))?.[1] ?? '';
  // Distributions name amavis's schema after their package.
  const name = stem.replace(/^amavisd(-new)?$/, 'amavis');
  if (!BUILTIN_SCHEMA_NAMES.includes(name)) return false;
  if (!builtinSchemaFacts(name, builder.release)) {
    includeUnshipped(builder, directive, path, name);
    return true;
  }
  builder.includes.push({ directive, builtinSchema: name });
  const [problem] = addBuiltinSchema(builder.schema, name, builder.release);
  const report = problem?.kind === 'unknown-name' ? builder.unknownName : builder.error;
  const code = problem?.kind === 'duplicate' ? 'duplicate-definition' : 'invalid-schema';
  if (problem)
    report(code, path.span, `The ${name} schema cannot be loaded at this point. ${problem.message}`);
  return true;
}

function passedLimit(
  { includes, includedLength, includedLines }: ConfigBuilder,
  depth: number,
): string | false {
  if (depth > MAX_INCLUDE_DEPTH) return `nest more than ${MAX_INCLUDE_DEPTH} deep`;
  if (includes.length >= MAX_INCLUDES) return `number more than ${MAX_INCLUDES}`;
  if (includedLines > MAX_CONFIG_LINES) return `add up to more than ${MAX_CONFIG_LINES} lines`;
  return includedLength > MAX_CONFIG_BYTES && `add up to more than ${MAX_CONFIG_BYTES / MB} MB`;
}

/** The file that an include leads to, if it is to be read now. `open` lists the files being read. */
export function followInclude(
  builder: ConfigBuilder,
  directive: Directive,
  path: Word,
  read: ReadFile,
  open: readonly string[],
): SourceFile | undefined {
  if (builder.hasGivenUp) return undefined;
  const file = read(path.value, directive.span.file);
  if (!file) {
    if (includeBuiltin(builder, directive, path)) return undefined;
    builder.includes.push({ directive });
    builder.isIncomplete = true;
    builder.warn(
      'missing-include',
      path.span,
      `${path.value} was not found, so what it defines is not checked.`,
    );
    return undefined;
  }
  if (open.includes(file.path)) {
    builder.error(
      'include-loop',
      path.span,
      `${baseName(file.path)} includes itself: ${[...open, file.path].map(baseName).join(' → ')}.`,
    );
    return undefined;
  }
  builder.includedLength += file.text.length;
  builder.includedLines += countLines(file.text);
  const limit = passedLimit(builder, open.length);
  if (limit) {
    builder.giveUp(path.span, `Includes ${limit}`);
    return undefined;
  }
  builder.includes.push({ directive, file: file.path });
  return builder.files.get(file.path) ?? file;
}
