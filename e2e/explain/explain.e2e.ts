import type { Page } from '@playwright/test';
import { expectAccessible } from '../support/accessibility';
import { expect, test } from '../support/fixtures';
import { field, person, service, verdict } from '../support/simulation';

const LOG = `conn=1007 fd=11 ACCEPT from IP=10.0.4.2:41124 (IP=0.0.0.0:389)
conn=1007 op=0 BIND dn="${service('wiki')}" method=128
conn=1007 op=0 BIND dn="${service('wiki')}" mech=SIMPLE bind_ssf=0 ssf=0
conn=1007 op=0 RESULT tag=97 err=0 text=
conn=1007 op=1 MOD dn="${person('kim')}"
conn=1007 op=1 MOD attr=mobile
conn=1007 op=1 RESULT tag=103 err=50 text=
wiki: retrying with password hunter2
Size limit exceeded (4)`;

async function pasteIntoPalette(page: Page, text: string) {
  await page.keyboard.press('Control+k');
  await expect(page.getByRole('option', { name: 'Explain an error message' })).toBeAttached();
  await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
  await page.keyboard.press('Control+v');
}

test.use({ permissions: ['clipboard-read', 'clipboard-write'] });

test('a message pasted into the palette is explained, with its line and its path', async ({
  page,
  openWorkspace,
}) => {
  await openWorkspace('limits');
  await expect(field(page, 'Who')).toBeVisible();
  await pasteIntoPalette(page, LOG);
  const refusal = page.getByRole('article', { name: 'Insufficient access (50)' });
  await expect(refusal).toContainText(/cannot write mobile of uid=kim.*"by users read" on line \d+/);
  await expect(page.getByRole('status').filter({ hasText: 'Not recognised: line 8.' })).toBeVisible();
  await expect(page.getByRole('article', { name: 'Size limit' }).getByRole('link').first()).toHaveAttribute(
    'href',
    /editor\?file=slapd.conf&line=\d+/,
  );
  expect(new URL(page.url()).search).toBe('');
  await expectAccessible(page);

  await refusal.getByRole('link', { name: 'Open in Access' }).click();
  await expect(verdict(page)).toContainText(`${service('wiki')} cannot write mobile`);
  expect(new URL(page.url()).searchParams.get('peername')).toBe('IP=10.0.4.2:41124');
  await page.goBack();
  await expect(refusal).toBeVisible();

  await page.getByRole('link', { name: 'Workspaces', exact: true }).click();
  await expect(page.getByRole('heading', { name: 'All workspaces' })).toBeVisible();
  await page.keyboard.press('Control+k');
  await page.keyboard.type('main: TLS init def ctx failed: -1');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('heading', { name: 'slapd cannot set up TLS' })).toBeVisible();
  await expect(page).toHaveURL('/explain');
  await expectAccessible(page);
  await page.getByRole('textbox').fill('all is well');
  await expect(page.getByText('No error message of slapd or its tools is recognised')).toBeVisible();
});
