import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { compilePatternCached } from '@/lib/ldap/pattern/pattern';
import { toByteString } from '@/lib/ldap/value';
import type { GrammarContext } from '../../grammar';
import type { Word } from '../../syntax/types';
import { invalid } from '../combinators';
import { attribute, dn } from '../names';
import { unsigned } from '../numbers';
import { holdsDns, readGroupSelector, groupProblem } from './group';
import { parseNetwork } from './network';
import type { Style } from './style';
import { type Template, parseTemplate, plainText } from './template';
import { SCOPE_STYLES, type Term, withoutCommaSpaces } from './term';
import {
  ADDRESS_FIELDS,
  type AddressField,
  type Condition,
  STRENGTH_FIELDS,
  type StrengthField,
} from './types';

/** One word of a `by` clause, taken apart. */
export interface WhoTerm extends Omit<Term, 'style'> {
  /** The name in lower case, without `real`. */
  readonly key: string;
  readonly real: boolean;
  readonly style: Style;
}

type Reader = (term: WhoTerm, context: GrammarContext) => Condition | undefined;

const LONGEST_PATTERN = 254;

function valueOf({ word, name, value }: WhoTerm, context: GrammarContext): Word | undefined {
  if (value?.value) return value;
  context.error('missing-argument', word.span, `${name.value} needs = and a value.`);
  return undefined;
}

/** A reader for a term that needs a value and one of some styles. */
function readerWithValue(
  styles: readonly string[],
  read: (term: WhoTerm, value: Word, context: GrammarContext) => Condition | undefined,
): Reader {
  return (term, context) => {
    if (styles.includes(term.style.name)) {
      const value = valueOf(term, context);
      return value && read(term, value, context);
    }
    return invalid(term.word, context, `The style ${term.style.name} does not suit ${term.name.value}.`);
  };
}

/** slapd tries a pattern once with its `$` signs taken out, before any capture is put in. */
function patternTemplate(word: Word, context: GrammarContext): Template | undefined {
  const source = withoutCommaSpaces(word).value;
  if (source === '*') return plainText('');
  const trial = source.replace(/\$(?:([$\d])|.|$)/gs, '$1');
  if (toByteString(trial).length > LONGEST_PATTERN) {
    context.error(
      'invalid-pattern',
      word.span,
      `A pattern in a by clause can be at most ${LONGEST_PATTERN} bytes long.`,
    );
    return undefined;
  }
  const compiled = compilePatternCached(trial);
  if (compiled.ok) return parseTemplate(source);
  const hint = /\$[^$\d{]/.test(source) ? ' In a by clause, write $$ for the end of the text.' : '';
  context.error('invalid-pattern', word.span, `This pattern is not valid: ${compiled.error.message}.${hint}`);
  return undefined;
}

function readDnPattern(
  { word: { span }, real, value }: WhoTerm,
  context: GrammarContext,
): Condition | undefined {
  const source = value?.value ?? '*';
  if (/^\^?\.\*\${0,2}$/.test(source)) return { kind: 'everyone', span };
  // slapd means these as short for `users` and `anonymous`, but then looks for those very words in the DN.
  const shortFor = source === '' ? 'anonymous' : /^(\*|\^?\.\+\${0,2})$/.test(source) ? 'users' : undefined;
  if (shortFor) return { kind: 'dn-regex', real, span, pattern: { ...plainText(shortFor), source } };
  const pattern = value && patternTemplate(value, context);
  return pattern && { kind: 'dn-regex', real, pattern, span };
}

const readDn: Reader = (term, context) => {
  const { word, real, style } = term;
  const { span } = word;
  if (style.name === 'regex' || (style.implied && context.release === '2.1'))
    return readDnPattern(term, context);
  const value = valueOf(term, context);
  if (!value) return undefined;
  if (style.level < 0) return invalid(word, context, 'Only self takes a negative level.');
  const scope = style.name === 'level' ? style.level : (SCOPE_STYLES.get(style.name) ?? 'ending');
  if (style.expands) {
    if (/^[^$]*\$[\d{]/.test(value.value))
      return { kind: 'dn', real, scope, dn: parseTemplate(value.value), span };
    return invalid(value, context, 'With expand, the first $ of the DN must start a reference such as $1.');
  }
  const base = dn(value, context);
  if (base === undefined) return undefined;
  return base === ROOT_DN ? { kind: 'everyone', span } : { kind: 'dn', real, scope, dn: base, span };
};

const readKeyword: Reader = ({ word, key, real, style }, context) => {
  const { span } = word;
  if (style.expands) return invalid(word, context, `There is nothing to expand in ${key}.`);
  if (key === 'self') return { kind: 'self', real, level: style.level, span };
  if (style.level < 0) return invalid(word, context, 'Only self takes a negative level.');
  if (key === 'anonymous' || key === 'users') return { kind: key, real, span };
  return real ? invalid(word, context, 'There is no real*. Write * alone.') : { kind: 'everyone', span };
};

const readDnAttribute: Reader = (term, context) => {
  const value = valueOf(term, context);
  if (!value) return undefined;
  const description = attribute(value, context);
  if (!description) return undefined;
  const { type } = description;
  if (!holdsDns(type)) return invalid(value, context, `${type.name} does not hold DNs.`);
  if (!type.equality) return invalid(value, context, `${type.name} has no equality rule.`);
  return { kind: 'dnattr', real: term.real, attribute: description, span: term.word.span };
};

const readGroup = readerWithValue(['base', 'expand', 'regex'], ({ word, name, style }, value, context) => {
  const group = readGroupSelector(name, context);
  const problem = group && groupProblem(group, context.schema);
  if (problem) invalid(name, context, problem);
  const groupDn = style.name === 'base' ? dn(value, context) : patternTemplate(value, context);
  if (!group || problem || groupDn === undefined) return undefined;
  return { kind: 'group', ...group, dn: groupDn, span: word.span };
});

const readSet = readerWithValue(['base', 'expand', 'regex'], ({ word, style }, { value }) => ({
  kind: 'set',
  expression: style.name === 'base' ? plainText(value) : parseTemplate(value),
  span: word.span,
}));

function addressReader(field: AddressField): Reader {
  const extraStyles = { peername: ['ip', 'ipv6', 'path'], domain: ['sub'], sockname: [], sockurl: [] }[field];
  return readerWithValue(
    ['base', 'regex', 'expand', ...extraStyles],
    ({ word: { span }, style }, value, context) => {
      if (style.name === 'ip' || style.name === 'ipv6') {
        const network = parseNetwork(value.value, style.name === 'ip' ? 4 : 6);
        if (typeof network !== 'string') return { kind: 'network', network, span };
        const assumed = style.name === 'ip' ? parseNetwork(value.value, 4, true) : network;
        if (typeof assumed === 'string') return invalid(value, context, assumed);
        context.warn('ineffective-value', value.span, `${network} slapd takes it as 255.255.255.255.`);
        return { kind: 'network', network: assumed, span };
      }
      if (style.name === 'regex' || value.value === '*') {
        const text = patternTemplate(value, context);
        return text && { kind: 'address', field, style: 'regex', text, span };
      }
      const expands = style.name === 'expand' || (field === 'domain' && style.expands);
      const text = expands ? parseTemplate(value.value) : plainText(value.value);
      const match = style.name === 'sub' ? 'subtree' : style.name === 'path' ? 'path' : 'exact';
      return { kind: 'address', field, style: match, text, span };
    },
  );
}

function strengthReader(field: StrengthField): Reader {
  return readerWithValue(['base', 'regex'], ({ word: { span } }, value, context) => {
    const minimum = unsigned(value, context);
    if (minimum === 0)
      return invalid(value, context, 'The strength must be above 0. Leave it out to allow any.');
    return minimum === undefined ? undefined : { kind: 'strength', field, minimum, span };
  });
}

const readDynacl: Reader = ({ word: { span }, key }) => ({
  kind: 'dynacl',
  name: key.split('/')[1] ?? key,
  span,
});

const READERS = new Map<string, Reader>([
  ['*', readKeyword],
  ['anonymous', readKeyword],
  ['users', readKeyword],
  ['self', readKeyword],
  ['dn', readDn],
  ['dnattr', readDnAttribute],
  ['group', readGroup],
  ['set', readSet],
  ['aci', readDynacl],
  ...ADDRESS_FIELDS.map((field) => [field, addressReader(field)] as const),
  ...STRENGTH_FIELDS.map((field) => [field, strengthReader(field)] as const),
]);

export const WHO_NAMES: readonly string[] = [...READERS.keys()].filter((name) => name !== 'aci');

/** The reader of a term that says who, and the slot that the term fills: a clause has each slot once. */
export function conditionReader({ key, real }: WhoTerm): { read: Reader; slot: string } | undefined {
  if (key.startsWith('group')) return { read: readGroup, slot: 'group' };
  if (key.startsWith('dynacl/')) return { read: readDynacl, slot: key };
  const read = READERS.get(key);
  const prefix = real ? 'real' : '';
  if (read === readKeyword || read === readDn) return { read, slot: `${prefix}dn` };
  return read && { read, slot: key === 'dnattr' ? `${prefix}dnattr` : key };
}
