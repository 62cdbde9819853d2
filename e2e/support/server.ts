import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CLI_PATH } from '../../testing/cli';

/** The built console, run as a user runs it, on a store of its own. */
export class ConsoleServer {
  readonly dataDir = mkdtempSync(join(tmpdir(), 'slapd-console-'));
  url = '';
  /** All that it has printed since it last started. */
  output = '';
  private child?: ReturnType<typeof spawn>;

  /** A second start takes the same port, so open pages keep working. */
  async start(...args: string[]) {
    const port = this.url ? new URL(this.url).port : '0';
    const child = spawn(process.execPath, [CLI_PATH, ...args, '--port', port, '--data-dir', this.dataDir]);
    this.child = child;
    this.output = '';
    await new Promise<void>((resolve, reject) => {
      const hear = (chunk: Buffer) => {
        this.output += chunk.toString();
        if (this.output.includes('is running at')) resolve();
      };
      child.stdout.on('data', hear);
      child.stderr.on('data', hear);
      child.on('exit', () =>
        reject(new Error(`The console did not start. Run \`npm run build\`.\n${this.output}`)),
      );
    });
    this.url ||= /running at (\S+)/.exec(this.output)?.[1] ?? '';
    return this;
  }

  get pid() {
    return this.child?.pid;
  }

  get setupLink() {
    return /\S+\/setup#\S+/.exec(this.output)![0];
  }

  async stop(signal: NodeJS.Signals = 'SIGTERM') {
    if (this.child?.kill(signal)) await once(this.child, 'exit');
  }

  async remove() {
    await this.stop();
    rmSync(this.dataDir, { recursive: true, force: true });
  }
}
