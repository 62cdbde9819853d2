import { SERVICE_ACCOUNTS } from '../../testing/site/entries';
import { expect, test } from '../support/live';
import { press } from '../support/live-directory';

const { login } = SERVICE_ACCOUNTS;
const report = (page) => page.getByRole('region', { name: 'Test', exact: true });

test('a mistyped saved password fails once, and no test contradicts the notice', async ({
  page,
  liveServer,
}) => {
  const live = await liveServer({ people: 4, server: { bind: { ...login, password: 'mistyped' } } });
  const failures = async () =>
    (await live.search('-b', login.dn, 'pwdFailureTime')).match(/^pwdFailureTime/gm)?.length;
  const notice = page.getByRole('alert').filter({ hasText: 'cannot be used' });
  await page.goto(`/s/${live.id}/directory`);
  await notice.getByRole('link', { name: 'Connection' }).click();
  await press(page, 'Test connection');
  await expect(report(page)).toContainText('not sent again');
  expect(await failures()).toBe(1);

  await page.getByLabel('Password', { exact: true }).fill(login.password);
  await press(page, 'Test connection');
  await expect(report(page).getByRole('status')).toHaveText('These settings work. Save them to use them');
  await expect(report(page)).toContainText('may not read cn=config');

  await page.getByLabel('Password', { exact: true }).fill('');
  await live.client('ldappasswd', ['-s', 'mistyped', login.dn]);
  await press(page, 'Test connection');
  await press(page, 'Send it again');
  await expect(report(page).getByRole('status')).toHaveText('It works');
  await expect(notice).toBeHidden();
});

test('a server that demands confidentiality leads to the StartTLS box', async ({ page, liveServer }) => {
  const live = await liveServer({ people: 4, parts: { main: 'security tls=1' }, server: { bind: null } });
  await page.goto(`/s/${live.id}/connection`);
  await press(page, 'Test connection');
  await expect(report(page)).toContainText('Tick “Use StartTLS”');
});
