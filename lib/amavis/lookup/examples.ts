// Recipients worth trying, taken from the directory itself.
import { valueAt } from '@/lib/base/memo';
import { formatDn, parseDn } from '@/lib/ldap/dn/dn';
import type { LookupQuestion } from '../question';
import type { FoundEntry } from '../types';
import { POLICY_ATTRIBUTES } from './attributes';
import { type AmavisQuery, fillFilter, keyAttributesOf } from './query';
import { valuesIn } from './ranking';

const MAX_EXAMPLES = 10;
/** How many accounts are looked at. */
export const EXAMPLE_SAMPLE_SIZE = 300;

/** A query that finds every account. A base with `%d` is cut back to its fixed part. */
export function accountsQuery(
  { queryFilter, scope }: Pick<LookupQuestion, 'queryFilter' | 'scope'>,
  base: string,
): AmavisQuery {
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

/**
 * One recipient for each domain and set of attributes. Those that show something new come first, then those with
 * the most attributes.
 */
export function exampleRecipients({ keyAttributes }: AmavisQuery, accounts: readonly FoundEntry[]): string[] {
  const byShape = new Map<string, { recipient: string; traits: string[] }>();
  for (const account of accounts) {
    const keys = keyAttributes.flatMap((attribute) => valuesIn(account, attribute));
    const recipient = asRecipient(keys.at(-1) ?? '');
    if (!recipient) continue;
    const held = [...POLICY_ATTRIBUTES.keys()].filter((name) => valuesIn(account, name).length > 0);
    const traits = [recipient.replace(/.*@/, ''), ...held, ...(keys.length > 1 ? ['several keys'] : [])];
    valueAt(byShape, traits.join(), () => ({ recipient, traits }));
  }
  const mostTraitsFirst = [...byShape.values()].sort((a, b) => b.traits.length - a.traits.length);
  const showsMore = (traits: readonly string[], at: number): boolean =>
    traits.some((trait) => !mostTraitsFirst.slice(0, at).some((earlier) => earlier.traits.includes(trait)));
  const chosen = [...mostTraitsFirst.filter(({ traits }, at) => showsMore(traits, at)), ...mostTraitsFirst];
  return [...new Set(chosen.map(({ recipient }) => recipient))].slice(0, MAX_EXAMPLES);
}
