import { existsSync } from 'node:fs';

const PLACES = [
  // It draws no window of its own, which takes the full browser over a second for each test.
  '/usr/bin/chromium-headless-shell',
  '/usr/bin/chromium',
  '/usr/bin/google-chrome',
  '/usr/lib64/chromium-browser/chromium-browser',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
];

/** @returns {string | undefined} undefined leaves Playwright to use the browser that it installed */
export function systemChromium() {
  return process.env.CHROMIUM_PATH ?? PLACES.find((path) => existsSync(path));
}
