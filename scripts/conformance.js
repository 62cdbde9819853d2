import { buildAll, buildCli } from './steps/build.js';
import { ensureInstalled } from './steps/install.js';
import { runTool } from './steps/run.js';
import { ensureAmavis, ensureChromium, ensureSlapd } from './steps/system-packages.js';

ensureInstalled();
ensureSlapd();
ensureAmavis();
await buildCli();
runTool('vitest/vitest.mjs', 'run', '--project', 'conformance', ...process.argv.slice(2));

if (process.argv.length === 2) {
  await ensureChromium();
  await buildAll();
  process.env.CONFORMANCE = '1';
  runTool('@playwright/test/cli.js', 'test', 'e2e/running/faults');
}
