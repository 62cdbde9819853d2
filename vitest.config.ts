import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { availableReleases, judgeEnvironment } from './scripts/steps/slapd-releases.js';

const slapdTests = ['**/*.slapd.test.ts'];
/** What can harm a server or differs most between releases. More would take CI past its time. */
const deploymentTests = [
  'lib/{plan,slapd/password-policy}/**/*.slapd.test.ts',
  'lib/slapd/apply/{debian,harm,pull,run,traps}.slapd.test.ts',
  'lib/services/deployments/**/{disk,sandbox}.slapd.test.ts',
  'lib/traffic/**/*.slapd.test.ts',
];
/** These get a fresh process: in a shared one Node may stop optimising, and a hash then takes a minute. */
const hashingTests = ['lib/language/passwords/*.slapd.test.ts'];
const notSource = ['node_modules/**', '.next/**', '.slapd/**', 'dist/**', 'e2e/**'];

const projectsOf = (release: string) => {
  const env = judgeEnvironment(release);
  return [
    { name: `slapd-${release}`, include: slapdTests, exclude: hashingTests, env },
    { name: `hashing-${release}`, include: hashingTests, env, isolate: true },
    { name: `deploy-${release}`, include: deploymentTests, env },
    // The same tests as `slapd`, at full size: see `caseCount`.
    {
      name: `conformance-${release}`,
      include: slapdTests,
      env: { ...env, CONFORMANCE: '1' },
      testTimeout: 3_600_000,
    },
  ];
};

export default defineConfig({
  resolve: { alias: { '@': fileURLToPath(new URL('.', import.meta.url)) } },
  test: {
    exclude: notSource,
    // The default leaves a core free, but these tests often wait for slapd.
    maxWorkers: availableParallelism() + 1,
    // Loading the modules again for each file took a sixth of the time.
    isolate: false,
    restoreMocks: true,
    testTimeout: 180_000,
    hookTimeout: 180_000,
    coverage: {
      include: ['lib/**/*.ts'],
      exclude: ['lib/store/generated', '**/*.test-d.ts'],
      reporter: ['json-summary', 'html'],
    },
    projects: [
      { name: 'unit', include: ['**/*.test.ts'], exclude: slapdTests },
      ...availableReleases().flatMap(projectsOf),
    ].map((test) => ({ extends: true, test })),
  },
});
