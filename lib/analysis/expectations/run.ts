import { valueAt } from '@/lib/base/memo';
import { countOf } from '@/lib/base/plural';
import { scaled } from '@/lib/base/steps';
import { decideAccess } from '@/lib/simulator/access/evaluate';
import { requesterOf } from '@/lib/simulator/access/request';
import type { Answer } from '@/lib/simulator/answers';
import { DEFAULT_CONNECTION } from '@/lib/simulator/connection';
import { type Barrier, Barriers, barrierTo, describeRefusal } from '@/lib/simulator/operations/admission';
import { BadQuestion, type Question } from '@/lib/simulator/questions';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import type { Simulator } from '@/lib/simulator/simulator';
import type { Place } from '@/lib/simulator/trace';
import { type Example, betterExample } from '../partition/example';
import { partition } from '../partition/partition';
import { Population, namedIdentities } from '../partition/population';
import { firstPair, pairCount } from '../partition/tile';
import { blameFor } from './blame/blame';
import { differenceOf } from './difference';
import type { AccessExpectation, AnswerExpectation, Expectation } from './format';
import type { PlacedExpectation, YamlPlace } from './read';
import { asList, selectIdentities, writtenDns } from './select';

interface ExpectationVerdict {
  /** Undetermined is never a pass. */
  readonly status: 'passed' | 'failed' | 'undetermined';
  readonly message: string;
  readonly counterExample?: { readonly question: Question; readonly answer: Answer };
  /** The line of the configuration that decided the counter-example. */
  readonly blame?: Place;
}

/** The result of one expectation. Its line and offsets are those in the expectations file. */
export interface ExpectationResult extends ExpectationVerdict, YamlPlace {
  readonly name: string;
}

/** Counts the cases, and keeps the first failed one, or else the first undetermined one. */
class Tally {
  private readonly counts = { passed: 0, failed: 0, undetermined: 0 };
  private readonly first: Partial<Record<ExpectationVerdict['status'], () => Question | undefined>> = {};

  add(status: ExpectationVerdict['status'], count: number, question: () => Question | undefined): void {
    this.counts[status] += count;
    this.first[status] ??= question;
  }

  verdict(simulator: Simulator, expect?: AnswerExpectation['expect']): ExpectationVerdict {
    const { passed, failed, undetermined } = this.counts;
    const total = passed + failed + undetermined;
    if (total === 0)
      return { status: 'undetermined', message: 'It covers nobody and nothing in the dataset.' };
    const status = failed > 0 ? 'failed' : undetermined > 0 ? 'undetermined' : 'passed';
    const question = status === 'passed' ? undefined : this.first[status]?.();
    if (!question)
      return { status, message: total === 1 ? 'It holds.' : `It holds in all ${countOf(total, 'case')}.` };
    const answer = simulator.answer(question);
    const difference =
      expect && status === 'failed' ? differenceOf(expect, answer, simulator.server.schema) : undefined;
    const share =
      total > 1
        ? ` This is one of ${countOf(this.counts[status], 'such case')} among ${total.toLocaleString('en')}.`
        : '';
    return {
      status,
      message: `${difference ? `${difference.message} ` : ''}${answer.summary}${share}`,
      counterExample: { question, answer },
      blame: blameFor(simulator, question, answer, expect, difference),
    };
  }
}

function selectedIdentities(
  { server, resolver }: Simulator,
  { who, except }: Expectation,
): { population: Population; chosen: Set<number> } {
  const named = [...namedIdentities(server), ...writtenDns(asList(who), resolver, 'who')];
  const population = new Population(
    server,
    [...new Set(named)].filter((dn) => dn && !server.dataset.get(dn)),
  );
  const chosen = selectIdentities(asList(who), population, resolver, 'who');
  for (const identity of selectIdentities(asList(except), population, resolver, 'except'))
    chosen.delete(identity);
  return { population, chosen };
}

function* checkAccess(
  simulator: Simulator,
  expectation: AccessExpectation,
): Generator<number, ExpectationVerdict> {
  const { server, resolver } = simulator;
  const { population, chosen } = selectedIdentities(simulator, expectation);
  const [who, except, targets] = [
    asList(expectation.who),
    asList(expectation.except),
    asList(expectation.of),
  ];
  const level = expectation.can ?? expectation.cannot ?? 'read';
  const wanted = !!expectation.can !== who.includes('nobody');
  const connection = expectation.connection ?? DEFAULT_CONNECTION;
  const attributes = asList(expectation.attribute).map((name) => resolver.attribute(name));
  const missing = writtenDns(targets, resolver, 'of').find((dn) => !server.dataset.get(dn));
  if (missing !== undefined) throw new BadQuestion('of', `The dataset has no entry ${missing}.`);
  const entries = [...selectIdentities(targets, population, resolver, 'of')]
    .map((identity) => identity - 1)
    .filter((position) => population.entries[position]);
  const excepted = selectIdentities(except, population, resolver, 'except');
  const options = {
    attributes: attributes.map(({ name }) => name),
    connections: [connection],
    entries,
    marked: [[...chosen]],
    separatesOwnEntry: [...who, ...except].includes('self'),
  };

  const examples: Partial<Record<ExpectationVerdict['status'], Example>> = {};
  const questionOf = (example: Example | undefined): Question | undefined =>
    example && {
      kind: 'access',
      as: population.nameOf(example.identity),
      entry: population.entryAt(example.position).dn,
      attribute: example.attribute,
      level,
      connection: expectation.connection,
    };
  const tally = new Tally();
  const barriers = new Barriers(server);
  let barrier: Barrier | undefined;
  const known = new Map<string, ExpectationVerdict['status'][]>();
  for (const tile of partition([population], options)) {
    if (typeof tile === 'number') {
      yield tile;
      continue;
    }
    const [identity, position] = firstPair(tile);
    const isOwn = options.separatesOwnEntry && identity === position + 1;
    if (
      isOwn
        ? except.includes('self') || excepted.has(identity) || !(chosen.has(identity) || who.includes('self'))
        : !chosen.has(identity)
    )
      continue;
    const entry = population.entryAt(position);
    const statuses = valueAt(known, tile.signature, () =>
      attributes.map((attribute) => {
        const requester = requesterOf(population.dnOf(identity), connection);
        const request = { requester, entry, attribute, value: undefined };
        const allowed = decideAccess(server.accessDatabaseOf(entry.normalDn), request).allows(level);
        if (wanted && allowed === true) barrier ??= barrierTo(level, barriers.of(request));
        return allowed === wanted ? 'passed' : allowed === !wanted ? 'failed' : 'undetermined';
      }),
    );
    statuses.forEach((status, index) => {
      if (status !== 'passed')
        examples[status] = betterExample(examples[status], tile, population, options.attributes[index] ?? '');
      tally.add(status, pairCount(tile), () => questionOf(examples[status]));
    });
  }
  const verdict = tally.verdict(simulator);
  return barrier && verdict.status === 'passed'
    ? {
        ...verdict,
        message: `${verdict.message} That is by the rules alone: ${describeRefusal(server, barrier)}`,
      }
    : verdict;
}

function* checkAnswer(
  simulator: Simulator,
  expectation: AnswerExpectation,
): Generator<number, ExpectationVerdict> {
  const { ask, expect, who } = expectation;
  if (asList(who).some((word) => word === 'self' || word === 'nobody'))
    throw new BadQuestion('who', 'With ask, say who is asked about, and in expect what they get.');
  const audience = who === undefined ? undefined : selectedIdentities(simulator, expectation);
  const field = ask.kind === 'bind' ? 'entry' : 'as';
  const questions = (
    audience
      ? [...audience.chosen].map((identity) => ({ ...ask, [field]: audience.population.nameOf(identity) }))
      : [ask]
  ) as Question[];
  const tally = new Tally();
  for (const [done, question] of questions.entries()) {
    yield done / questions.length;
    const answer = simulator.answer(question, { trace: false });
    tally.add(
      'undetermined' in answer
        ? 'undetermined'
        : differenceOf(expect, answer, simulator.server.schema)
          ? 'failed'
          : 'passed',
      1,
      () => question,
    );
  }
  return tally.verdict(simulator, expect);
}

function* check(simulator: Simulator, expectation: Expectation): Generator<number, ExpectationVerdict> {
  const refusal = whySlapdRefuses(simulator.server.config);
  if (refusal) return { status: 'undetermined', message: refusal };
  try {
    return yield* 'ask' in expectation
      ? checkAnswer(simulator, expectation)
      : checkAccess(simulator, expectation);
  } catch (error) {
    if (error instanceof BadQuestion) return { status: 'undetermined', message: error.message };
    throw error;
  }
}

export function* runExpectations(
  simulator: Simulator,
  expectations: readonly PlacedExpectation[],
): Generator<number, ExpectationResult[]> {
  const results: ExpectationResult[] = [];
  for (const [done, { expectation, ...place }] of expectations.entries()) {
    const verdict = yield* scaled(
      check(simulator, expectation),
      done / expectations.length,
      (done + 1) / expectations.length,
    );
    results.push({ name: expectation.name, ...place, ...verdict });
  }
  return results;
}
