import { BUILTIN_SCHEMA_NAMES, addBuiltinSchema } from '@/lib/ldap/schema/builtin';
import {
  MAX_CONFIG_BYTES,
  MAX_CONFIG_LINES,
  countLines,
  MAX_INCLUDES,
  MAX_INCLUDE_DEPTH,
  MB,
} from '../limits';
import { isAtLeast } from '../release';
import { type SourceFile, baseName } from '../source';
import type { Directive, Word } from '../syntax/types';
import type { ConfigBuilder } from './builder';

/** Finds an included file. `includedFrom` is undefined for the main one. */
export type ReadFile = (path: string, includedFrom: string | undefined) => SourceFile | undefined;

function includeBuiltin(builder: ConfigBuilder, directive: Directive, path: Word): boolean {
  const stem = /^(?:cn=\{\d+\})?(.+)\.(?:schema|ldif)$/.exec(baseName(path.value))?.[1] ?? '';
  // Distributions name amavis's schema after their package.
  const name = stem.replace(/^amavisd(-new)?$/, 'amavis');
  if (name === 'ppolicy' && isAtLeast(builder.release, '2.5')) {
    const message = `OpenLDAP ${builder.release} no longer ships ${baseName(path.value)}: the ppolicy module brings its own schema.`;
    builder.warn('missing-include', path.span, message);
    builder.includes.push({ directive });
    builder.addSchemaOf('ppolicy');
    return true;
  }
  if (!BUILTIN_SCHEMA_NAMES.includes(name)) return false;
  builder.includes.push({ directive, builtinSchema: name });
  const [problem] = addBuiltinSchema(builder.schema, name);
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
