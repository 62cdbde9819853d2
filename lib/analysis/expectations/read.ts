import { type Document, LineCounter, isMap, isNode } from 'yaml';
import * as z from 'zod';
import { type InputProblem, parseInput } from '@/lib/base/input-problem';
import { MERGE_MARKER, UNRESOLVED_MERGE } from '@/lib/base/merge-markers';
import { BadQuestion, QUESTION_SCHEMAS, type QuestionKind, parseQuestion } from '@/lib/simulator/questions';
import {
  type AnswerExpectation,
  type Expectation,
  type ReviewSettings,
  accessExpectation,
  answerExpectation,
  fileSchema,
  searchFacts,
} from './format';
import { parseYaml } from './yaml';

export interface YamlPlace {
  /** Counts from 1. */
  readonly line: number;
  readonly start: number;
  readonly end: number;
}

export interface YamlProblem extends YamlPlace {
  readonly message: string;
}

export interface PlacedExpectation extends YamlPlace {
  readonly expectation: Expectation;
}

type Path = readonly PropertyKey[];

const RESULT = ['result', 'resultName'];
const ANSWER_FIELDS: Readonly<Record<QuestionKind, readonly string[]>> = {
  access: ['allowed', 'access'],
  bind: RESULT,
  compare: RESULT,
  change: RESULT,
  password: RESULT,
  search: [...RESULT, ...Object.keys(searchFacts.shape), 'entries'],
  limits: ['size', 'time'],
  identity: ['dn'],
  proxy: ['allowed', 'dn'],
};

const outerSchema = fileSchema.extend({ expectations: z.array(z.record(z.string(), z.unknown())).nullish() });

function problemOf({ path, message }: InputProblem): [Path, string] {
  const stray = /^There is no field "(.*)" here/s.exec(message)?.[1];
  if (stray !== undefined) return [[...path, stray], message];
  const field = path.findLast((part) => typeof part === 'string');
  return [path, field ? `${field}: ${message}` : message];
}

function checkQuestion({ ask, expect, who }: AnswerExpectation): [Path, string] | undefined {
  try {
    const { kind } = parseQuestion(who && ask.kind === 'bind' ? { entry: '', ...ask } : ask);
    const stray = Object.keys(ask).find((field) => !(field in QUESTION_SCHEMAS[kind].shape));
    if (stray) return [['ask', stray], `A ${kind} question has no field "${stray}".`];
    if (who && kind === 'identity')
      return [['who'], 'An identity question is about a login name, so it takes no who.'];
    const fields = Object.keys(expect);
    const unknown = fields.find((field) => !ANSWER_FIELDS[kind].includes(field));
    if (unknown || fields.length === 0)
      return [['expect', unknown ?? ''], `Expect one or more of ${ANSWER_FIELDS[kind].join(', ')}.`];
    const facts = parseInput(searchFacts.omit({ count: true }).partial(), expect);
    return facts.ok ? undefined : problemOf({ ...facts.problem, path: ['expect', ...facts.problem.path] });
  } catch (error) {
    if (error instanceof BadQuestion) return [['ask', ...error.field.split('.')], error.message];
    throw error;
  }
}

function readItem(item: Record<string, unknown>): Expectation | [Path, string] {
  const parsed = parseInput<Expectation>(
    'ask' in item || 'expect' in item ? answerExpectation : accessExpectation,
    item,
  );
  if (!parsed.ok) return problemOf(parsed.problem);
  const expectation = parsed.value;
  if ('ask' in expectation) return checkQuestion(expectation) ?? expectation;
  return !expectation.can === !expectation.cannot ? [[], 'Give either can or cannot.'] : expectation;
}

/** The text range of the key at a path, or else of its nearest ancestor. */
function rangeAt(document: Document, path: Path): readonly number[] {
  const parent: unknown = document.getIn(path.slice(0, -1), true);
  const node: unknown = isMap(parent)
    ? parent.items.find(({ key }) => String(key) === path.at(-1))?.key
    : document.getIn(path, true);
  return (isNode(node) && node.range) || (path.length > 0 ? rangeAt(document, path.slice(0, -1)) : [0, 0]);
}

/** Parses the valid expectations, and reports each mistake with its position. */
export function readExpectations(text: string): {
  expectations: PlacedExpectation[];
  review: ReviewSettings;
  problems: YamlProblem[];
} {
  const lineCounter = new LineCounter();
  const document = parseYaml(text, lineCounter);
  const placeOf = ([start = 0, end = start]: readonly number[]): YamlPlace => ({
    line: lineCounter.linePos(start).line || 1,
    start,
    end,
  });
  const problemAt = (path: Path, message: string): YamlProblem => ({
    ...placeOf(rangeAt(document, path)),
    message,
  });
  const review: ReviewSettings = { sensitive: [], accepted: [] };
  const marker = MERGE_MARKER.exec(text);
  if (marker) {
    const place = placeOf([marker.index, marker.index + marker[0].length]);
    return { expectations: [], review, problems: [{ ...place, message: UNRESOLVED_MERGE }] };
  }
  const problems: YamlProblem[] = document.errors.map(({ pos, message }) => ({
    ...placeOf(pos),
    message: `This is not valid YAML. ${message.replace(/\.?$/, '.')}`,
  }));
  const expectations: PlacedExpectation[] = [];
  if (problems.length > 0) return { expectations, review, problems };

  let data: unknown;
  try {
    data = document.toJS() ?? {};
  } catch (error) {
    return { expectations, review, problems: [problemAt([], (error as Error).message)] };
  }
  const file = parseInput(outerSchema, data);
  if (!file.ok) return { expectations, review, problems: [problemAt(...problemOf(file.problem))] };
  file.value.expectations?.forEach((item, index) => {
    const path = ['expectations', index];
    const read = readItem(item);
    if (Array.isArray(read)) problems.push(problemAt([...path, ...read[0]], read[1]));
    else expectations.push({ ...placeOf(rangeAt(document, path)), expectation: read });
  });
  return { expectations, review: file.value.review ?? review, problems };
}
