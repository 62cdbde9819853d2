import type { Location } from 'vscode-languageserver-types';
import type { DirectiveName } from '@/lib/config/catalog/names';
import { sourceFromText } from '@/lib/config/source';
import type { Span } from '@/lib/config/syntax/types';
import { builtinSchemaFacts, findDefiners } from '@/lib/ldap/schema/builtin';
import { FACT_KINDS } from '@/lib/ldap/schema/facts';
import { Document } from './analysis';
import { nameAt, statementAt } from './cursor';
import { definedNames, schemaElementAt } from './schema-names';

export interface Definition extends Location {
  /** Given for a built-in schema, which is no file of the workspace. */
  readonly builtinText?: string;
}

const TOP = { start: 0, end: 0 };

function builtinDocument(from: Document, name: string): Document {
  const facts = builtinSchemaFacts(name, from.config.release);
  const definitions = FACT_KINDS.flatMap((keyword) =>
    (facts?.[keyword] ?? []).map(
      (text) => `${keyword} ${text.replace(/ (?=(?:SUP|EQUALITY|SUBSTR|SYNTAX|MUST|MAY) )/g, '\n  ')}\n`,
    ),
  );
  const text = [
    `# The console's built-in copy of ${name}.schema, without descriptions.\n`,
    ...definitions,
  ].join('\n');
  return new Document(from.analysis, sourceFromText(`(built in)/${name}.schema`, text));
}

function inBuiltin(document: Document, span: Pick<Span, 'start' | 'end'>): Definition {
  return { uri: document.file.path, range: document.rangeOf(span), builtinText: document.file.text };
}

function findName(
  statements: Document['statements'],
  keyword: DirectiveName,
  wanted: string,
): Span | undefined {
  for (const { entry, directive } of statements) {
    if (entry?.name !== keyword) continue;
    const found = definedNames(directive.rest.value).find(({ name }) => name === wanted);
    if (found) return directive.rest.spanOf(found.index, found.index + wanted.length);
  }
  return undefined;
}

function defineSchemaName(document: Document, offset: number): Definition | undefined {
  const element = schemaElementAt(document, offset);
  if (!element) return undefined;
  const keyword = 'syntax' in element ? 'attributetype' : 'objectclass';
  const own = findName(document.config.statements, keyword, element.name);
  if (own) return document.analysis.locationOf(own);
  const { schemas } = findDefiners(element.name, document.config.release);
  const included = document.config.includes.find(({ builtinSchema }) =>
    schemas.includes(builtinSchema ?? ''),
  );
  if (!included?.builtinSchema) return undefined;
  const builtin = builtinDocument(document, included.builtinSchema);
  return inBuiltin(builtin, findName(builtin.statements, keyword, element.name) ?? TOP);
}

function defineOidMacro(document: Document, offset: number): Definition | undefined {
  const wanted = nameAt(document, offset).name.toLowerCase();
  const macro = document.config.statements
    .map(({ entry, directive }) => (entry?.name === 'objectidentifier' ? directive.args[0] : undefined))
    .find((word) => word?.value.toLowerCase() === wanted);
  return macro && document.analysis.locationOf(macro.span);
}

/** Where an included file, an attribute, a class or an OID macro is defined. */
export function findDefinition(document: Document, offset: number): Definition | undefined {
  const { directive } = statementAt(document, offset) ?? {};
  if (!directive) return undefined;
  const include = document.config.includes.find((each) => each.directive === directive);
  if (include?.builtinSchema) return inBuiltin(builtinDocument(document, include.builtinSchema), TOP);
  if (include?.file) return document.analysis.locationOf({ file: include.file, ...TOP });
  return defineSchemaName(document, offset) ?? defineOidMacro(document, offset);
}
