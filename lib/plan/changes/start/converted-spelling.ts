// How slapd spells a line of slapd.conf once it has converted it. A delete must name that text.
import { formatPrivileges, parseGrant } from '@/lib/config/grammars/access/privileges';
import { type ConfigValue, valueText, valueWords } from '@/lib/config/meaning/values';
import type { Release } from '@/lib/config/release';
import { comparableDn } from '@/lib/ldap/dn/comparable-dn';

const STYLES: Readonly<Record<string, string>> = {
  ...{ '': 'base', exact: 'base', baseobject: 'base' },
  ...{ onelevel: 'one', sub: 'subtree' },
};
const LOG_LEVELS =
  'Trace Packets Args Conns BER Filter Config ACL Stats Stats2 Shell Parse Cache Index Sync None'.split(' ');
const INDEX_KINDS = ['pres', 'eq', 'approx', 'sub', 'subinitial', 'subany', 'subfinal'];

function respellTerm(word: string): string {
  const [, left = word, value] = /^([a-z][^=]*)=(.*)$/is.exec(word) ?? [];
  if (value === undefined) return word;
  const [name = '', style = ''] = left.toLowerCase().split(/\.(.*)/s);
  if (name === 'dn' || name === 'realdn') {
    if (value === '*') return '*';
    const isPattern = /regex|expand/.test(style);
    return `${name}.${STYLES[style] ?? style}="${isPattern ? value : comparableDn(value)}"`;
  }
  if (/^group(\/|$)/.test(name)) {
    const [, objectClass = 'groupOfNames', attribute = 'member'] = name.split('/');
    return `group/${objectClass}/${attribute}.${style || 'exact'}="${style === 'expand' ? value : comparableDn(value)}"`;
  }
  if (name === 'filter') return `filter="${value.startsWith('(') ? value : `(${value})`}"`;
  if (/^(set|peername|sockname|sockurl|domain)$/.test(name)) return `${name}.${style || 'exact'}="${value}"`;
  return name === 'attr' ? `attrs=${value}` : word;
}

function respellClause(words: readonly string[], release: Release): string[] {
  const control = words.filter((word) => /^(break|continue)$/i.test(word));
  const rest = words.filter((word) => !/^(break|continue|stop)$/i.test(word));
  const last = rest.length > 1 ? (rest.at(-1) ?? '') : '';
  const [, self = '', written = ''] = /^((?:real)?self(?=.))?(.*)$/is.exec(last) ?? [];
  const grant = parseGrant(written, release);
  if (!grant) return [...rest.map(respellTerm), '+0', ...control];
  const privileges = parseGrant(`=${written.slice(1)}`, release)?.adds ?? 0;
  const letters = formatPrivileges(privileges);
  const shown =
    /^[=+-]/.test(written) && letters.startsWith('=') ? written.charAt(0) + letters.slice(1) : written;
  return [...rest.slice(0, -1).map(respellTerm), self + shown, ...control];
}

function respellRule(words: readonly string[], release: Release): string {
  const parts: string[][] = [[]];
  for (const word of words)
    if (word.toLowerCase() === 'by') parts.push([]);
    else parts.at(-1)?.push(word);
  const [target = [], ...clauses] = parts;
  const rank = (term: string): number =>
    ['to', '*', 'dn', 'filter', 'attrs', 'val'].findIndex((name) => term.toLowerCase().startsWith(name));
  const what = target.map(respellTerm).toSorted((a, b) => rank(a) - rank(b));
  return [what, ...clauses.map((clause) => respellClause(clause, release))]
    .map((part) => part.join(' '))
    .join(' by ');
}

/** Undefined where slapd keeps the spelling. */
export function respelling(directive: string, item: ConfigValue, release: Release): string | undefined {
  const words = valueWords(item);
  switch (directive) {
    case 'access':
      return respellRule(words, release);
    case 'limits':
      return words.map((word, at) => (at === 0 ? respellTerm(word) : word)).join(' ');
    case 'authz-regexp':
      return words.map((word) => `"${word}"`).join(' ');
    case 'directory':
      return words.join(' ');
    case 'uri':
      return `"${words.join(' ')}"`;
    case 'loglevel':
      return LOG_LEVELS[Math.log2(Number(valueText(item)))];
    case 'index': {
      const [attribute, kinds] = words;
      const rank = (kind: string): number => INDEX_KINDS.indexOf(kind.toLowerCase());
      return (
        kinds &&
        `${attribute} ${kinds
          .split(',')
          .toSorted((a, b) => rank(a) - rank(b))
          .join()}`
      );
    }
    default:
      return undefined;
  }
}

/** slapd gives some lines one value for each thing that they name. */
export function splitAsConverted(directive: string, item: ConfigValue): ConfigValue[] {
  const [first = '', ...rest] = valueWords(item);
  if (directive === 'index' && first.includes(','))
    return first
      .split(',')
      .filter(Boolean)
      .map((name) => ({ value: [name, ...rest].join(' ') }));
  if (directive === 'loglevel' && /^[1-9]\d*$/.test(first))
    return LOG_LEVELS.flatMap((_, bit) => (Number(first) & (1 << bit) ? [{ value: String(1 << bit) }] : []));
  return /^(require|restrict)$/.test(directive) && rest.length > 0
    ? [first, ...rest].map((value) => ({ value }))
    : [item];
}
