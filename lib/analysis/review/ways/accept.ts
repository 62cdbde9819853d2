// The ways that expectations.yaml accepts, and the edits of that file which a review offers.
import { parseDocument } from 'yaml';
import { plural } from '@/lib/base/plural';
import { listed } from '@/lib/base/sentence';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { BadQuestion } from '@/lib/simulator/questions';
import type { Simulator } from '@/lib/simulator/simulator';
import type { ReviewSettings, Selector } from '../../expectations/format';
import { editableExpectations } from '../../expectations/pin';
import { asList, selectIdentities, writtenDns } from '../../expectations/select';
import { listAt } from '../../expectations/yaml';
import { Population } from '../../partition/population';
import type { Way } from './types';

/** So many identities are listed by DN. More are accepted by the way's id alone. */
const MAX_LISTED = 20;

/** The DNs that the selectors take, of the entries and of `others`. Throws `BadQuestion`. */
function selected(
  { server, resolver }: Simulator,
  who: readonly Selector[],
  others: readonly NormalDn[],
): Set<NormalDn> {
  const named = new Set([...others, ...writtenDns(who, resolver, 'who')]);
  const population = new Population(
    server,
    [...named].filter((dn) => dn && !server.dataset.get(dn)),
  );
  return new Set(
    [...selectIdentities(who, population, resolver, 'who')].map((each) => population.dnOf(each)),
  );
}

/** Marks the ways that are accepted for all who have them. The notes name acceptances that have no effect. */
export function markAccepted(
  simulator: Simulator,
  ways: readonly Way[],
  accepted: ReviewSettings['accepted'],
): { ways: Way[]; notes: string[] } {
  const notes: string[] = [];
  const dnsOf = ({ identities }: Way): NormalDn[] =>
    identities.map((each) => simulator.resolver.dn('who', each));
  const everybody = accepted.some(({ who }) => who) ? [...new Set(ways.flatMap(dnsOf))] : [];
  const usable = accepted.flatMap(({ way, who, reason }) => {
    try {
      return { ids: way && asList(way), dns: who && selected(simulator, asList(who), everybody), reason };
    } catch (error) {
      if (!(error instanceof BadQuestion)) throw error;
      notes.push(`The acceptance "${reason}" has no effect. ${error.message}`);
      return [];
    }
  });
  const marked = ways.map((way) => {
    const fitting = usable.filter(({ ids }) => !ids || ids.includes(way.id));
    const reasons =
      fitting.length === 0
        ? [undefined]
        : dnsOf(way).map((dn) => fitting.find(({ dns }) => !dns || dns.has(dn))?.reason);
    return reasons.includes(undefined)
      ? way
      : { ...way, accepted: { reason: [...new Set(reasons)].join(' ') } };
  });
  return { ways: marked, notes };
}

/** Names the accepted ids that no way has, since they are mistyped or the way is closed. */
export function unknownWayNotes(ways: readonly Way[], accepted: ReviewSettings['accepted']): string[] {
  const known = new Set(ways.map(({ id }) => id));
  const unknown = new Set(accepted.flatMap(({ way = [] }) => asList(way)).filter((id) => !known.has(id)));
  if (unknown.size === 0) return [];
  return [`No way was found for the accepted ${plural(unknown.size, 'id')} ${listed([...unknown])}.`];
}

/** The text of expectations.yaml with the way accepted for those who have it now. */
export function acceptWay(text: string | undefined, way: Way, reason: string): string {
  if (!reason.trim()) throw new Error('Give a reason, for whoever reads the next review.');
  const document = parseDocument(editableExpectations(text).source);
  const dns = way.identities.map((dn) => dn || 'anonymous');
  const who = way.group
    ? { group: way.group }
    : dns.length > MAX_LISTED
      ? undefined
      : dns.length > 1
        ? dns
        : dns[0];
  listAt(document, ['review', 'accepted']).add(
    document.createNode({ way: way.id, who, reason: reason.trim() }),
  );
  return document.toString({ lineWidth: 0 });
}

export function withSensitive(text: string | undefined, attributes: readonly string[]): string {
  const document = parseDocument(editableExpectations(text).source);
  listAt(document, ['review', 'sensitive']).items = attributes.map((name) => document.createNode(name));
  return document.toString({ lineWidth: 0 });
}
