// Starts `check`, `access` and `simulate` from V8's code cache. Node 20 keeps none for modules, and without one
// `check` takes longer than the 250 ms that editors and hooks can wait.
const { existsSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const BUNDLE = join(__dirname, '../dist/quick.cjs');
const COMPILED = `${BUNDLE}.cache`;

/** Runs the bundle of `lib/cli/quick.ts`. Another release of Node ignores the cache and compiles anew. */
function runQuick() {
  const script = new Script(readFileSync(BUNDLE, 'utf8'), {
    filename: BUNDLE,
    cachedData: existsSync(COMPILED) ? readFileSync(COMPILED) : undefined,
  });
  script.runInThisContext()(require);
  return script;
}

// The build runs this file on the sample, so that the cache holds the functions that a real run needs.
if (require.main === module) {
  const script = runQuick();
  process.on('exit', () => writeFileSync(COMPILED, script.createCachedData()));
}

module.exports = { QUICK_COMMANDS: ['check', 'access', 'simulate'], runQuick };
