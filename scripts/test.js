import { buildAll } from './steps/build.js';
import { ensureInstalled } from './steps/install.js';
import { runTool } from './steps/run.js';
import { availableReleases, ensureSlapdReleases, mainRelease } from './steps/slapd-releases.js';
import { ensureAmavis, ensureChromium, ensureNginx, ensureSlapd } from './steps/system-packages.js';

ensureInstalled();
ensureSlapd();
ensureSlapdReleases();
ensureNginx();
ensureAmavis();
await ensureChromium();
await buildAll();
const projects = availableReleases().map(
  (release) => `--project=${release === mainRelease() ? 'slapd' : 'deploy'}-${release}`,
);
runTool('vitest/vitest.mjs', 'run', '--project=unit', ...projects);
runTool('@playwright/test/cli.js', 'test');
