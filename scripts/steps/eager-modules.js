// A browser compiles a function in parentheses while its script downloads, on another thread. Monaco is one
// function of megabytes, which would otherwise be read twice, and hold up the page the second time.
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { ROOT } from './run.js';

const CHUNKS = join(ROOT, '.next/static/chunks');
const LARGE = 200_000;

/**
 * Running a chunk only lists its modules.
 * @param {string} chunk
 * @returns {string[]}
 */
function largeModulesOf(chunk) {
  const globals = { TURBOPACK: [] };
  if (chunk.length > LARGE && chunk.startsWith('(globalThis.TURBOPACK')) runInNewContext(chunk, globals);
  return globals.TURBOPACK.flat(2)
    .map(String)
    .filter((source) => source.length > LARGE);
}

export function hintLargeModules() {
  for (const name of readdirSync(CHUNKS).filter((each) => each.endsWith('.js'))) {
    const chunk = readFileSync(join(CHUNKS, name), 'utf8');
    const hinted = largeModulesOf(chunk).reduce(
      (text, source) => text.replace(source, () => `(${source})`),
      chunk,
    );
    if (hinted !== chunk) writeFileSync(join(CHUNKS, name), hinted);
  }
}
