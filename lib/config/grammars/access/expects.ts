import type { CompletionHint } from '../../grammar';
import { DEFAULT_RELEASE } from '../../release';
import { listOf } from '../combinators';
import { attributeSelector } from './attribute-selector';
import { CONTROLS, controlOf } from './clause';
import { levelNames, parseGrant } from './privileges';
import { STRENGTH_FIELDS } from './types';

const DN_WORDS = ['dn.exact=', 'dn.subtree=', 'dn.one=', 'dn.children=', 'dn.regex='];
const TARGET_WORDS = ['*', ...DN_WORDS, 'attrs=', 'filter=', 'val=', 'val.regex='];
const WHO_WORDS = [
  ...[
    '*',
    'anonymous',
    'users',
    'self',
    ...DN_WORDS,
    'dn.exact,expand=',
    'dnattr=',
    'group=',
    'group.expand=',
    'set=',
  ],
  ...['peername.ip=', 'peername.ipv6=', 'peername.path=', 'sockname=', 'sockurl=', 'domain.subtree='],
  ...['realself', 'realusers', 'realanonymous', 'realdn.exact=', 'realdnattr='],
  ...STRENGTH_FIELDS.map((field) => `${field}=`),
];

function expectsValue(name: string, value: string): CompletionHint {
  if (/^attrs?$/.test(name)) return listOf(attributeSelector).expects?.(value) ?? {};
  if (/dnattr$/.test(name)) return { names: ['attribute'] };
  if (name === 'filter') return { names: ['attribute'], offset: value.lastIndexOf('(') + 1 };
  return /^(real)?(dn|group)/.test(name) && !name.includes('regex') ? { names: ['dn'] } : {};
}

export function expectsInAccess(before: readonly string[], partial: string): CompletionHint {
  if (before.length === 0) return { words: ['to'] };
  const equals = partial.indexOf('=');
  if (equals > 0) {
    const inValue = expectsValue(partial.slice(0, equals).toLowerCase(), partial.slice(equals + 1));
    return { ...inValue, offset: equals + 1 + (inValue.offset ?? 0) };
  }
  if (/^group\//i.test(partial)) {
    return {
      names: [partial.split('/').length > 2 ? 'attribute' : 'class'],
      offset: partial.lastIndexOf('/') + 1,
    };
  }
  const last = before.at(-1)?.toLowerCase() ?? '';
  if (last === 'by') return { words: WHO_WORDS };
  if (!before.some((word) => word.toLowerCase() === 'by')) {
    return { words: last === 'to' ? TARGET_WORDS : ['by', ...TARGET_WORDS.slice(1)] };
  }
  if (controlOf(last)) return { words: ['by'] };
  if (parseGrant(last.replace(/^self(?=.)/, ''), DEFAULT_RELEASE)) return { words: ['by', ...CONTROLS] };
  return {
    words: [
      ...levelNames(DEFAULT_RELEASE),
      'selfwrite',
      ...CONTROLS,
      ...WHO_WORDS.filter((word) => word.endsWith('=')),
    ],
  };
}
