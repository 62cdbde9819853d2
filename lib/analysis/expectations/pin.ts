import { isNode, isSeq, parseDocument } from 'yaml';
import { filterItems, parseFilter } from '@/lib/ldap/filter/filter';
import { holdsStandIns, maskTypedSecrets, replaceTypedSecrets } from '@/lib/ldap/ldif/typed-secrets';
import { isSecretName } from '@/lib/ldap/secret-values';
import type { Answer } from '@/lib/simulator/answers';
import { type FullQuestion, type Question, parseQuestion } from '@/lib/simulator/questions';
import type { Simulator } from '@/lib/simulator/simulator';
import type { WrittenExpectation } from './format';
import { pinName } from './pin-name';
import { readExpectations } from './read';
import { searchFactsOf } from './search-facts';
import { listAt } from './yaml';

const NEW_FILE =
  '# What must stay true of this configuration. `slapd-console test` checks it.\nversion: 1\nexpectations: []\n';

const MAX_LISTED_DNS = 10;

/** A policy may mind a password's length, so there is a usual one, a short one and a long one. */
const STAND_INS = ['not-the-real-value', 'x', 'not-the-real-value.'.repeat(8)];

const NO_SECRETS =
  'A question with a password cannot be pinned, because the expectations are saved and shown to viewers.';

/** An answer that is undetermined has neither: it says why itself. */
export interface Pinnable {
  /** The expectation that the answer stays as it is. */
  readonly pin?: WrittenExpectation;
  readonly whyNoPin?: string;
}

function expectedOf(answer: Answer): Record<string, unknown> | undefined {
  if ('undetermined' in answer) return undefined;
  if ('size' in answer) return { size: answer.size, time: answer.time };
  if ('allowed' in answer) return { allowed: answer.allowed };
  if ('dn' in answer) return { dn: answer.dn };
  if (!('entries' in answer)) return { result: answer.result };
  const { count, dns, fingerprint, attributes, values } = searchFactsOf(answer.entries);
  const entries = count > MAX_LISTED_DNS ? { fingerprint } : { dns };
  return { result: answer.result, count, ...(count > 0 && { ...entries, attributes, values }) };
}

function holdsSecret(question: FullQuestion): boolean {
  if (question.kind === 'bind') return question.password !== undefined;
  if (question.kind === 'password') return true;
  if (question.kind !== 'search')
    return 'value' in question && question.value !== undefined && isSecretName(question.attribute);
  const filter = parseFilter(question.filter);
  return (
    filter.ok &&
    filterItems(filter.value).some(
      ({ kind, attribute }) => kind !== 'present' && isSecretName(attribute ?? ''),
    )
  );
}

function expectationFor(
  given: Question,
  answer: Answer,
  expect: Record<string, unknown>,
): WrittenExpectation {
  const question = parseQuestion(given);
  const name = pinName(question, answer);
  const connection = Object.values(question.connection ?? {}).some((fact) => fact !== undefined)
    ? question.connection
    : undefined;
  const isPlainAccess =
    question.kind === 'access' &&
    question.value === undefined &&
    question.entry !== '' &&
    !connection?.realDn &&
    !answer.assumptions;
  if (!isPlainAccess) return { name, ask: { ...given, connection }, expect };
  return {
    name,
    who: question.as || 'anonymous',
    [expect.allowed ? 'can' : 'cannot']: question.level,
    attribute: question.attribute,
    of: question.entry,
    connection,
  };
}

function outcomeOf(answer: Answer): string {
  return 'result' in answer ? `${answer.result} ${answer.refusal?.reason}` : '';
}

/** The same change without its secrets, if a stand-in fares as they do. */
function withStandIns(
  simulator: Simulator,
  question: Question<'change'>,
  answer: Answer,
): Question | undefined {
  if (!holdsStandIns(maskTypedSecrets(question.ldif))) return question;
  return STAND_INS.map((word) => ({ ...question, ldif: replaceTypedSecrets(question.ldif, word) })).find(
    (each) => outcomeOf(simulator.answer(each, { trace: false })) === outcomeOf(answer),
  );
}

/** The file is versioned and shown to viewers, so no secret goes into a pin. */
export function pinFor(simulator: Simulator, given: Question, answer: Answer): Pinnable {
  const expect = expectedOf(answer);
  if (!expect) return {};
  if (holdsSecret(parseQuestion(given))) {
    const advice = given.kind === 'bind' ? ' Leave the password empty to pin that the right one works.' : '';
    return { whyNoPin: NO_SECRETS + advice };
  }
  const question = given.kind === 'change' ? withStandIns(simulator, given, answer) : given;
  if (!question)
    return {
      whyNoPin: 'This cannot be pinned: the answer depends on the very password, which a pin never holds.',
    };
  return { pin: expectationFor(question, answer, expect) };
}

/** The file to edit, or a new one. Throws if it has mistakes. */
export function editableExpectations(
  text: string | undefined,
): ReturnType<typeof readExpectations> & { source: string } {
  const source = text?.trim() ? text : NEW_FILE;
  const read = readExpectations(source);
  const [problem] = read.problems;
  if (problem) throw new Error(`Mend line ${problem.line} of the expectations first: ${problem.message}`);
  return { ...read, source };
}

/** The file's text with those of the expectations that it lacks. Comments stay. Throws if the file has mistakes. */
export function withExpectations(
  text: string | undefined,
  wanted: readonly WrittenExpectation[],
): { text: string; added: number } {
  const { source, expectations } = editableExpectations(text);
  const document = parseDocument(source);
  const list = listAt(document, ['expectations']);
  const unnamed = (item: object): string => JSON.stringify({ ...item, name: undefined });
  const pinned = new Set((list.toJS(document) as object[]).map(unnamed));
  const taken = new Set(expectations.map((each) => each.expectation.name));
  const before = list.items.length;
  for (const expectation of wanted) {
    if (pinned.has(unnamed(expectation))) continue;
    let { name } = expectation;
    for (let number = 2; taken.has(name); number++) name = `${expectation.name} (${number})`;
    pinned.add(unnamed(expectation));
    taken.add(name);
    const node = document.createNode({ ...expectation, name });
    list.add(Object.assign(node, { spaceBefore: list.items.length > 0 }));
  }
  const added = list.items.length - before;
  return { text: added > 0 ? document.toString({ lineWidth: 0 }) : source, added };
}

export function withExpectation(text: string | undefined, expectation: WrittenExpectation): string {
  const result = withExpectations(text, [expectation]);
  if (result.added === 0) throw new Error('This answer is pinned already.');
  return result.text;
}

/** The file's text without the expectation that begins at an offset. */
export function withoutExpectation(text: string, start: number): string {
  const document = parseDocument(text);
  const list = document.get('expectations', true);
  if (isSeq(list)) list.items = list.items.filter((item) => !isNode(item) || item.range?.[0] !== start);
  return document.toString({ lineWidth: 0 });
}
