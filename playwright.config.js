import { defineConfig } from '@playwright/test';
import { systemChromium } from './scripts/steps/chromium.js';

export default defineConfig({
  testDir: 'e2e',
  testMatch: '**/*.e2e.ts',
  globalSetup: './e2e/support/choose-slapd.js',
  // `npm run conformance` runs these.
  grepInvert: process.env.CONFORMANCE ? undefined : /@long/,
  // Each worker has a console and a browser of its own, and often waits for them.
  workers: 3,
  timeout: 180_000,
  expect: { timeout: 30_000 },
  forbidOnly: !!process.env.CI,
  reporter: 'list',
  use: {
    viewport: { width: 1440, height: 900 },
    actionTimeout: 30_000,
    launchOptions: { executablePath: systemChromium() },
    screenshot: 'only-on-failure',
  },
});
