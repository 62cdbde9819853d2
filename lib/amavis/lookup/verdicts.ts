// What amavis concludes from the ranked entries.
import { asciiLowerCase } from '../fold';
import type { LookupQuestion } from '../question';
import type { BannedRule, Lookup, RankedEntry, SenderMatch, Winner } from '../types';
import { keysOf } from './keys';
import { type AmavisQuery, escapeKey } from './query';

/**
 * amavis knows the catch-all only in this spelling, so under `no_at_means_domain` the catch-all `.` makes
 * everybody local.
 */
const CATCH_ALL = '@.';

export function localVerdict({ listing }: AmavisQuery, entries: readonly RankedEntry[]): Lookup['local'] {
  const decider = entries.find(({ values, rankedBy }) => values.amavisLocal || rankedBy !== CATCH_ALL);
  if (decider) {
    const { dn, values } = decider;
    const [stated] = values.amavisLocal ?? [];
    return stated === undefined
      ? { isLocal: true, dn, reason: `\`${dn}\` matches, and has no amavisLocal to say otherwise.` }
      : { isLocal: stated === 'TRUE', dn, reason: `\`${dn}\` has amavisLocal ${stated}.` };
  }
  const found = entries.length > 0 ? 'Only the catch-all matches, which does not count' : 'No entry matches';
  return listing
    ? { isLocal: listing.isLocal, reason: `${found}, and the local domains have \`${listing.item}\`.` }
    : { isLocal: false, reason: `${found}, and the local domains do not cover the address.` };
}

export function senderVerdict(question: LookupQuestion, winners: readonly Winner[]): Lookup['sender'] {
  if (question.sender === undefined) return undefined;
  const keys = keysOf(question.sender, { ...question, noAtMeansDomain: false }, false);
  const [white, black] = ['amavisWhitelistSender', 'amavisBlacklistSender'].map(
    (name): SenderMatch | undefined => {
      const list = winners.find(({ attribute }) => attribute === name);
      const [value] = keys.flatMap(({ text }) => {
        const key = asciiLowerCase(escapeKey(text));
        return list?.values.find((listed) => asciiLowerCase(listed) === key) ?? [];
      });
      return list && value !== undefined ? { dn: list.dn, value } : undefined;
    },
  );
  const quote = ({ dn, value }: SenderMatch, list: string): string =>
    `\`${value}\` is on the ${list} list of \`${dn}\`.`;
  if (white) {
    const overruled = black ? ` ${quote(black, 'black')} The white list wins.` : '';
    return { verdict: 'whitelisted', white, black, reason: quote(white, 'white') + overruled };
  }
  if (black) return { verdict: 'blacklisted', black, reason: quote(black, 'black') };
  return {
    verdict: 'unlisted',
    reason: 'Each list comes from the best entry that has one. Neither covers the sender.',
  };
}

export function bannedRulesOf(
  { bannedRules }: LookupQuestion,
  entries: readonly RankedEntry[],
): BannedRule[] {
  const named = entries.flatMap(({ dn, values }) => {
    const names = values.amavisBannedRuleNames?.[0]?.match(/(?:"(?:\\.|[^"\\])*"|[^, ])+/gs) ?? [];
    return names.map((name) => ({ name, dn }));
  });
  return [...named, { name: 'DEFAULT' }].map((rule) => ({
    ...rule,
    isUnknown: bannedRules !== undefined && !bannedRules.includes(rule.name),
  }));
}
