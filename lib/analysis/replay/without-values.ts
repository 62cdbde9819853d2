// Replays a change or a compare whose values the log lacks, by the access that it needs.
import { valueAt } from '@/lib/base/memo';
import { holdsDns } from '@/lib/config/grammars/access/group';
import type { Level } from '@/lib/config/grammars/access/privileges';
import { ROOT_DN, parentDn } from '@/lib/ldap/dn/normal-dn';
import { decideAccess } from '@/lib/simulator/access/evaluate';
import { refusalOf } from '@/lib/simulator/operations/admission';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { BadQuestion } from '@/lib/simulator/questions';
import type { Simulator } from '@/lib/simulator/simulator';
import { type Place, excerpt, placeOf } from '@/lib/simulator/trace';
import { Unknown } from '@/lib/simulator/truth';
import { isError } from '@/lib/traffic/describe';
import type { RequestKind } from '@/lib/traffic/digest-schema';
import { type BeforeAndAfter, onBothSides } from '../impact/comparison';
import { labelOf } from '../impact/unjudged';
import {
  type Asker,
  type Logged,
  type NeededAccess,
  accessQuestion,
  entryOf,
  neededAccess,
} from './questions';
import type { Sides } from './sides';
import { type Verdict, answerOf, resultDifference, undetermined } from './verdict';

/** One way in which a request may need access. `allowed` is the rules' text where they cannot be decided. */
interface Case {
  readonly allowed: boolean | string;
  readonly place: () => Place;
}

const LACKING: Readonly<Partial<Record<RequestKind, string>>> = {
  compare: 'the value compared',
  modify: "a change's values",
  add: "a new entry's attributes",
  rename: 'the new name',
  password: 'the passwords',
  bind: 'the password',
};

function casesOf(
  { server, resolver }: Simulator,
  { as, connection }: Asker,
  need: NeededAccess,
  operation: string,
): Case[] {
  const requester = resolver.requester(as, connection, operation);
  const entry = resolver.entry(need.entry);
  const attribute = resolver.attribute(need.attribute);
  const database = server.accessDatabaseOf(entry.normalDn);
  const rules = database.rules
    .forAttribute(attribute)
    .flatMap(({ rule }) => (rule.coversEntry(entry) === false ? [] : rule.source));
  const namesValues = requester.dn !== database.rootDn && rules.some(({ target }) => target.value);
  const text = (): string => rules.map(({ span }) => excerpt(server.config, span)).join('\n');
  // `selfwrite` tells the requester's own DN from every other value.
  return [undefined, holdsDns(attribute.type) ? requester.dn : undefined].flatMap((value) => {
    const decision = decideAccess(database, { requester, entry, attribute, value });
    const place = (): Place => placeOf(server.config, decision.span);
    return need.levels.map((level: Level) => {
      const allowed = decision.allows(level);
      return { allowed: namesValues || allowed instanceof Unknown ? text() : allowed, place };
    });
  });
}

interface Standing {
  /** Set where slapd turns the request away before any rule. */
  readonly barrier?: { readonly result: number | Unknown; readonly place?: () => Place };
  readonly cases: readonly (readonly Case[])[];
  /** The result where access is lacking. */
  readonly denial: number;
}

function standingOf(
  simulator: Simulator,
  asker: Asker,
  logged: Logged,
  needs: readonly NeededAccess[],
): Standing {
  const { server, resolver } = simulator;
  const { kind } = logged.shape;
  const entry = entryOf(logged);
  const operation = kind === 'password' ? 'modify' : kind;
  const requester = resolver.requester(asker.as, asker.connection);
  const dn = kind === 'extended' ? ROOT_DN : resolver.dn('entry', entry);
  const { result, span } = (kind !== 'extended' && refusalOf(server, requester, kind, dn)?.ended) || {};
  const isHidden =
    kind === 'compare' &&
    casesOf(simulator, asker, { entry, attribute: 'entry', levels: ['disclose'] }, kind)[0]?.allowed ===
      false;
  return {
    barrier:
      result === undefined
        ? undefined
        : { result, place: span?.end ? () => placeOf(server.config, span) : undefined },
    cases: needs.map((need) => casesOf(simulator, asker, need, operation)),
    denial:
      kind === 'bind'
        ? RESULT.invalidCredentials
        : isHidden
          ? RESULT.noSuchObject
          : RESULT.insufficientAccessRights,
  };
}

const parentsBySimulator = new WeakMap<Simulator, readonly NeededAccess[]>();

/** A rename may have moved the entry below any entry that has children. */
function possibleParents(simulator: Simulator): readonly NeededAccess[] {
  const { dataset } = simulator.server;
  return valueAt(parentsBySimulator, simulator, (): NeededAccess[] =>
    [...new Set(dataset.entries.map(({ normalDn }) => parentDn(normalDn)))]
      .filter((dn) => dataset.get(dn))
      .map((entry) => ({ entry, attribute: 'children', levels: ['add'], isOptional: true })),
  );
}

function compareStandings(
  sides: Sides,
  logged: Logged,
  askers: BeforeAndAfter<Asker>,
  needs: readonly NeededAccess[],
): Verdict {
  const { kind } = logged.shape;
  const { result, lacks } = logged.sample;
  const { before, after } = onBothSides((side) =>
    standingOf(sides.simulators[side], askers[side], logged, needs),
  );
  const hasSucceeded = result !== undefined && !isError(result);
  // The logged success rules out the cases that were not allowed.
  const isPossible = (need: number, at: number): boolean =>
    !hasSucceeded || before.cases[need]?.[at]?.allowed !== false || isDenied(before.cases[need]);
  const possible = ({ cases }: Standing): Case[][] =>
    cases.map((list, need) => list.filter((_, at) => isPossible(need, at)));
  const deniedNeed = (standing: Standing): number =>
    possible(standing).findIndex((list, need) => !needs[need]?.isOptional && isDenied(list));
  const refusalIn = (standing: Standing): number | Unknown | undefined =>
    standing.barrier?.result ?? (deniedNeed(standing) < 0 ? undefined : standing.denial);

  const [earlier, later] = [refusalIn(before), refusalIn(after)];
  const fits =
    earlier === undefined
      ? hasSucceeded || undefined
      : earlier instanceof Unknown
        ? undefined
        : earlier === result;
  const old = typeof earlier === 'number' ? earlier : result;
  const verdict = {
    fits: result === undefined ? undefined : fits,
    before: old === undefined ? undefined : { result: old },
  };
  const need = needs[Math.max(deniedNeed(after), 0)];
  const question = need && accessQuestion(need, askers.after);
  if (typeof later === 'number' && later === old) return verdict;
  // Another error may come before the access check, or after it.
  if (
    typeof later === 'number' &&
    old !== undefined &&
    (hasSucceeded || earlier !== undefined || after.barrier)
  ) {
    const blame = after.barrier ? after.barrier.place : possible(after)[deniedNeed(after)]?.[0]?.place;
    return {
      ...verdict,
      after: { result: later },
      difference: { ...resultDifference(old, later), question, blame },
    };
  }
  const lacking = `the log lacks ${LACKING[kind] ?? 'what was stored at the time'}`;
  const allowedIn = (standing: Standing): string =>
    JSON.stringify(possible(standing).map((list) => list.map(({ allowed }) => allowed)));
  const hidesOtherwise = !hasSucceeded && before.denial !== after.denial;
  if (allowedIn(before) !== allowedIn(after) || typeof earlier !== typeof later || hidesOtherwise) {
    const what =
      earlier !== undefined && later === undefined
        ? 'It may no longer be refused'
        : 'The access that it may need changes';
    return undetermined(`${what}, and ${lacking}.`, verdict, question);
  }
  const checksContents =
    kind === 'add' && sides.simulators.after.server.databases.some((each) => each.isOn('add_content_acl'));
  if ((checksContents || lacks) && sides.has('access'))
    return undetermined(
      'The rules change, and the log lacks the attributes that it writes.',
      verdict,
      question,
    );
  const change = sides.changeNeedingValues(kind, hasSucceeded);
  return change
    ? undetermined(`The change to ${labelOf(change)} may matter, and ${lacking}.`, verdict, question)
    : verdict;
}

function isDenied(cases: readonly Case[] = []): boolean {
  return cases.every(({ allowed }) => allowed === false);
}

/** dynlist may answer a compare of its members without asking the rules. Any DN as the value shows that. */
function isAnsweredAnyway({ simulators }: Sides, logged: Logged, asker: Asker): boolean {
  const {
    kind,
    attributes: [attribute],
  } = logged.shape;
  if (kind !== 'compare' || !attribute) return false;
  const entry = entryOf(logged);
  const answer = answerOf(simulators.after, { kind, ...asker, entry, attribute, value: entry });
  return 'result' in answer && !isError(answer.result);
}

export function verdictWithoutValues(sides: Sides, logged: Logged, askers: BeforeAndAfter<Asker>): Verdict {
  const isRename = logged.shape.kind === 'rename';
  const needs = [...neededAccess(logged), ...(isRename ? possibleParents(sides.simulators.after) : [])];
  try {
    const verdict = compareStandings(sides, logged, askers, needs);
    return verdict.difference?.effect === 'refused' && isAnsweredAnyway(sides, logged, askers.after)
      ? undetermined(
          'An overlay may answer although the rules refuse, and the log lacks the value compared.',
          verdict,
        )
      : verdict;
  } catch (error) {
    if (!(error instanceof BadQuestion)) throw error;
    // slapd refuses a name that its schema lacks before it looks at anything else.
    const isMalformed = [RESULT.undefinedAttributeType, RESULT.invalidDNSyntax].some(
      (code) => code === logged.sample.result,
    );
    return isMalformed && !sides.changes.some(({ section }) => section === 'schema')
      ? {}
      : undetermined(`Its ${error.field} cannot be read with this schema.`);
  }
}
