import { CompletionItemKind, type CompletionItem, type Range } from 'vscode-languageserver-types';
import type { CompletionHint } from '@/lib/config/grammar';
import type { Statement } from '@/lib/config/model/types';
import { factsOf } from '@/lib/ldap/schema/facts';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { Document } from '../analysis';
import { argumentAt } from '../argument';
import { SUGGEST_AGAIN } from '../commands';
import { lineStartOf, nameAt, statementAt } from '../cursor';
import { meaningOf } from '../help/glossary';
import { isDefinition } from '../schema-names';
import { completeDn, type DnSource } from './complete-dn';
import { completeKeyword } from './complete-keyword';

const DEFINITION_WORDS: Record<string, string> = {
  attributetype: 'NAME DESC SUP EQUALITY ORDERING SUBSTR SYNTAX SINGLE-VALUE',
  objectclass: 'NAME DESC SUP STRUCTURAL AUXILIARY ABSTRACT MUST MAY',
  ditcontentrule: 'NAME DESC AUX MUST MAY NOT',
};

/** A schema definition is read as one text and not as arguments, so its grammar cannot say what comes next. */
function expectsInDefinition(
  kind: string,
  before: readonly string[],
  typed: string,
  schema: Schema,
): CompletionHint {
  const offset = typed.search(/[^($]*$/);
  const text = `${before.join(' ')} ${typed.slice(0, offset)}`;
  const clause = /\b([A-Z]+)\s*(?:\((?:[^()]*\$)?\s*)?$/.exec(text)?.[1] ?? '';
  if (text.split("'").length % 2 === 0 || typed.includes("'") || ['NAME', 'DESC'].includes(clause)) return {};
  if (clause === 'AUX' || (clause === 'SUP' && kind === 'objectclass')) return { names: ['class'], offset };
  if (['SUP', 'MUST', 'MAY', 'NOT'].includes(clause)) return { names: ['attribute'], offset };
  if (clause === 'SYNTAX') return { words: schema.syntaxes.map(({ oid }) => oid) };
  const usage = new Map([
    ['EQUALITY', 'equality'],
    ['ORDERING', 'ordering'],
    ['SUBSTR', 'substrings'],
  ]).get(clause);
  if (!usage) return { words: DEFINITION_WORDS[kind]?.split(' ') };
  return { words: schema.matchingRules.filter((rule) => rule.usage === usage).map(({ name }) => name) };
}

function expectationAt(
  document: Document,
  statement: Statement,
  before: string[],
  typed: string,
): CompletionHint {
  const { entry } = statement;
  if (!entry) return {};
  if (isDefinition(statement)) return expectsInDefinition(entry.name, before, typed, document.config.schema);
  if (entry.name !== 'include') return entry.grammar.expects?.(before, typed) ?? {};
  const own = document.analysis.paths.filter((path) => path !== document.file.path);
  const shipped = [...factsOf('files', document.config.release).keys()];
  return {
    words: before.length > 0 ? [] : [...own, ...shipped.map((name) => `/etc/ldap/schema/${name}.schema`)],
  };
}

function schemaItems(
  schema: Schema,
  names: NonNullable<CompletionHint['names']>,
  range: Range,
): CompletionItem[] {
  const item = (label: string, kind: CompletionItemKind, detail: string): CompletionItem => ({
    label,
    kind,
    detail,
    textEdit: { range, newText: label },
  });
  const attributes = names.includes('attribute') ? schema.attributeTypes : [];
  const classes = names.includes('class') ? schema.objectClasses : [];
  return [
    ...attributes.map((type) => item(type.name, CompletionItemKind.Field, type.syntax.name)),
    ...classes.map(({ name, kind }) => item(name, CompletionItemKind.Class, `${kind} class`)),
    // cn=config's own schema is large, and seldom meant.
  ].map((each) => ({ ...each, sortText: `${each.label.startsWith('olc') ? 2 : 1}${each.label}` }));
}

async function completeArgument(
  document: Document,
  statement: Statement,
  offset: number,
  findDns: DnSource,
): Promise<CompletionItem[]> {
  const { schema, release } = document.config;
  const { before, word, typed } = argumentAt(statement, offset);
  // After a closing quote the word is finished, and Enter must not swap it for another.
  if (word && /^[^"]*("[^"]*")+$/.test(document.file.text.slice(word.span.start, offset))) return [];
  const {
    words = [],
    isIn,
    names = [],
    offset: kept = 0,
  } = expectationAt(document, statement, before, typed);
  const start = word && kept < typed.length ? word.spanOf(kept, kept + 1).start : offset;
  // A folded value cannot be replaced from here.
  if (start < lineStartOf(document.file.text, offset)) return [];
  const range = document.rangeOf({ start, end: nameAt(document, offset).end });
  const known = words.filter((label) => isIn?.(label, release) ?? true);
  const wordItems = known.map((label, index): CompletionItem => ({
    label,
    kind: label.endsWith('=') ? CompletionItemKind.Property : CompletionItemKind.EnumMember,
    detail:
      schema.syntax(label)?.name ?? meaningOf(statement.entry?.name, /\w+(?==?$)/.exec(label)?.[0] ?? ''),
    sortText: `0${String(index).padStart(3, '0')}`,
    textEdit: { range, newText: label },
    command: label.endsWith('=') ? SUGGEST_AGAIN : undefined,
  }));
  const slot = { typed: typed.slice(kept), wordStart: word?.span.start ?? offset, start, offset };
  const dnItems = names.includes('dn') ? await completeDn(document, slot, findDns) : [];
  return [...wordItems, ...schemaItems(schema, names, range), ...dnItems];
}

export async function complete(
  document: Document,
  offset: number,
  findDns: DnSource,
): Promise<CompletionItem[]> {
  const { text } = document.file;
  const name = nameAt(document, offset);
  const isContinued = /\\\r?\n$/.test(text.slice(Math.max(0, name.start - 3), name.start));
  if (name.start === lineStartOf(text, offset) && !isContinued)
    return completeKeyword(document, name.start, name.end);
  const statement = statementAt(document, offset);
  if (!statement || offset <= statement.directive.keyword.span.end) return [];
  return completeArgument(document, statement, offset, findDns);
}
