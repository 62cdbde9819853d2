import { buildAll } from './steps/build.js';
import { ensureInstalled } from './steps/install.js';
import { runTool } from './steps/run.js';
import { availableReleases, ensureSlapdReleases, mainRelease } from './steps/slapd-releases.js';
import { ensureAmavis, ensureChromium, ensureSlapd } from './steps/system-packages.js';

ensureInstalled();
ensureSlapd();
ensureSlapdReleases();
ensureAmavis();
await ensureChromium();
await buildAll();
// Node reads these at each of the tests' thousands of starts, and no test leaves this machine.
delete process.env.NODE_EXTRA_CA_CERTS;
const projects = availableReleases().map(
  (release) => `--project=${release === mainRelease() ? 'slapd' : 'deploy'}-${release}`,
);
runTool('vitest/vitest.mjs', 'run', '--project=unit', `--project=hashing-${mainRelease()}`, ...projects);
runTool('@playwright/test/cli.js', 'test');
