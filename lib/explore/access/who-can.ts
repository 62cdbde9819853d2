import { valueAt } from '@/lib/base/memo';
import { countOf } from '@/lib/base/plural';
import type { Level } from '@/lib/config/grammars/access/privileges';
import { whyEntryIsHidden } from '@/lib/simulator/access/answer';
import { describeDecision } from '@/lib/simulator/access/describe-decision';
import { decideAccess } from '@/lib/simulator/access/evaluate';
import { Barriers, barrierTo, describeRefusal } from '@/lib/simulator/operations/admission';
import { type Question, parseQuestion, timeOf } from '@/lib/simulator/questions';
import type { Simulator } from '@/lib/simulator/simulator';
import { assumptionAboutExporter } from '@/lib/simulator/stored/hidden-values';
import { placeOf, type Place } from '@/lib/simulator/trace';
import { accessOf, requesters, requireValidConfig, variesByValue, type AskedConnection } from '../scenario';
import { afterChanges, type Story } from '../story';
import { accountsOf, identitiesOf, rootDns, type IdentityGroup } from './identities';
import { Logins, type Verdict } from './logins';

/** Identities that get one verdict for one reason. */
export interface VerdictGroup extends IdentityGroup {
  readonly verdict: Verdict;
  readonly reason: string;
  /** Of accounts that are not simply fine, such as `Locked`. */
  readonly state?: string;
  readonly access?: string;
  readonly place?: Place;
  /** What narrows the right, such as `add only`, `over TLS` or `under ou=contractors`. */
  readonly conditions?: readonly string[];
  /** A question about one of them that shows the verdict. */
  readonly example?: Question<'access'>;
}

export interface WhoCan {
  /** What was asked, worded to follow "can". */
  readonly action: string;
  /** For access the allowed groups come first, and for logins those with a problem. */
  readonly groups: readonly VerdictGroup[];
  readonly notes: readonly string[];
  /** Whether the dataset was cut short, so that there may be more identities. */
  readonly isPartial?: boolean;
  /** Whether slapd refuses somebody before it tries the rules. */
  readonly isBarred?: boolean;
}

interface IdentitySelection {
  readonly connection: AskedConnection;
  /** Every kind of connection that the rules tell apart, instead of `connection`. */
  readonly everyConnection?: boolean;
  readonly everyEntry: boolean;
  /** Leaves out what slapd refuses before it tries the rules. */
  readonly byRulesAlone?: boolean;
  /** When they log in, in ISO 8601. The default is now. */
  readonly at?: string;
}

interface Access {
  readonly entry: string;
  readonly attribute: string;
  readonly level: Level;
  /** The entry alone, which is the default; its subtree; or all entries. */
  readonly scope?: 'base' | 'sub' | 'all';
}

/** Without `access`, the question is who can log in. */
export type WhoCanInput = IdentitySelection & Story & { readonly access?: Access };

const ORDER: readonly Verdict[] = ['allowed', 'undetermined', 'denied'];

function ordered(groups: Map<string, VerdictGroup>): VerdictGroup[] {
  return [...groups.values()].sort((a, b) => ORDER.indexOf(a.verdict) - ORDER.indexOf(b.verdict));
}

function problemsFirst(groups: Map<string, VerdictGroup>): VerdictGroup[] {
  const rank = ({ verdict, state }: VerdictGroup): number => 2 * ORDER.indexOf(verdict) + (state ? 1 : 0);
  return [...groups.values()].sort((a, b) => rank(b) - rank(a));
}

function whoHasAccess(simulator: Simulator, input: IdentitySelection & Access): WhoCan {
  const { server, resolver } = simulator;
  const entry = resolver.entry(input.entry);
  const attribute = resolver.attribute(input.attribute);
  const database = server.accessDatabaseOf(entry.normalDn);
  const requesterOf = requesters(simulator, input.connection);
  const groups = new Map<string, VerdictGroup>();
  const barriers = new Barriers(server);
  let [barred, hidden] = [0, 0];
  for (const { dn, normalDn } of identitiesOf(server, input.everyEntry)) {
    const request = { requester: requesterOf(normalDn), entry, attribute, value: undefined };
    const decision = decideAccess(database, request);
    const barrier = decision.allows(input.level) !== false && barrierTo(input.level, barriers.of(request));
    if (barrier) barred++;
    if (barrier && !input.byRulesAlone) {
      const { message, span } = barrier.ended;
      valueAt(groups, message, (): VerdictGroup => ({
        verdict: 'denied',
        reason: describeRefusal(server, barrier),
        place: span && placeOf(server.config, span),
        dns: [],
      })).dns.push(dn);
      continue;
    }
    if (decision.allows(input.level) === true && whyEntryIsHidden(server, request, input.level)) hidden++;
    const { span, granted, possible, decidedBy } = decision;
    valueAt(groups, `${span.start} ${granted} ${possible} ${decidedBy} ${span.file}`, (): VerdictGroup => {
      const allowed = decision.allows(input.level);
      return {
        verdict: allowed === true ? 'allowed' : allowed === false ? 'denied' : 'undetermined',
        reason: describeDecision(database, request, decision, input.level),
        access: accessOf(decision),
        place: placeOf(server.config, span),
        dns: [],
      };
    }).dns.push(dn);
  }
  const notes = [
    barred > 0 &&
      `slapd refuses ${countOf(barred, 'identity', 'identities')} on this connection before it tries the rules, which would not deny it.`,
    hidden > 0 &&
      `${countOf(hidden, 'identity', 'identities')} that can ${input.level} ${attribute.name} cannot read the entry itself, so no search returns it.`,
    entry.unknownContents &&
      `The dataset has no entry ${entry.dn}. It is taken to exist, with unknown attributes.`,
    variesByValue(server, entry, attribute) &&
      'A rule treats certain values of this attribute differently, such as one’s own DN. Give a value under Ask to see that.',
  ];
  const action = `${input.level} ${attribute.name === 'entry' ? '' : `${attribute.name} of `}this entry`;
  return {
    action,
    groups: ordered(groups),
    notes: notes.filter((note) => typeof note === 'string'),
    isBarred: barred > 0,
  };
}

/** A simple bind with the right password, for each rootdn and each account. */
function whoCanLogIn(simulator: Simulator, { connection, everyEntry, at }: IdentitySelection): WhoCan {
  const { server } = simulator;
  const entries = everyEntry ? server.dataset.entries : accountsOf(server);
  const roots = rootDns(server).filter((dn) => !entries.some(({ normalDn }) => normalDn === dn));
  const logins = new Logins(simulator, connection, timeOf(parseQuestion({ kind: 'bind', entry: '', at })));
  const groups = new Map<string, VerdictGroup>();
  for (const identity of [...roots.map((dn) => ({ dn, normalDn: dn })), ...entries]) {
    const { span, ...login } = logins.of(identity);
    valueAt(groups, login.reason.replaceAll(identity.dn, ''), (): VerdictGroup => ({
      ...login,
      place: span && placeOf(server.config, span),
      dns: [],
    })).dns.push(identity.dn);
  }
  return { action: 'log in', groups: problemsFirst(groups), notes: [...logins.assumptions] };
}

export function whoCan(original: Simulator, { access, kept, ...selection }: WhoCanInput): WhoCan {
  requireValidConfig(original);
  const simulator = afterChanges(original, { kept });
  const answer = access
    ? whoHasAccess(simulator, { ...selection, ...access })
    : whoCanLogIn(simulator, selection);
  const notes = [...answer.notes, assumptionAboutExporter(simulator.server) ?? []].flat();
  return { ...answer, notes, isPartial: simulator.server.dataset.isPartial };
}
