import { BadQuestion } from '@/lib/policy/questions';
import { type Simulator, createSimulator } from '@/lib/policy/simulator';
import { CliFailure, EXIT_COULD_NOT_RUN } from './failure';
import { type ServerOptions, readServer } from './read-dataset';
import { print, printAll } from './terminal';

function parseLine(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    // The parser's own message quotes the line, which may hold a password.
    throw new BadQuestion('', line.trim() === '' ? 'The line is empty.' : 'The line is not valid JSON.');
  }
}

function answerLine(simulator: Simulator, line: string, trace: boolean): string {
  try {
    return `${JSON.stringify(simulator.answer(parseLine(line), { trace }))}\n`;
  } catch (error) {
    if (!(error instanceof BadQuestion)) throw error;
    process.exitCode = EXIT_COULD_NOT_RUN;
    return `${JSON.stringify({ error: error.message })}\n`;
  }
}

function* answersTo(simulator: Simulator, lines: readonly string[], trace: boolean): Generator<string> {
  for (const line of lines) yield answerLine(simulator, line, trace);
}

/** Answers each line as soon as it is whole, so that a program can hold a conversation over the pipe. */
export async function answerLines(options: ServerOptions & { trace: boolean }): Promise<void> {
  if (options.config === '-' || options.data === '-')
    throw new CliFailure('The questions come from standard input, so the files cannot.');
  const simulator = createSimulator(...(await readServer(options)));
  const decoder = new TextDecoder();
  let unfinished = '';
  for await (const chunk of process.stdin as AsyncIterable<Uint8Array>) {
    const lines = decoder.decode(chunk, { stream: true }).split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    await printAll(answersTo(simulator, lines, options.trace));
  }
  if (unfinished.trim() !== '') await print(answerLine(simulator, unfinished, options.trace));
}
