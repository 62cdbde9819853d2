import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import { expect, test, type Page } from '@playwright/test';

const VIEWPORTS = [
  { colorScheme: 'light', width: 768, height: 900, runOnly: undefined },
  { colorScheme: 'dark', width: 1920, height: 1080, runOnly: ['color-contrast'] },
] as const;

let screenshotCount = 0;

async function saveScreenshot(page: Page, colorScheme: string) {
  if (!process.env.SCREENSHOTS) return;
  const { titlePath, workerIndex } = test.info();
  const name = `${titlePath[0].replace(/\W+/g, '-')}-${workerIndex}-${screenshotCount++}-${colorScheme}.png`;
  await page.screenshot({ path: join(process.env.SCREENSHOTS, name) });
}

/** Nothing scrolls sideways or spills out of a bar. A table or a text may, if it scrolls by itself. */
export async function expectFitsWindow(page: Page) {
  const findOverflows = () =>
    [document.documentElement, ...document.querySelectorAll('main, header, header > div, section, div')]
      .filter((element) => element.scrollWidth > element.clientWidth + 1 && element.clientWidth > 1)
      .filter((element) => !element.closest('.monaco-editor, .monaco-diff-editor, [data-sonner-toaster]'))
      .filter((element) => {
        if (element.matches('html, main, header, header > div')) return true;
        const scrolls = ['auto', 'scroll'].includes(getComputedStyle(element).overflowX);
        return scrolls && !element.querySelector(':scope > :is(table, pre, svg)');
      })
      .map((element) => `at ${window.innerWidth}: ${element.outerHTML.slice(0, 200)}`);
  await expect.poll(() => page.evaluate(findOverflows)).toEqual([]);
}

/**
 * Runs axe on a narrow light window and its contrast rule on a wide dark one, and checks that the page fits each.
 * Monaco's own markup is left out. `SCREENSHOTS=FOLDER` saves a screenshot of each.
 */
export async function expectAccessible(page: Page) {
  const before = page.viewportSize()!;
  for (const { colorScheme, runOnly, ...size } of VIEWPORTS) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize(size);
    const { violations } = await new AxeBuilder({ page })
      // No page has frames, so axe needs no second page to merge their results in.
      .setLegacyMode()
      .options({ resultTypes: ['violations'], runOnly })
      .exclude('.monaco-editor')
      .exclude('.monaco-diff-editor')
      .exclude('.monaco-aria-container')
      // A toast that is fading has too little contrast.
      .exclude('[data-sonner-toaster]')
      .analyze();
    await saveScreenshot(page, colorScheme);
    expect(
      violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${colorScheme} ${id}: ${html}`)),
    ).toEqual([]);
    await expectFitsWindow(page);
  }
  await page.setViewportSize(before);
}
