import { buildAll } from './steps/build.js';
import { ensureInstalled } from './steps/install.js';
import { runTool } from './steps/run.js';
import { ensureAmavis, ensureChromium, ensureNginx, ensureSlapd } from './steps/system-packages.js';

ensureInstalled();
ensureSlapd();
ensureNginx();
ensureAmavis();
await ensureChromium();
await buildAll();
runTool('vitest/vitest.mjs', 'run', '--project', 'unit', '--project', 'slapd');
// A test that passes only at its second try is listed as flaky, and wants mending.
runTool('@playwright/test/cli.js', 'test', '--retries', '1');
