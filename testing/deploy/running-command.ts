import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { CLI_PATH } from '../cli';

const quoted = (word: string): string => `'${word.replaceAll("'", `'\\''`)}'`;

/** The built command line, to talk to while it runs. It does not outlive its test. */
export class RunningCommand {
  /** Standard output and standard error together. */
  output = '';
  /** Resolves with the exit status. */
  readonly ended: Promise<number | null>;
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly hasTerminal: boolean;
  private isOver = false;

  /** `script` provides the terminal. The shell in it prints its process id, which the command inherits through exec. */
  constructor(args: readonly string[], { hasTerminal = false } = {}) {
    this.hasTerminal = hasTerminal;
    const line = [process.execPath, CLI_PATH, ...args].map(quoted).join(' ');
    this.child = hasTerminal
      ? spawn('script', ['--quiet', '--return', '--flush', '--command', `echo $$; exec ${line}`, '/dev/null'])
      : spawn(process.execPath, [CLI_PATH, ...args]);
    for (const stream of [this.child.stdout, this.child.stderr])
      stream.on('data', (chunk: Buffer) => (this.output += chunk.toString()));
    this.ended = once(this.child, 'close').then(() => {
      this.isOver = true;
      return this.child.exitCode;
    });
    onTestFinished(async () => void (await this.kill('SIGKILL')));
  }

  async waitForOutput(text: string): Promise<void> {
    while (!this.output.includes(text)) {
      if (this.isOver) throw new Error(`It ended without saying “${text}”:\n${this.output}`);
      await sleep(20);
    }
  }

  type(text: string): void {
    this.child.stdin.write(text);
  }

  kill(signal: NodeJS.Signals): Promise<number | null> {
    const pid = this.hasTerminal && Number.parseInt(this.output);
    if (pid && !this.isOver) process.kill(pid, signal);
    else this.child.kill(signal);
    return this.ended;
  }

  /** Closes the terminal. The command itself may keep running for a while. */
  async closeTerminal(): Promise<void> {
    this.child.kill('SIGKILL');
    await this.ended;
  }
}
