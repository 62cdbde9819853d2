// Turns a client's traffic into expectations.
import { countOf } from '@/lib/base/plural';
import { type Question, parseQuestion } from '@/lib/simulator/questions';
import type { Simulator } from '@/lib/simulator/simulator';
import { describeShape, isError } from '@/lib/traffic/describe';
import type { RequestShape, TrafficClient } from '@/lib/traffic/digest-schema';
import type { WrittenExpectation } from '../expectations/format';
import { pinFor, withExpectations } from '../expectations/pin';
import { connectionWords } from '../expectations/pin-name';
import { accessQuestion, askerOf, neededAccess, questionsFor } from './questions';
import { Replayer } from './replayer';
import { Sides } from './sides';
import { answerOf } from './verdict';

const PINS_PER_SHAPE = 2;
const MAX_NAMED = 5;
const MAX_SHAPES = 50;

export interface PinnedClient {
  /** The expectations file. */
  readonly text: string;
  readonly added: number;
  readonly notes: readonly string[];
}

/**
 * Viewers read the expectations, so only requests that found something are pinned: their values are in the dataset,
 * and no mistyped password is among them. Changes are pinned as access, without their values.
 */
function questionsToPin(replayer: Replayer, shape: RequestShape): Question[] {
  const { config } = replayer.sides.simulators.before.server;
  const samples = shape.samples
    .filter(
      ({ result, entries, lacks }) =>
        !lacks && (shape.kind === 'search' ? !!entries : result !== undefined && !isError(result)),
    )
    .map((sample) => ({ ...sample, change: undefined, value: undefined }));
  const pinned: Question[][] = [];
  for (const [sample, { fits, asked }] of replayer.verdictsOn({ ...shape, samples })) {
    // A deleted entry may be gone from the dataset, so only the access to delete it can be expected.
    const questions =
      shape.kind === 'delete'
        ? neededAccess({ shape, sample }).map((need) => accessQuestion(need, askerOf(sample, config)))
        : asked
          ? [asked]
          : questionsFor({ shape, sample }, config);
    // The pages of one search are the same question.
    const isNew = pinned.every((each) => JSON.stringify(each) !== JSON.stringify(questions));
    if (fits && isNew && pinned.push(questions) === PINS_PER_SHAPE) break;
  }
  return pinned.flat();
}

/** Of all that is logged of a connection, a reader needs only where it comes from. */
function shortName(name: string, { connection }: Question): string {
  const address = connection?.peername?.replace(/^\w+=|:\d+$/g, '');
  return name.replace(
    connectionWords(parseQuestion({ kind: 'bind', entry: '', connection }).connection),
    address ? `, from ${address}` : '',
  );
}

/** `simulator` is that of the saved revision: a draft may have broken the client already. */
export function pinClient(
  simulator: Simulator,
  client: TrafficClient,
  text: string | undefined,
): PinnedClient {
  const replayer = new Replayer(new Sides({ before: simulator, after: simulator }));
  const shapes = client.shapes.filter(({ kind }) => kind !== 'extended');
  const pinsByShape = shapes.slice(0, MAX_SHAPES).map((shape) =>
    questionsToPin(replayer, shape).flatMap((question): WrittenExpectation[] => {
      const answer = answerOf(simulator, question);
      const { pin } = 'allowed' in answer && !answer.allowed ? {} : pinFor(simulator, question, answer);
      return pin ? [{ ...pin, name: shortName(pin.name, question) }] : [];
    }),
  );
  const pins = pinsByShape.flat();
  const result = withExpectations(text, pins);
  const unpinned = shapes
    .filter((_, at) => pinsByShape[at]?.length === 0)
    .map((shape) => describeShape(shape, shape.count));
  const notes = [
    unpinned.length > 0 &&
      `Not pinned, since the saved revision reproduces no success of theirs: ${unpinned.slice(0, MAX_NAMED).join('; ')}${unpinned.length > MAX_NAMED ? '; and more' : ''}.`,
    shapes.length > MAX_SHAPES && `Only its ${MAX_SHAPES} most frequent kinds of request were pinned.`,
    result.added < pins.length &&
      `${countOf(pins.length - result.added, 'answer was', 'answers were')} pinned already.`,
  ];
  return { ...result, notes: notes.filter((note) => note !== false) };
}
