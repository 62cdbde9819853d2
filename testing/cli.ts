import { fileURLToPath } from 'node:url';
import { type ProcessOptions, type ProcessResult, run } from './process';

export const CLI_PATH = fileURLToPath(new URL('../bin/slapd-console.js', import.meta.url));

/** Runs the built command line as a user would. `npm test` builds it first. */
export function runCli(args: readonly string[], options: ProcessOptions = {}): Promise<ProcessResult> {
  return run(process.execPath, [CLI_PATH, ...args], options);
}
