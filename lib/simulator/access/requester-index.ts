// Skips the clauses for other people's groups and DNs, where a configuration has one for each of many.
import { memoize, valueAt } from '@/lib/base/memo';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { normalValues } from '@/lib/ldap/entry';
import type { SimulatedServer } from '../simulated-server';
import { Unknown } from '../truth';
import { GroupMembership } from './groups';
import type { AccessRequest } from './request';
import type { Candidate, CompiledClause, CompiledRule } from './rule';
import { dnKeyOf } from './target';

/** Trying so few costs less than looking them up. */
const FEW = 16;
/** The index is built anew after each change of the entries, so a few requests do without it. */
const REQUESTS_BEFORE_INDEX = 32;

/** Positions in a list, by those whom they concern. */
class Shortlist<T> {
  private readonly always: number[] = [];
  private readonly byRequester = new Map<unknown, number[]>();
  private readonly byGroup = new Map<string, number[]>();
  private readonly forOthers: readonly T[];

  /** `audiencesOf` gives undefined for an item that may concern anybody. */
  constructor(
    private readonly items: readonly T[],
    audiencesOf: (item: T, position: number) => readonly Audience[] | undefined,
  ) {
    items.forEach((item, position) => {
      const audiences = audiencesOf(item, position);
      if (!audiences) this.always.push(position);
      for (const { dns, group } of audiences ?? []) {
        for (const dn of dns) valueAt(this.byRequester, dn, () => []).push(position);
        if (group !== undefined) valueAt(this.byGroup, group, () => []).push(position);
      }
    });
    this.forOthers = this.at(this.always);
  }

  for({ requester, entry }: AccessRequest): readonly T[] {
    // A clause reads a group that is the target as it is given, so that one is always tried.
    const [own, onGroup] = [this.byRequester.get(requester.dn), this.byGroup.get(entry.normalDn)];
    if (!own && !onGroup) return this.forOthers;
    return this.at(this.always.concat(own ?? [], onGroup ?? []).sort((a, b) => a - b));
  }

  private at(positions: readonly number[]): T[] {
    return positions
      .filter((each, index) => each !== positions[index - 1])
      .map((each) => this.items[each] as T);
  }
}

/** The only requesters whom a clause can match. */
interface Audience {
  readonly dns: readonly unknown[];
  readonly group?: string;
}

function audienceOf({ source }: CompiledClause, server: SimulatedServer): Audience | undefined {
  for (const condition of source.ownValueOnly ? [] : source.conditions) {
    if (!('dn' in condition) || typeof condition.dn !== 'string' || condition.dn === ROOT_DN) continue;
    if (condition.kind === 'dn') {
      if (condition.scope === 'base' && !condition.real) return { dns: [condition.dn] };
      continue;
    }
    const groups = new GroupMembership(server, condition);
    const members = groups.members(condition.dn);
    if (!groups.isDynamic && !(members instanceof Unknown))
      return { dns: members ? normalValues(members, server.schema) : [], group: condition.dn };
  }
  return undefined;
}

/** Whether the rule ends in a bare `by * break`, and its target is never in doubt. */
function passesOn({ rule: { source }, byAttribute }: Candidate): boolean {
  const { dn, filter, value, operations, control } = source.target;
  const last = source.clauses.at(-1);
  return (
    byAttribute === true &&
    !(filter ?? value ?? operations ?? control) &&
    dn?.style !== 'regex' &&
    last?.control === 'break' &&
    !last.ownValueOnly &&
    last.grant.adds + last.grant.removes === 0 &&
    last.conditions.every(({ kind }) => kind === 'everyone')
  );
}

interface Lists {
  requests: number;
  readonly clauses: (rule: CompiledRule) => Shortlist<CompiledClause>;
  readonly rules: (candidates: readonly Candidate[]) => Shortlist<Candidate>;
}

export class RequesterIndex {
  private readonly current: (key: undefined) => Lists;

  constructor(private readonly server: SimulatedServer) {
    this.current = server.memoizeUntilChange(() => ({
      requests: 0,
      clauses: memoize(
        ({ clauses }) =>
          new Shortlist(clauses, (clause) => {
            const audience = audienceOf(clause, server);
            return audience && [audience];
          }),
      ),
      rules: memoize(
        (candidates) =>
          new Shortlist(candidates, (candidate, position) =>
            this.audiencesOf(candidate, candidates[position + 1]),
          ),
      ),
    }));
  }

  /** Includes every clause that matches, in order. */
  clausesOf(rule: CompiledRule, request: AccessRequest): readonly CompiledClause[] {
    return (rule.clauses.length > FEW && this.lists()?.clauses(rule).for(request)) || rule.clauses;
  }

  /** Leaves out rules that would only pass the request on. */
  rulesAmong(candidates: readonly Candidate[], request: AccessRequest): readonly Candidate[] {
    const { watcher } = this.server;
    if (candidates.length <= FEW || (watcher?.onClause && !watcher.ignoresBareBreaks)) return candidates;
    return this.lists()?.rules(candidates).for(request) ?? candidates;
  }

  private lists(): Lists | undefined {
    const lists = this.current(undefined);
    return ++lists.requests > REQUESTS_BEFORE_INDEX ? lists : undefined;
  }

  /** A decision names the last rule that applied, so the last of a run of such rules is always tried. */
  private audiencesOf(candidate: Candidate, next: Candidate | undefined): Audience[] | undefined {
    if (!next || !passesOn(candidate) || !passesOn(next)) return undefined;
    const { source, clauses, place } = candidate.rule;
    if (dnKeyOf(source.target) !== dnKeyOf(next.rule.source.target)) return undefined;
    if (place.isGlobal !== next.rule.place.isGlobal) return undefined;
    if (next.rule.source.clauses.some(({ ownValueOnly }) => ownValueOnly)) return undefined;
    const audiences = clauses.slice(0, -1).map((clause) => audienceOf(clause, this.server));
    return audiences.every((each) => each !== undefined) ? audiences : undefined;
  }
}
