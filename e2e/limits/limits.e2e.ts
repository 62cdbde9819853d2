import { expectAccessible } from '../support/accessibility';
import { expect, test } from '../support/fixtures';
import { enter, service, verdict } from '../support/simulation';

test('limits show their values, their sources and the line that matched', async ({ page, openWorkspace }) => {
  await openWorkspace('limits');
  const limit = (name: string) => page.getByRole('listitem', { name, exact: true });
  const matched = page.locator('tr[aria-current]');
  await expect(matched).toContainText('users');
  await expect(limit('size.hard')).toContainText('250');
  await enter(page, 'Filter', '(&(uid=kim)(title=*it*))');
  await expect(page.getByText('No index serves title (sub).')).toBeVisible();
  await expectAccessible(page);

  await enter(page, 'Who', service('wiki'));
  await expect(matched).toContainText('ou=services');
  await expect(limit('size.prtotal')).toContainText('unlimited');
  await expect(limit('time.soft')).toContainText(/60global line \d+/);

  await page.getByRole('link', { name: 'Run this search' }).click();
  await expect(verdict(page)).toContainText('Result 0: success');
});
