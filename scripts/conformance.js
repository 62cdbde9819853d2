import { buildAll, buildCli } from './steps/build.js';
import { ensureInstalled } from './steps/install.js';
import { runTool } from './steps/run.js';
import { availableReleases, ensureSlapdReleases } from './steps/slapd-releases.js';
import {
  ensureAmavis,
  ensureChromium,
  ensureNginx,
  ensurePostmap,
  ensureSlapd,
} from './steps/system-packages.js';

ensureInstalled();
ensureSlapd();
ensureSlapdReleases(!process.env.SLAPD_RELEASE);
ensureAmavis();
ensurePostmap();
await buildCli();
const releases = process.env.SLAPD_RELEASE ? [process.env.SLAPD_RELEASE] : availableReleases();
const projects = releases.map((release) => `--project=conformance-${release}`);
runTool('vitest/vitest.mjs', 'run', ...projects, ...process.argv.slice(2));

if (process.argv.length === 2) {
  ensureNginx();
  await ensureChromium();
  await buildAll();
  process.env.CONFORMANCE = '1';
  for (const release of releases) {
    process.env.SLAPD_RELEASE = release;
    runTool('@playwright/test/cli.js', 'test', '--grep=@long');
  }
}
