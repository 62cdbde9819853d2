// Prints the share of each layer's lines that the unit tests and the slapd tests of one release run in process.
// What only the built command line or a browser runs is not counted.
import { readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { buildCli } from './steps/build.js';
import { ensureInstalled } from './steps/install.js';
import { ROOT, runTool } from './steps/run.js';
import { ensureSlapdReleases, mainRelease } from './steps/slapd-releases.js';
import { ensureAmavis, ensureSlapd } from './steps/system-packages.js';

ensureInstalled();
ensureSlapd();
ensureSlapdReleases();
ensureAmavis();
await buildCli();
runTool('vitest/vitest.mjs', 'run', '--coverage', '--project=unit', `--project=slapd-${mainRelease()}`);

const summary = JSON.parse(readFileSync(join(ROOT, 'coverage/coverage-summary.json'), 'utf8'));
const layers = new Map();
for (const [file, { lines }] of Object.entries(summary).filter(([name]) => name !== 'total')) {
  const layer = relative(ROOT, file).split(sep)[1];
  const { covered, total } = layers.get(layer) ?? { covered: 0, total: 0 };
  layers.set(layer, { covered: covered + lines.covered, total: total + lines.total });
}
for (const [layer, { covered, total }] of layers)
  console.log(`lib/${layer}: ${((100 * covered) / total).toFixed(1)}% of ${total} lines`);
