import { buildCli } from './steps/build.js';
import { ensureInstalled } from './steps/install.js';
import { runTool } from './steps/run.js';
import { ensureSlapd } from './steps/system-packages.js';

ensureInstalled();
ensureSlapd();
await buildCli();
runTool('vitest/vitest.mjs', 'run', '--project', 'conformance', ...process.argv.slice(2));
