// Recipients worth trying, taken from the directory itself.
import { formatDn, parseDn } from '@/lib/ldap/dn';
import { POLICY_ATTRIBUTES } from './attributes';
import { type Query, fillFilter, keyAttributesOf } from './query';
import type { LookupQuestion } from './question';
import { valuesIn } from './ranking';
import type { FoundEntry } from './types';

const MOST_EXAMPLES = 10;
/** How many accounts are looked at. */
export const EXAMPLE_SAMPLE_SIZE = 300;

/** Finds any account. A base with `%d` is cut back to its fixed part. */
export function accountsQuery(
  { queryFilter, scope }: Pick<LookupQuestion, 'queryFilter' | 'scope'>,
  base: string,
): Query {
  const dn = parseDn(base);
  const rdns = dn.ok ? dn.value : [];
  const lastVarying = rdns.findLastIndex((rdn) => rdn.some(({ value }) => String(value).includes('%d')));
  return {
    keys: [],
    base: lastVarying < 0 ? base : formatDn(rdns.slice(lastVarying + 1)),
    scope: lastVarying < 0 ? scope : 'sub',
    filter: fillFilter(queryFilter, ['*']),
    keyAttributes: keyAttributesOf(queryFilter),
    listing: undefined,
  };
}

function asRecipient(key: string): string | undefined {
  const [, user, dot, domain] = /^(?:([^@]*)@)?(\.?)([^@]+\.[^@]+)$/.exec(key) ?? [];
  return domain && `${user || 'someone'}@${dot ? 'sub.' : ''}${domain}`;
}

/** One for each set of attributes that accounts have, the richest first. */
export function exampleRecipients({ keyAttributes }: Query, accounts: readonly FoundEntry[]): string[] {
  const byShape = new Map<string, { recipient: string; richness: number }>();
  for (const account of accounts) {
    const keys = keyAttributes.flatMap((attribute) => valuesIn(account, attribute));
    const held = [...POLICY_ATTRIBUTES.keys()].filter((name) => valuesIn(account, name).length > 0);
    const recipient = asRecipient(keys.at(-1) ?? '');
    const shape = [keys.length, recipient?.replace(/.*@/, ''), ...held].join();
    if (recipient && !byShape.has(shape))
      byShape.set(shape, { recipient, richness: held.length + keys.length });
  }
  const richestFirst = [...byShape.values()].sort((a, b) => b.richness - a.richness);
  return [...new Set(richestFirst.map(({ recipient }) => recipient))].slice(0, MOST_EXAMPLES);
}
