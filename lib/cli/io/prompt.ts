import { createInterface } from 'node:readline';

export function hasTerminal(): boolean {
  return process.stdin.isTTY && !process.stdin.readableEnded;
}

/** Ctrl+C, Ctrl+D, a terminal that is gone and `signal` all mean no. */
export function askYesOrNo(question: string, signal?: AbortSignal): Promise<boolean> {
  // Every call on a closed terminal fails, and an unhandled error would end the process before it reverts the change.
  const ignore = (): void => undefined;
  process.stdin.on('error', ignore);
  const lines = createInterface({ input: process.stdin, output: process.stderr, signal });
  let answer: string | undefined;
  return new Promise((resolve) => {
    lines.on('error', ignore);
    lines.once('close', () => {
      if (answer === undefined) process.stderr.write('\n');
      resolve(/^y(es)?$/i.test(answer?.trim() ?? ''));
    });
    lines.question(`${question} [y/N] `, (text) => {
      answer = text;
      lines.close();
    });
  });
}
