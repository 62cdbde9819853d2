import { type AmavisAnswer, answerAnyKind } from '@/lib/amavis/answer';
import type { Answer } from '@/lib/simulator/answers';
import { BadQuestion } from '@/lib/simulator/questions';
import { type Simulator, createSimulator } from '@/lib/simulator/simulator';
import { CliFailure, EXIT_COULD_NOT_RUN } from '../failure';
import { type SimulationOptions, readConfigAndData } from '../io/read-dataset';
import { printAll } from '../output/terminal';

export interface SimulateOptions extends SimulationOptions {
  readonly trace: boolean;
  readonly keepChanges?: boolean;
}

const ENTRIES_PER_CHUNK = 100;

function parseLine(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    // The parser's own message quotes the line, which may hold a password.
    throw new BadQuestion('', line.trim() === '' ? 'The line is empty.' : 'The line is not valid JSON.');
  }
}

function answerTo(
  simulator: Simulator,
  line: string,
  trace: boolean,
): Answer | AmavisAnswer | { error: string } {
  try {
    return answerAnyKind(simulator, parseLine(line), trace);
  } catch (error) {
    if (!(error instanceof BadQuestion)) throw error;
    process.exitCode = EXIT_COULD_NOT_RUN;
    return { error: error.message };
  }
}

/** One line of JSON for each answer. A search's comes in pieces, since one huge string is slow to make and write. */
function* answersTo(simulator: Simulator, lines: readonly string[], trace: boolean): Generator<string> {
  for (const line of lines) {
    const answer = answerTo(simulator, line, trace);
    if (!('entries' in answer)) {
      yield `${JSON.stringify(answer)}\n`;
      continue;
    }
    const { entries, ...rest } = answer;
    yield `${JSON.stringify(rest).slice(0, -1)},"entries":[`;
    for (let at = 0; at < entries.length; at += ENTRIES_PER_CHUNK)
      yield (at > 0 ? ',' : '') + JSON.stringify(entries.slice(at, at + ENTRIES_PER_CHUNK)).slice(1, -1);
    yield ']}\n';
  }
}

/** Answers each line as soon as it is complete, so that a program can alternate questions and answers over a pipe. */
export async function answerLines(options: SimulateOptions): Promise<void> {
  if (options.config === '-' || options.data === '-')
    throw new CliFailure('The questions come from standard input, so the files cannot.');
  const simulator = createSimulator(...(await readConfigAndData(options)), {
    keepsChanges: options.keepChanges,
  });
  const decoder = new TextDecoder();
  let unfinished = '';
  for await (const chunk of process.stdin as AsyncIterable<Uint8Array>) {
    const lines = decoder.decode(chunk, { stream: true }).split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    await printAll(answersTo(simulator, lines, options.trace));
  }
  if (unfinished.trim() !== '') await printAll(answersTo(simulator, [unfinished], options.trace));
}
