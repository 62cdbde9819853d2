// A schema by itself, as the entry that ldapadd takes.
import { belongsInSchemaEntry } from '../cn-config/entry-kinds';
import type { Config } from '../model/types';
import { attributeValuesOf } from './attribute-values';
import { schemaNameOf, selfContainedStatements } from './builtin-schemas';
import { type CnConfigEntry, CnConfigEntryBuilder, type ConversionNote } from './entries';

/** Whether a piece holds schemas and nothing else, in either format. */
export function isSchemaAlone({ piece, statements }: Config): boolean {
  if (piece === 'schema') return true;
  return !!piece && statements.length > 0 && statements.every(({ schemaName }) => schemaName !== undefined);
}

/** Neither entries nor values are numbered, since their place depends on what the server has already. */
export function toSchemaEntries(
  config: Config,
  name?: string,
): { entries: CnConfigEntry[]; notes: ConversionNote[] } {
  const notes: ConversionNote[] = [];
  const drafts = new Map<string, CnConfigEntryBuilder>();
  for (const statement of selfContainedStatements(config, notes)) {
    const { entry, directive } = statement;
    const values = entry && belongsInSchemaEntry(entry) && attributeValuesOf(statement, entry);
    if (!entry?.attribute || !values) {
      const message = `A schema entry cannot hold ${directive.keyword.value}, so it is left out.`;
      const advice = entry?.attribute ? ` Add it to the entry cn=config, as ${entry.attribute}.` : '';
      notes.push({ span: directive.span, message: message + advice });
      continue;
    }
    const own = name ?? schemaNameOf(statement);
    const draft = drafts.get(own) ?? new CnConfigEntryBuilder('cn', own, ['olcSchemaConfig']);
    drafts.set(own, draft);
    for (const value of values) draft.add(entry.attribute, value);
  }
  return { entries: [...drafts.values()].flatMap((draft) => draft.toEntries('cn=schema,cn=config')), notes };
}
