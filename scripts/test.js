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
runTool('@playwright/test/cli.js', 'test');
