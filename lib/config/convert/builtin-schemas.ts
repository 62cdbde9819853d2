import { builtinSchemaFacts } from '@/lib/ldap/schema/builtin';
import { FACT_KINDS } from '@/lib/ldap/schema/facts';
import { coreTable } from '../catalog/catalog';
import { belongsInSchemaEntry } from '../cn-config/entry-kinds';
import type { Config, Statement } from '../model/types';
import { baseName } from '../source';
import { opaqueWord } from '../syntax/word';
import type { ConversionNote } from './entries';

function definitionsOf(
  { release }: Config,
  { directive: { span } }: Statement,
  schemaName: string,
): Statement[] {
  const facts = builtinSchemaFacts(schemaName, release);
  return FACT_KINDS.flatMap((kind) =>
    (facts?.[kind] ?? []).map((text) => ({
      directive: {
        keyword: opaqueWord(kind, span),
        args: text.split(' ').map((word) => opaqueWord(word, span)),
        rest: opaqueWord(text, span),
        span,
      },
      entry: coreTable(release).keyword(kind),
      database: undefined,
      overlay: undefined,
      schemaName,
    })),
  );
}

/** The comment that a conversion writes above the definitions of one schema. */
export const SCHEMA_HEADING = /^# Schema: (\w[\w.-]*)\s*$/m;

/** In a slapd.conf, a heading names the definitions that follow it without another directive between. */
function withHeadingNames(config: Config): readonly Statement[] {
  if (config.format !== 'slapd.conf') return config.statements;
  const ends = new Map<string, number>();
  let current: { readonly file: string; readonly name: string } | undefined;
  return config.statements.map((statement) => {
    const { file, start, end } = statement.directive.span;
    const above = { file, start: ends.get(file) ?? 0, end: start };
    ends.set(file, end);
    const isDefinition = !!statement.entry && belongsInSchemaEntry(statement.entry);
    const name = isDefinition ? SCHEMA_HEADING.exec(config.textOf(above))?.[1] : undefined;
    if (name) current = { file, name };
    else if (!isDefinition || current?.file !== file) current = undefined;
    return current ? { ...statement, schemaName: current.name } : statement;
  });
}

/**
 * The statements with no includes left: a built-in schema is replaced by its definitions, and a missing file
 * is noted.
 */
export function selfContainedStatements(config: Config, notes: ConversionNote[]): Statement[] {
  const includes = new Map(config.includes.map((include) => [include.directive, include]));
  return withHeadingNames(config).flatMap((statement) => {
    if (statement.entry?.name !== 'include') return statement;
    const { file, builtinSchema } = includes.get(statement.directive) ?? {};
    if (builtinSchema) return definitionsOf(config, statement, builtinSchema);
    const { span, rest } = statement.directive;
    if (!file)
      notes.push({ span, message: `${rest.value.trim()} was not found, so what it holds is left out.` });
    return [];
  });
}

/** A schema is named after its cn=config entry or its heading, or else its file. */
export function schemaNameOf({ schemaName, directive }: Statement): string {
  return (schemaName ?? baseName(directive.span.file).replace(/\.[^.]*$/, ''))
    .replace(/[^\w.-]+/g, '-')
    .replace(/^-*$/, 'local');
}
