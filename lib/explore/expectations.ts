import { EXPECTATIONS_FILE } from '@/lib/analysis/expectations/file';
import type { WrittenExpectation } from '@/lib/analysis/expectations/format';
import { connectionWords } from '@/lib/analysis/expectations/pin-name';
import { readExpectations, type YamlProblem } from '@/lib/analysis/expectations/read';
import { runExpectations, type ExpectationResult } from '@/lib/analysis/expectations/run';
import { countOf } from '@/lib/base/plural';
import type { SourceFile } from '@/lib/config/source';
import { leadingRdn } from '@/lib/ldap/dn/normal-dn';
import { decideAccess } from '@/lib/simulator/access/evaluate';
import { Barriers, barrierTo } from '@/lib/simulator/operations/admission';
import type { Simulator } from '@/lib/simulator/simulator';
import { Unknown } from '@/lib/simulator/truth';
import { identitiesOf } from './access/identities';
import type { WhoCanInput } from './access/who-can';
import { toShownAnswer, type ShownAnswer } from './ask';
import { requesters, requireValidConfig } from './scenario';

export interface ShownResult extends Omit<ExpectationResult, 'counterExample'> {
  readonly counterExample?: ShownAnswer;
}

export interface ExpectationReport {
  readonly results: readonly ShownResult[];
  readonly problems: readonly YamlProblem[];
}

/** An expectation with more names than this would be unreadable. */
const MAX_NAMES = 25;

export function* expectationReport(simulator: Simulator, text: string): Generator<number, ExpectationReport> {
  const { expectations, problems } = readExpectations(text);
  const results = yield* runExpectations(simulator, expectations);
  return {
    problems,
    results: results.map(({ counterExample, ...result }) => ({
      ...result,
      counterExample:
        counterExample && toShownAnswer(simulator, counterExample.question, counterExample.answer),
    })),
  };
}

/** A restore takes the pins back along with the configuration, which is easily missed. */
export function removedExpectationNotes(
  before: readonly SourceFile[],
  after: readonly SourceFile[],
): string[] {
  const read = (files: readonly SourceFile[]): ReturnType<typeof readExpectations> =>
    readExpectations(files.find(({ path }) => path === EXPECTATIONS_FILE)?.text ?? '');
  const [old, now] = [read(before), read(after)];
  const lost = old.expectations.length - now.expectations.length;
  return lost > 0 && now.problems.length === 0 ? [`This removes ${countOf(lost, 'expectation')}.`] : [];
}

/**
 * The expectation that just these identities keep this access. It names the few who can, or the few who cannot.
 * An expectation is about the rules alone, one connection and the whole right, so those with a part of it cannot.
 */
export function whoCanExpectation(
  simulator: Simulator,
  { access, connection }: Required<Pick<WhoCanInput, 'access' | 'connection'>>,
): WrittenExpectation {
  const { server, resolver } = simulator;
  requireValidConfig(simulator);
  if ((access.scope ?? 'base') !== 'base') throw new Error('Only the answer for one entry can be pinned.');
  const [entry, attribute] = [resolver.entry(access.entry), resolver.attribute(access.attribute)];
  const [requesterOf, barriers] = [requesters(simulator, connection), new Barriers(server)];
  const [allowed, denied]: [string[], string[]] = [[], []];
  let isBarred = false;
  for (const { dn, normalDn } of identitiesOf(server, true)) {
    const request = { requester: requesterOf(normalDn), entry, attribute, value: undefined };
    const can = decideAccess(server.accessDatabaseOf(entry.normalDn), request).allows(access.level);
    if (can instanceof Unknown) throw new Error('An undetermined answer cannot be pinned.');
    isBarred ||= can && !!barrierTo(access.level, barriers.of(request));
    (can ? allowed : denied).push(dn || 'anonymous');
  }
  const [who, except] = allowed.length <= denied.length ? ['nobody', allowed] : ['everyone', denied];
  if (except.length > MAX_NAMES)
    throw new Error(
      'These are too many to name. Write an expectation that speaks of their group or subtree.',
    );
  const { realDn, ...facts } = connection ?? {};
  if (realDn) throw new Error('Under proxy authorization, pin the answer for one identity at a time.');
  const few = except.length > 3 ? `these ${except.length}` : except.map(leadingRdn).join(', ');
  return {
    name: `${who}${few && ` but ${few}`} can ${access.level} ${access.attribute} of ${leadingRdn(access.entry)}${connectionWords(facts)}${isBarred ? ', by the rules alone' : ''}`,
    who,
    except: except.length > 0 ? except : undefined,
    can: access.level,
    attribute: access.attribute,
    of: access.entry,
    connection: Object.values(facts).some((fact) => fact !== undefined) ? facts : undefined,
  };
}
