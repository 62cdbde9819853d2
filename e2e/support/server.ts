import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CLI_PATH } from '../../testing/cli';

/** The built console, run as a user runs it, on a store of its own. */
export class ConsoleServer {
  readonly dataDir = mkdtempSync(join(tmpdir(), 'slapd-console-'));
  url = '';
  /** 0 takes a free one. */
  port = '0';
  /** What runs the console, before its arguments. */
  command = [process.execPath, CLI_PATH];
  /** Added to its environment. */
  environment: Record<string, string> = {};
  /** All that it has printed since it last started. */
  output = '';
  private child?: ReturnType<typeof spawn>;

  /** A second start takes the same port, so open pages keep working. */
  async start(...args: string[]) {
    const [program, ...words] = [...this.command, ...args, '--port', this.port, '--data-dir', this.dataDir];
    const child = spawn(program, words, { env: { ...process.env, ...this.environment } });
    this.child = child;
    this.output = '';
    await new Promise<void>((resolve, reject) => {
      const onOutput = (chunk: Buffer) => {
        this.output += chunk.toString();
        if (this.output.includes('is running at')) resolve();
      };
      child.stdout.on('data', onOutput);
      child.stderr.on('data', onOutput);
      child.on('exit', () =>
        reject(new Error(`The console did not start. Run \`npm run build\`.\n${this.output}`)),
      );
    });
    this.url ||= /running at (\S+)/.exec(this.output)?.[1] ?? '';
    if (this.port === '0') this.port = new URL(this.url).port;
    return this;
  }

  get pid() {
    return this.child?.pid;
  }

  get setupLink() {
    return /\S+\/setup#\S+/.exec(this.output)![0];
  }

  /** Every file of its data folder. */
  storedTexts() {
    return readdirSync(this.dataDir, { recursive: true, encoding: 'utf8' })
      .map((name) => join(this.dataDir, name))
      .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile())
      .map((path) => readFileSync(path, 'latin1'));
  }

  /** Returns the exit status. */
  async stop(signal: NodeJS.Signals = 'SIGTERM') {
    if (this.child?.kill(signal)) await once(this.child, 'close');
    return this.child?.exitCode;
  }

  async remove() {
    await this.stop();
    rmSync(this.dataDir, { recursive: true, force: true });
  }
}
