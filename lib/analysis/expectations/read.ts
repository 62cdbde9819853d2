import { type Document, LineCounter, isMap, isNode } from 'yaml';
import * as z from 'zod';
import { BadQuestion, QUESTION_SCHEMAS, type QuestionKind, parseQuestion } from '@/lib/simulator/questions';
import {
  type AnswerExpectation,
  type Expectation,
  accessExpectation,
  answerExpectation,
  fileSchema,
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
  search: [...RESULT, 'count', 'entries'],
  limits: ['size', 'time'],
  identity: ['dn'],
  proxy: ['allowed', 'dn'],
};

const outerSchema = fileSchema.extend({ expectations: z.array(z.record(z.string(), z.unknown())).nullish() });

function issueOf({ issues: [issue] }: z.ZodError): [Path, string] {
  if (issue?.code === 'unrecognized_keys')
    return [[...issue.path, ...issue.keys.slice(0, 1)], `There is no field "${issue.keys[0]}" here.`];
  const field = issue?.path.findLast((part) => typeof part === 'string');
  const message =
    issue?.code === 'invalid_union'
      ? 'Expected a DN, a word, "group: DN", "subtree: DN", or a list of these'
      : issue?.message;
  return [issue?.path ?? [], `${field ? `${field}: ` : ''}${message}.`];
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
    return unknown || fields.length === 0
      ? [['expect', unknown ?? ''], `Expect one or more of ${ANSWER_FIELDS[kind].join(', ')}.`]
      : undefined;
  } catch (error) {
    if (error instanceof BadQuestion) return [['ask', ...error.field.split('.')], error.message];
    throw error;
  }
}

function readItem(item: Record<string, unknown>): Expectation | [Path, string] {
  const parsed = ('ask' in item || 'expect' in item ? answerExpectation : accessExpectation).safeParse(item);
  if (!parsed.success) return issueOf(parsed.error);
  const expectation = parsed.data;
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
  const problems: YamlProblem[] = document.errors.map(({ pos, message }) => ({ ...placeOf(pos), message }));
  const expectations: PlacedExpectation[] = [];
  if (problems.length > 0) return { expectations, problems };

  let data: unknown;
  try {
    data = document.toJS() ?? {};
  } catch (error) {
    return { expectations, problems: [problemAt([], (error as Error).message)] };
  }
  const file = outerSchema.safeParse(data);
  if (!file.success) return { expectations, problems: [problemAt(...issueOf(file.error))] };
  file.data.expectations?.forEach((item, index) => {
    const path = ['expectations', index];
    const read = readItem(item);
    if (Array.isArray(read)) problems.push(problemAt([...path, ...read[0]], read[1]));
    else expectations.push({ ...placeOf(rangeAt(document, path)), expectation: read });
  });
  return { expectations, problems };
}
