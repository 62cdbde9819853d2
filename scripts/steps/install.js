import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, fail, run, say } from './run.js';

/**
 * @param {string} lockFile
 * @returns {Record<string, {version: string, optional?: boolean, devOptional?: boolean}>}
 */
function packagesOf(lockFile) {
  const path = join(ROOT, lockFile);
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {};
}

/** Installs the packages, unless node_modules already matches the lock file. */
export function ensureInstalled() {
  if (Number.parseInt(process.versions.node) < 20) fail(`needs Node 20 or later, not ${process.version}.`);
  const installed = packagesOf('node_modules/.package-lock.json');
  const isCurrent = Object.entries(packagesOf('package-lock.json')).every(
    ([path, wanted]) => path === '' || wanted.optional || installed[path]?.version === wanted.version,
  );
  if (isCurrent) return;
  say('installing packages…');
  // No package needs its install script, and Prisma's would download an engine that we do not use.
  const args = ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'];
  run('npm', args, { shell: process.platform === 'win32' });
}
