// The set-up steps run before anything is installed, so they are plain JavaScript on Node alone.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const QUIET_TOOLS = {
  NEXT_TELEMETRY_DISABLED: '1',
  CHECKPOINT_DISABLE: '1',
  PRISMA_HIDE_UPDATE_MESSAGE: '1',
};

/** @param {string} message */
export function say(message) {
  console.error(`slapd-console: ${message}`);
}

/**
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  say(message);
  process.exit(1);
}

/**
 * Runs a program in the project's folder, and ends this process if it fails.
 * @param {string} program
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
export function run(program, args, options) {
  const env = { ...process.env, ...QUIET_TOOLS };
  const { status, error } = spawnSync(program, args, { cwd: ROOT, stdio: 'inherit', env, ...options });
  if (status !== 0) fail(`\`${[program, ...args].join(' ')}\` failed${error ? `: ${error.message}` : '.'}`);
}

/**
 * @param {string} script a path inside node_modules
 * @param {string[]} args
 */
export function runTool(script, ...args) {
  run(process.execPath, [join(ROOT, 'node_modules', script), ...args]);
}
