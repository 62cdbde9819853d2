// Kinds of request in words.
import { countOf } from '@/lib/base/plural';
import { shortened, listedBriefly } from '@/lib/base/sentence';
import { START_TLS, WHO_AM_I } from '@/lib/ldap/oids';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { RequestShape } from './digest-schema';

const NO_ERRORS: readonly number[] = [
  RESULT.success,
  RESULT.compareFalse,
  RESULT.compareTrue,
  RESULT.saslBindInProgress,
];

const EXTENDED_NAMES: Readonly<Record<string, string>> = {
  [START_TLS]: 'StartTLS',
  [WHO_AM_I]: 'Who am I',
  '1.3.6.1.1.8': 'Cancel',
};

const MAX_NAMED = 4;

export function isError(result: number): boolean {
  return !NO_ERRORS.includes(result);
}

export function errorsOf({ results }: RequestShape): RequestShape['results'] {
  return results.filter(({ code }) => isError(code));
}

/** How many of the requests the samples stand for exactly. */
export function sampledCount({ samples }: RequestShape): number {
  return samples.reduce((sum, { count }) => sum + count, 0);
}

function code(text: string): string {
  return `\`${shortened(text).replaceAll('`', "'")}\``;
}

export function attributesInWords(names: readonly string[]): string {
  return listedBriefly(names.map(code), MAX_NAMED);
}

/** Such as "41,230 searches for `(mail=…)`". */
export function describeShape(shape: RequestShape, count: number): string {
  const { kind, target, scope, filter, attributes, oid = '' } = shape;
  const entry = target ? code(target) : 'the root DSE';
  switch (kind) {
    case 'search':
      if (scope === 'base' && /^\(objectClass=\*\)$/i.test(filter ?? ''))
        return `${countOf(count, 'read')} of ${entry}`;
      return `${countOf(count, 'search', 'searches')} ${filter ? `for ${code(filter)}` : 'whose filter was cut'}`;
    case 'bind':
      return `${countOf(count, 'bind')}${target && ` as ${entry}`}`;
    case 'compare':
      return `${countOf(count, 'comparison')} of ${attributesInWords(attributes)} in ${entry}`;
    case 'modify':
      return `${countOf(count, 'change')} of ${attributes.length > 0 ? `${attributesInWords(attributes)} in ` : ''}${entry}`;
    case 'add':
      return `${countOf(count, 'addition')} of ${entry}`;
    case 'delete':
      return `${countOf(count, 'deletion')} of ${entry}`;
    case 'rename':
      return `${countOf(count, 'rename')} of ${entry}`;
    case 'password':
      return `${countOf(count, 'password change')}${target && ` for ${entry}`}`;
    case 'extended':
      return countOf(count, `${(Object.hasOwn(EXTENDED_NAMES, oid) && EXTENDED_NAMES[oid]) || oid} request`);
  }
}
