// Schema directives. Reading one adds it to the schema.
import type { Schema, SchemaProblem } from '@/lib/ldap/schema/schema';
import type { Grammar, GrammarContext } from '../../grammar';
import { withSuggestion } from '../../suggest';
import type { Word } from '../../syntax/types';
import { sliceWord } from '../../syntax/word';
import { reportUnknown } from '../names';

const CODES = {
  malformed: 'invalid-schema',
  inconsistent: 'invalid-schema',
  duplicate: 'duplicate-definition',
} as const;

function report(problems: readonly SchemaProblem[], word: Word, context: GrammarContext): true | undefined {
  for (const { kind, missing, message, start, end } of problems) {
    const part = sliceWord(word, start, Math.min(end, word.value.length));
    const span = word.spanOf(start, end);
    if (kind !== 'unknown-name') context.error(CODES[kind], span, message);
    else if (missing === 'attribute' || missing === 'class') reportUnknown(missing, part, context);
    else if (missing === 'matching rule') {
      const names = context.schema.matchingRules.map(({ name }) => name);
      const report = context.hasUnknownModule ? context.warn : context.error;
      report('invalid-schema', span, ...withSuggestion(message, part, names));
    } else context.unknownName('invalid-schema', span, message);
  }
  return problems.length === 0 || undefined;
}

function definitionGrammar(add: (schema: Schema, text: string) => SchemaProblem[]): Grammar<true> {
  return ({ rest, args: [first] }, context) => {
    if (!first || first.value.startsWith('(')) return report(add(context.schema, rest.value), rest, context);
    context.error(
      'invalid-schema',
      first.span,
      'A definition stands in parentheses and begins with its OID.',
    );
    return undefined;
  };
}

export const attributeTypeGrammar = definitionGrammar((schema, text) => schema.addAttributeType(text));
export const objectClassGrammar = definitionGrammar((schema, text) => schema.addObjectClass(text));
// Here alone, slapd skips any words before the parenthesis.
export const contentRuleGrammar: Grammar<true> = ({ rest }, context) =>
  report(context.schema.addContentRule(rest.value), rest, context);
export const syntaxGrammar = definitionGrammar((schema, text) => schema.addSyntax(text));

export const objectIdentifierGrammar: Grammar<true> = ({ args: [name, oid] }, context) =>
  name && oid && report(context.schema.addObjectIdentifier(name.value, oid.value), oid, context);

export const attributeOptionsGrammar: Grammar<true> = ({ args }, context) => {
  context.schema.addAttributeOption();
  const results = args.map((word) => report(context.schema.addAttributeOption(word.value), word, context));
  return results.every(Boolean) || undefined;
};
