// What an administrator would not expect of a lookup.
import { listed } from '@/lib/base/sentence';
import { POLICY_ATTRIBUTES, UNREAD_ATTRIBUTES, perlNumber } from '../lookup/attributes';
import { type AmavisQuery, escapeKey } from '../lookup/query';
import { tiesAmong, valuesIn, winnersOf } from '../lookup/ranking';
import type { AccessCheck, FoundEntry, Lookup, RankedEntry, LookupWarning } from '../types';

const MAX_NAMED = 5;

function quoted(names: readonly string[]): string {
  const shown = names.slice(0, MAX_NAMED).map((name) => `\`${name}\``);
  return listed(names.length > MAX_NAMED ? [...shown, `${names.length - MAX_NAMED} more`] : shown);
}

function whyTrapped({ keys, keyAttributes }: AmavisQuery, { rankedBy }: RankedEntry): string {
  if (rankedBy === undefined)
    return `amavis gets no value of ${quoted(keyAttributes) || 'a key attribute'} from it`;
  if (escapeKey(rankedBy) !== rankedBy) return `amavis compares \`${rankedBy}\` with escaped keys`;
  return keys.some(({ text }) => text.toLowerCase() === rankedBy.toLowerCase())
    ? `the capitals of \`${rankedBy}\` differ from the key's`
    : `its first address, \`${rankedBy}\`, is no key`;
}

function rankingWarnings({ query, entries, winners }: Findings): LookupWarning[] {
  // In a tie of expected ranks, the entry that is not in the ranking trap wins, as its author would expect.
  const expectedRank = ({ fairRank, rank, isTrapped }: RankedEntry): number =>
    isTrapped ? (fairRank ?? query.keys.length) + 0.5 : rank;
  const expectedWinners = winnersOf(entries.toSorted((a, b) => expectedRank(a) - expectedRank(b)));
  const traps = entries.flatMap((entry, place): LookupWarning[] => {
    if (!entry.isTrapped) return [];
    const gained = winners.filter(({ dn }, at) => dn === entry.dn && expectedWinners[at]?.dn !== dn);
    // A loose filter may find thousands, of which only the first and the winners matter.
    if (place >= MAX_NAMED && gained.length === 0) return [];
    if (!entries.slice(place).some((other) => expectedRank(other) < expectedRank(entry))) return [];
    const effect =
      gained.length > 0
        ? `wins ${listed(gained.map(({ attribute }) => attribute))} only through the ranking trap`
        : 'is ahead of a closer match only through the ranking trap';
    const message = `\`${entry.dn}\` ${effect}: ${whyTrapped(query, entry)}, and such an entry ranks first.`;
    return [{ code: 'ranking-trap', message }];
  });
  const ties = tiesAmong(entries).map((tied) => {
    const contested = winners.filter(
      ({ attribute, dn }) =>
        tied.some((entry) => entry.dn === dn) &&
        new Set(tied.flatMap(({ values }) => values[attribute]?.join('\n') ?? [])).size > 1,
    );
    const difference =
      contested.length > 0 ? ` They differ in ${listed(contested.map(({ attribute }) => attribute))}.` : '';
    const message = `${quoted(tied.map(({ dn }) => dn))} tie, so the server's order decides, and a reload or a replica can change it.${difference}`;
    return { code: 'tie' as const, message };
  });
  return [...traps, ...ties];
}

function valueWarnings({ winners, bannedRules }: Findings, found: readonly FoundEntry[]): LookupWarning[] {
  const numbers = winners.flatMap(({ attribute, dn, values: [text = ''] }) => {
    const { value, isAllNumeric: isWhole } = perlNumber(text);
    if (POLICY_ATTRIBUTES.get(attribute) !== 'number' || isWhole) return [];
    return {
      code: 'not-a-number' as const,
      message: `amavis reads ${attribute} \`${text}\` of \`${dn}\` as ${value}.`,
    };
  });
  const rules = bannedRules.flatMap(({ name, dn, isUnknown }) => {
    if (!isUnknown || dn === undefined) return [];
    const message = `\`${dn}\` names the banned rule \`${name}\`, which the settings lack, so amavis skips it.`;
    return { code: 'unknown-rule' as const, message };
  });
  const unread = found.flatMap((entry) =>
    UNREAD_ATTRIBUTES.filter((name) => valuesIn(entry, name).length > 0).map((name) => ({
      code: 'unread-attribute' as const,
      message: `\`${entry.dn}\` has ${name}, which amavis 2.13 never takes from the directory.`,
    })),
  );
  return [...numbers, ...rules, ...unread];
}

type Findings = Pick<Lookup, 'query' | 'entries' | 'winners' | 'bannedRules'>;

export function warningsAbout(findings: Findings, found: readonly FoundEntry[]): LookupWarning[] {
  return [...rankingWarnings(findings), ...valueWarnings(findings, found)];
}

/**
 * Warns of entries and values that exist but are hidden from the bind. `findDeniedCheck` finds the check that
 * hides a whole entry.
 */
export function hiddenWarnings(
  { keyAttributes }: AmavisQuery,
  as: string,
  seen: readonly FoundEntry[],
  all: readonly FoundEntry[],
  findDeniedCheck: (entry: string) => AccessCheck | undefined = () => undefined,
): LookupWarning[] {
  const who = as === '' ? 'an anonymous client' : `\`${as}\``;
  const seenByDn = new Map(seen.map((entry) => [entry.dn, entry]));
  const names = [...new Set([...keyAttributes, ...POLICY_ATTRIBUTES.keys()])];
  return all.flatMap((whole): LookupWarning[] => {
    const { dn: entry } = whole;
    const visible = seenByDn.get(entry);
    if (!visible) {
      const message = `\`${entry}\` matches, but the access rules hide it from ${who}.`;
      return [
        {
          code: 'hidden-entry',
          message,
          trace: findDeniedCheck(entry) ?? { entry, attribute: 'entry', level: 'read' },
        },
      ];
    }
    const hidden = names.filter((name) => valuesIn(visible, name).length < valuesIn(whole, name).length);
    const [attribute] = hidden;
    if (attribute === undefined) return [];
    const message = `The access rules hide ${listed(hidden)} of \`${entry}\` from ${who}.`;
    return [{ code: 'hidden-attribute', message, trace: { entry, attribute, level: 'read' } }];
  });
}
