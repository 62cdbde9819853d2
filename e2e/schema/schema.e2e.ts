import { expectAccessible } from '../support/accessibility';
import { expect, test } from '../support/live';

test('a workspace’s schema is searched and followed both ways', async ({ page, openWorkspace }) => {
  await openWorkspace('schema');
  const element = page.getByRole('article');
  await expect(element).toContainText(/Inherits from\s*organizationalPerson\s*person\s*top/);
  await expectAccessible(page);
  await page.getByLabel('Search the schema').fill('SURNAME');
  await page.keyboard.press('Enter');
  await expect(element.getByRole('heading')).toHaveText('sn');
  await expect(element).toContainText(/Used by, as required.*inetOrgPerson/);
  await element.getByRole('button', { name: 'person', exact: true }).click();
  await page.reload();
  await expect(element).toContainText(/Requires\s*cn\s*sn/);
});

test('a server’s own definitions are shown, as text', async ({ page, liveServer }) => {
  const live = await liveServer({
    parts: {
      global: `attributetype ( 1.3.6.1.4.1.32473.1 NAME 'badgeName' DESC '<b>On the badge</b>' SUP name SINGLE-VALUE )
objectclass ( 1.3.6.1.4.1.32473.2 NAME 'badgeHolder' AUXILIARY MUST badgeName )`,
    },
  });
  await page.goto(`/s/${live.id}/schema`);
  await page.getByLabel('Search the schema').fill('on the badge');
  await page.getByRole('option', { name: 'badgeName' }).click();
  await expect(page.getByRole('article')).toContainText(
    /one value.*<b>On the badge<\/b>.*caseIgnoreMatch.*badgeHolder/,
  );
  await expectAccessible(page);
});
