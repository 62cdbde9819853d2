// The rewriting language of the rwm overlay, the meta backend and authid-rewrite.
import type { Grammar, GrammarContext } from '../grammar';
import { withSuggestion } from '../suggest';
import type { Word } from '../syntax/types';
import { sliceWord } from '../syntax/word';
import {
  type WordParser,
  afterPrefix,
  blockState,
  withLineCheck,
  grammar,
  hasSuffix,
  invalid,
  matching,
  oneOf,
  withWordCheck,
  sequence,
  suggesting,
  text,
  warnOnly,
  withNewWords,
} from './combinators';
import { dn, dnInDatabase, ldapUrl, pattern } from './names';
import { decimal } from './numbers';

const MASSAGE_CONTEXTS = ['searchEntryDN', 'matchedDN', 'referralDN', 'referralAttrDN', 'searchAttrDN'];
const USUAL_CONTEXTS = [
  'default',
  'bindDN',
  'searchDN',
  'searchFilter',
  'addDN',
  'modifyDN',
  ...MASSAGE_CONTEXTS,
];

/** The names that earlier lines defined, in lower case. */
const definedNames = blockState(() => ({
  contexts: new Set(['default', 'searchfilter']),
  maps: new Set<string>(),
}));

/** The index after the `}` that closes a map which opens just before `start`. */
function endOfMap(value: string, start: number): number | undefined {
  let depth = 1;
  for (const { 0: token, index } of value.slice(start).matchAll(/[$%]\d?\{|[$%].|\}/gs)) {
    depth += token === '}' ? -1 : Number(token.endsWith('{'));
    if (depth === 0) return start + index + 1;
  }
  return undefined;
}

const MAX_NESTING = 50;

function checkMap(call: Word, context: GrammarContext, depth: number): unknown {
  if (/^(\*\*?|\$)[a-z][a-z\d]*$/i.test(call.value)) return call.value;
  const [, operator = '', name = ''] = /^(>|&&?\*?|)([a-z][a-z\d]*)\(.*\)/is.exec(call.value) ?? [];
  if (!name)
    return invalid(call, context, 'Expected a map call such as name($1), or a variable such as *name.');
  const { contexts, maps } = definedNames(context);
  if (operator === '>' && !context.isModification && !contexts.has(name.toLowerCase()))
    return invalid(call, context, `No earlier rewriteContext is named ${name}.`);
  if (operator === '' && !context.isModification && !maps.has(name.toLowerCase()))
    return invalid(call, context, `No earlier rewriteMap is named ${name}.`);
  return substitution(
    sliceWord(call, operator.length + name.length + 1, call.value.lastIndexOf(')')),
    context,
    depth + 1,
  );
}

function substitution(word: Word, context: GrammarContext, depth = 0): string | undefined {
  const { value } = word;
  for (let index = 0; index < value.length && depth < MAX_NESTING; index++) {
    if (value[index] !== '$' && value[index] !== '%') continue;
    const after = value.slice(index + 1, index + 3);
    if (/^(\d?\{)/.test(after)) {
      const start = value.indexOf('{', index) + 1;
      const end = endOfMap(value, start);
      if (end === undefined) return invalid(sliceWord(word, index), context, 'This { is never closed.');
      const call = sliceWord(word, start, end - 1);
      const isRead = after.startsWith('{') ? checkMap(call, context, depth) : oldStyleMap(call, context);
      if (isRead === undefined) return undefined;
      index = end - 1;
    } else if (/^[\d$%]/.test(after)) index++;
    else
      return invalid(
        sliceWord(word, index, index + 1),
        context,
        `Write ${value[index]} twice, or follow it with a digit or {.`,
      );
  }
  return value;
}

const oldStyleMap = matching(/^(xpasswd|xfile\(\/|xldap\()/i, 'xpasswd, xfile(…) or xldap(…)');

const ruleFlags = withWordCheck(
  suggesting(':', ':@', ':@I'),
  (flags) =>
    /[GUM]/.test(flags.replace(/[GUM]\{[+-]?(0x[\da-fA-F]+|\d+)\}/g, '')) &&
    'The flags G, U and M each need a number in braces.',
);

const contextName: WordParser<string> = Object.assign(
  (word: Word, context: GrammarContext) => {
    definedNames(context).contexts.add(word.value.toLowerCase());
    return word.value;
  },
  { expects: () => ({ words: USUAL_CONTEXTS }) },
);

const contextLine = withLineCheck(
  sequence(contextName, suggesting('alias'), text),
  ([, keyword, aliased], context) =>
    keyword?.toLowerCase() === 'alias' &&
    !context.isModification &&
    !definedNames(context).contexts.has(aliased?.toLowerCase() ?? '') &&
    'alias needs the name of an earlier rewriteContext.',
  'invalid-value',
);

const mapName = withWordCheck(text, (name, context) => {
  const { maps } = definedNames(context);
  return maps.size === maps.add(name.toLowerCase()).size && `There is already a map named ${name}.`;
});

const mapSource: WordParser<unknown> = (word, context) =>
  warnOnly(ldapUrl, 'The map will not work.')(afterPrefix(word, 'uri=') ?? word, context);

const ruleLine: Grammar<unknown> = grammar(
  (directive, context) => {
    // The flag R asks for a basic pattern, which has other rules. slapd reads flags only as the last word.
    const isBasic = directive.args.length === 3 && !!directive.args[2]?.value.includes('R');
    return sequence(
      isBasic ? text : pattern,
      substitution,
      directive.args.length === 3 ? ruleFlags : text,
    )(directive, context);
  },
  sequence(text, text, ruleFlags).expects,
);

const mapType = withNewWords(oneOf('ldap', 'slapd', 'escape'), '2.6', 'escape');

const mapLine: Grammar<unknown> = grammar((directive, context) => {
  const source = directive.args[0]?.value.toLowerCase() === 'escape' ? text : mapSource;
  return sequence(mapType, mapName, source, text)(directive, context);
}, sequence(mapType, text).expects);

const COMMANDS: Readonly<Record<string, readonly [fewest: number, Grammar<unknown>]>> = {
  rewriteEngine: [1, sequence(warnOnly(oneOf('on', 'off'), 'slapd takes it as on.'), text)],
  rewriteContext: [1, contextLine],
  rewriteRule: [2, ruleLine],
  rewriteMap: [2, mapLine],
  rewriteParam: [2, sequence(text)],
  rewriteMaxPasses: [1, sequence(decimal(1), decimal(1), text)],
};

export const authzRegexpGrammar = sequence(pattern, substitution);

export function rewriteKeywords(prefix: string): string[] {
  return Object.keys(COMMANDS).map((name) => prefix + name);
}

/** Reads every keyword of the family. Its value is the command, such as `rewriteRule`. */
export function rewriteGrammar(prefix: string): Grammar<string> {
  return (directive, context) => {
    const { keyword, args } = directive;
    const typed = (afterPrefix(keyword, prefix) ?? keyword).value.toLowerCase();
    const [name, command] = Object.entries(COMMANDS).find(([known]) => known.toLowerCase() === typed) ?? [];
    if (!name || !command) {
      const message = `There is no rewrite directive ${keyword.value}.`;
      context.error(
        'unknown-directive',
        keyword.span,
        ...withSuggestion(message, keyword, rewriteKeywords(prefix)),
      );
      return undefined;
    }
    const [fewest, read] = command;
    if (args.length >= fewest) return read(directive, context) === undefined ? undefined : name;
    context.error('missing-argument', directive.span, `${keyword.value} needs ${fewest} arguments.`);
    return undefined;
  };
}

function withMassageContexts<T>(base: Grammar<T>): Grammar<T> {
  return grammar((directive, context) => {
    for (const name of MASSAGE_CONTEXTS) definedNames(context).contexts.add(name.toLowerCase());
    return base(directive, context);
  }, base.expects);
}

export const overlayMassageGrammar = withLineCheck(
  withMassageContexts(sequence(dn, dn)),
  (names, context) =>
    names.length === 1 && !hasSuffix(context) && "With one DN, this needs the database's suffix before it.",
  'missing-prerequisite',
);

export const targetMassageGrammar = withMassageContexts(sequence(dnInDatabase, dn));
