import { defineConfig } from '@playwright/test';
import { systemChromium } from './scripts/steps/chromium.js';

export default defineConfig({
  testDir: 'e2e',
  testMatch: '**/*.e2e.ts',
  timeout: 120_000,
  expect: { timeout: 20_000 },
  forbidOnly: !!process.env.CI,
  reporter: 'list',
  use: {
    viewport: { width: 1440, height: 900 },
    actionTimeout: 20_000,
    launchOptions: { executablePath: systemChromium() },
    screenshot: 'only-on-failure',
  },
});
