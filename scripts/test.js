import { buildAll } from './steps/build.js';
import { ensureInstalled } from './steps/install.js';
import { runTool } from './steps/run.js';
import { ensureChromium, ensureNginx, ensureSlapd } from './steps/system-packages.js';

ensureInstalled();
ensureSlapd();
ensureNginx();
await ensureChromium();
await buildAll();
runTool('vitest/vitest.mjs', 'run', '--project', 'unit', '--project', 'slapd');
runTool('@playwright/test/cli.js', 'test');
