import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const slapdTests = ['**/*.slapd.test.ts'];
const notSource = ['node_modules/**', '.next/**', 'dist/**', 'e2e/**'];

export default defineConfig({
  resolve: { alias: { '@': fileURLToPath(new URL('.', import.meta.url)) } },
  test: {
    exclude: notSource,
    // The default leaves a core free, but these tests often wait for slapd.
    maxWorkers: '100%',
    testTimeout: 180_000,
    hookTimeout: 180_000,
    projects: [
      { extends: true, test: { name: 'unit', include: ['**/*.test.ts'], exclude: slapdTests } },
      { extends: true, test: { name: 'slapd', include: slapdTests } },
      // The same tests as `slapd`, at full size: see `caseCount`.
      {
        extends: true,
        test: { name: 'conformance', include: slapdTests, env: { CONFORMANCE: '1' }, testTimeout: 3_600_000 },
      },
    ],
  },
});
