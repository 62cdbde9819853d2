// Words some kinds of connection by the conditions that single them out, as in "the client is in 10.0.0.0/8".
import { listed } from '@/lib/base/sentence';
import { fixedText } from '@/lib/config/grammars/access/template';
import type { AddressField } from '@/lib/config/grammars/access/types';
import { describeNetwork, describePatternAsNetwork } from '@/lib/simulator/access/network-words';
import type { ConnectionCases, ConnectionCondition } from '../connections';

const MAX_ALTERNATIVES = 4;

const SUBJECTS: Readonly<Record<AddressField, string>> = {
  peername: "the client's address",
  domain: "the client's host name",
  sockname: "the listener's address",
  sockurl: "the listener's URL",
};

export function describeCondition(condition: ConnectionCondition, holds: boolean): string {
  if (condition.kind === 'strength')
    return `${condition.field} is ${holds ? 'at least' : 'below'} ${condition.minimum}`;
  if (condition.kind === 'network') return describeNetwork(condition.network, holds);
  const network = describePatternAsNetwork(condition, holds);
  if (network) return network;
  const text = fixedText(condition.text) ?? 'what the rule expands to';
  if (condition.style === 'path') return `the client ${holds ? 'uses' : 'does not use'} the socket ${text}`;
  const verbs = {
    exact: ['is', 'is not'],
    regex: ['matches', 'does not match'],
    subtree: ['is within', 'is outside'],
  };
  return `${SUBJECTS[condition.field]} ${verbs[condition.style][holds ? 0 : 1]} ${text}`;
}

/** Conditions that must all come out as given. */
type Alternative = readonly { readonly condition: ConnectionCondition; readonly holds: boolean }[];

/** The chosen cases are those that meet any of the alternatives. */
export function alternativesOf(
  chosen: readonly number[],
  { cases, conditions }: ConnectionCases,
): Alternative[] {
  const casesLike = (sample: number, kept: ConnectionCases['conditions']): number[] =>
    [...cases.keys()].filter((index) => kept.every(({ truths }) => truths[index] === truths[sample]));
  const alternatives: Alternative[] = [];
  const left = new Set(chosen);
  for (const sample of left) {
    // Each condition goes that is not needed to keep other cases out. Those that fail go first: they say less.
    let kept = conditions;
    for (const each of conditions.toSorted(
      (a, b) => Number(a.truths[sample] === true) - Number(b.truths[sample] === true),
    )) {
      const fewer = kept.filter((other) => other !== each);
      if (casesLike(sample, fewer).every((index) => chosen.includes(index))) kept = fewer;
    }
    for (const index of casesLike(sample, kept)) left.delete(index);
    alternatives.push(kept.map(({ condition, truths }) => ({ condition, holds: truths[sample] === true })));
  }
  return alternatives;
}

/** A phrase such as ", where ssf is below 128" for the chosen cases. It is empty if all are chosen. */
export function describeCases(chosen: readonly number[], kinds: ConnectionCases): string {
  if (chosen.length === kinds.cases.length) return '';
  const alternatives = alternativesOf(chosen, kinds).map((each) =>
    listed(each.map(({ condition, holds }) => describeCondition(condition, holds))),
  );
  const more = alternatives.length > MAX_ALTERNATIVES ? ', and on some other connections' : '';
  return `, where ${alternatives.slice(0, MAX_ALTERNATIVES).join(', or ')}${more}`;
}
