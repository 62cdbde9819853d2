import { builtinSchemaFacts } from '@/lib/ldap/schema/builtin';
import { FACT_KINDS } from '@/lib/ldap/schema/facts';
import { coreTable } from '../catalog/catalog';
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

/**
 * The statements with no includes left: a built-in schema is replaced by its definitions, and a missing file
 * is noted.
 */
export function selfContainedStatements(config: Config, notes: ConversionNote[]): Statement[] {
  const includes = new Map(config.includes.map((include) => [include.directive, include]));
  return config.statements.flatMap((statement) => {
    if (statement.entry?.name !== 'include') return statement;
    const { file, builtinSchema } = includes.get(statement.directive) ?? {};
    if (builtinSchema) return definitionsOf(config, statement, builtinSchema);
    const { span, rest } = statement.directive;
    if (!file)
      notes.push({ span, message: `${rest.value.trim()} was not found, so what it holds is left out.` });
    return [];
  });
}

/** A schema is named after its cn=config entry, or else its file. */
export function schemaNameOf({ schemaName, directive }: Statement): string {
  return (schemaName ?? baseName(directive.span.file).replace(/\.[^.]*$/, ''))
    .replace(/[^\w.-]+/g, '-')
    .replace(/^-*$/, 'local');
}
