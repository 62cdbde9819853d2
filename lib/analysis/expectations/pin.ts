import { isNode, isSeq, parseDocument } from 'yaml';
import { leadingRdn } from '@/lib/ldap/dn/normal-dn';
import { isSecretName } from '@/lib/ldap/secret-values';
import type { Answer } from '@/lib/simulator/answers';
import { type FullQuestion, type Question, parseQuestion } from '@/lib/simulator/questions';
import type { WrittenExpectation } from './format';
import { readExpectations } from './read';

const NEW_FILE =
  '# What must stay true of this configuration. `slapd-console test` checks it.\nversion: 1\nexpectations: []\n';

const shortName = (dn: string): string => leadingRdn(dn) || 'anonymous';

/** The file is versioned and shown to viewers, so a password in a question is replaced. Its value seldom matters. */
function withoutSecrets(question: Question): Question {
  if (question.kind !== 'change') return question;
  const hide = (line: string, name: string): string =>
    isSecretName(name) ? `${name}: not-the-real-value` : line;
  return { ...question, ldif: question.ldif.replace(/^([\w;-]+):.*(?:\r?\n .*)*/gm, hide) };
}

function describe(
  question: FullQuestion,
  answer: Answer,
): [name: string, expect: Record<string, unknown>] | undefined {
  const who = 'as' in question ? shortName(question.as) : '';
  if ('size' in answer) return [`The limits of ${who}`, { size: answer.size, time: answer.time }];
  if ('result' in answer) {
    const what =
      question.kind === 'bind' ? `A bind as ${shortName(question.entry)}` : `A ${question.kind} by ${who}`;
    return [
      `${what} ends with ${answer.resultName}`,
      { result: answer.result, ...('entries' in answer && { count: answer.entries.length }) },
    ];
  }
  if ('allowed' in answer) {
    const act =
      question.kind === 'access'
        ? `${question.level} ${question.attribute} of ${leadingRdn(question.entry) || 'the root DSE'}`
        : `act as ${'to' in question ? question.to : ''}`;
    return [`${who} ${answer.allowed ? 'can' : 'cannot'} ${act}`, { allowed: answer.allowed }];
  }
  return 'dn' in answer && question.kind === 'identity'
    ? [`${question.user} signs in as ${shortName(answer.dn)}`, { dn: answer.dn }]
    : undefined;
}

/** The expectation that an answer stays as it is. Undefined for one that is undetermined, or that holds a secret. */
export function expectationFor(given: Question, answer: Answer): WrittenExpectation | undefined {
  const question = parseQuestion(given);
  const [name, expect] = describe(question, answer) ?? [];
  if (
    !name ||
    !expect ||
    ('value' in question && question.value !== undefined && isSecretName(question.attribute))
  )
    return undefined;
  const connection = Object.values(question.connection ?? {}).some((fact) => fact !== undefined)
    ? question.connection
    : undefined;
  const isPlainAccess =
    question.kind === 'access' &&
    question.value === undefined &&
    question.entry !== '' &&
    !connection?.realDn &&
    !answer.assumptions;
  if (!isPlainAccess) return { name, ask: { ...withoutSecrets(given), connection }, expect };
  return {
    name,
    who: question.as || 'anonymous',
    [expect.allowed ? 'can' : 'cannot']: question.level,
    attribute: question.attribute,
    of: question.entry,
    connection,
  };
}

/** The file's text with one more expectation. Comments stay. Throws if the file has mistakes. */
export function withExpectation(text: string | undefined, expectation: WrittenExpectation): string {
  const source = text?.trim() ? text : NEW_FILE;
  const [problem] = readExpectations(source).problems;
  if (problem) throw new Error(`Mend line ${problem.line} of the expectations first: ${problem.message}`);
  const document = parseDocument(source);
  const list = document.get('expectations', true);
  if (isSeq(list)) {
    const written = JSON.stringify(expectation);
    if (list.items.some((item) => JSON.stringify(item) === written))
      throw new Error('This answer is pinned already.');
    list.flow = false;
    list.add(Object.assign(document.createNode(expectation), { spaceBefore: list.items.length > 0 }));
  } else {
    document.set('expectations', document.createNode([expectation]));
  }
  return document.toString({ lineWidth: 0 });
}

/** The file's text without the expectation that begins at an offset. */
export function withoutExpectation(text: string, start: number): string {
  const document = parseDocument(text);
  const list = document.get('expectations', true);
  if (isSeq(list)) list.items = list.items.filter((item) => !isNode(item) || item.range?.[0] !== start);
  return document.toString({ lineWidth: 0 });
}
