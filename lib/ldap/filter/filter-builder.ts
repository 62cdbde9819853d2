import { escapeFilterValue } from './filter';

export const FILTER_TESTS = {
  is: (attribute, value) => `(${attribute}=${value})`,
  'is not': (attribute, value) => `(!(${attribute}=${value}))`,
  contains: (attribute, value) => `(${attribute}=*${value && `${value}*`})`,
  'starts with': (attribute, value) => `(${attribute}=${value}*)`,
  'ends with': (attribute, value) => `(${attribute}=*${value})`,
  'is at least': (attribute, value) => `(${attribute}>=${value})`,
  'is at most': (attribute, value) => `(${attribute}<=${value})`,
  'is set': (attribute) => `(${attribute}=*)`,
  'is not set': (attribute) => `(!(${attribute}=*))`,
} satisfies Record<string, (attribute: string, escaped: string) => string>;

export interface FilterCondition {
  readonly attribute: string;
  readonly test: keyof typeof FILTER_TESTS;
  readonly value: string;
}

/** Conditions without an attribute are left out. */
export function buildFilter(conditions: readonly FilterCondition[], join: 'all' | 'any'): string {
  const items = conditions
    .filter(({ attribute }) => attribute.trim() !== '')
    .map(({ attribute, test, value }) => FILTER_TESTS[test](attribute.trim(), escapeFilterValue(value)));
  return items.length > 1 ? `(${join === 'all' ? '&' : '|'}${items.join('')})` : (items[0] ?? '');
}
