import { run } from '../../testing/process';
import { POLICY, SERVICE_ACCOUNTS } from '../../testing/site/entries';
import { expectAccessible } from '../support/accessibility';
import { json } from '../support/api';
import { LIVE_SUFFIX, ROOT_BIND, expect, test } from '../support/live';
import { more, open, press } from '../support/live-directory';

const USER_PASSWORD = 'hunter2-user';
const ANA = `uid=ana,${LIVE_SUFFIX}`;
const BO = `uid=bo,${LIVE_SUFFIX}`;
const CONFIG_BIND = { kind: 'simple', dn: 'cn=admin,cn=config', password: 'config-secret' };
const account = (dn: string) =>
  `dn: ${dn}\nobjectClass: account\nobjectClass: simpleSecurityObject\nuserPassword: ${USER_PASSWORD}\n`;
const SITE = {
  people: 4,
  parts: (folder) => ({
    modules: ['accesslog'],
    config: `rootpw ${CONFIG_BIND.password}`,
    after: `overlay accesslog\nlogdb cn=log\nlogops writes
database mdb\nsuffix cn=log\nrootdn ${ROOT_BIND.dn}\ndirectory ${folder.directory('log')}`,
  }),
  entries: `${account(ANA)}\n${account(BO)}pwdChangedTime: 20200101000000Z\n`,
  server: { configBind: CONFIG_BIND },
};
const EXPIRY = `dn: ${POLICY}\nchangetype: modify\nadd: pwdMaxAge\npwdMaxAge: 86400\n-\nadd: pwdMustChange\npwdMustChange: TRUE\n`;

test('locked and expired accounts are found, unlocked and reset, and the log says by whom', async ({
  page,
  api,
  liveServer,
}) => {
  const live = await liveServer(SITE);
  await live.client('ldapmodify', [], EXPIRY);
  const logIn = async (dn: string, password = USER_PASSWORD) =>
    (await run('ldapwhoami', ['-x', '-H', live.url, '-D', dn, '-w', password])).status;
  for (const guess of ['one', 'two', 'three']) await logIn(ANA, guess);
  expect([await logIn(ANA), await logIn(BO)]).toEqual([49, 49]);

  // Only administrators use the bind for cn=config, so nobody else learns the default policy.
  const { blocked } = await json(api.editor.get(`/api/v1/servers/${live.id}/password-policy/accounts`));
  expect(blocked).toMatchObject({
    undeterminedCount: 1,
    accounts: [{ dn: ANA, state: { lock: { cause: 'undetermined' } } }],
  });

  await page.goto(`/s/${live.id}/passwords`);
  const row = (uid: string) => page.getByRole('row').filter({ hasText: `uid=${uid}` });
  await expect(row('bo')).toContainText('Expired');
  await expect(row('ana')).toContainText('Locked');
  await expectAccessible(page);
  await open(page, live, ANA);
  await more(page, 'Test a password…');
  await expect(page.getByRole('dialog')).toContainText('The account is locked');
  await page.goto(`/s/${live.id}/passwords`);
  await row('ana').getByRole('button', { name: 'Unlock' }).click();
  await expect(row('ana')).toBeHidden();
  expect(await logIn(ANA)).toBe(0);

  const refused: string[] = [];
  page.on('response', (response) => response.status() >= 400 && refused.push(response.url()));
  await page.goto(`/s/${live.id}/directory?${new URLSearchParams({ dn: ANA })}`);
  await expect(page.getByRole('treeitem').last()).toContainText('cn=log');
  const panel = page.getByRole('region', { name: 'Password policy' });
  await expect(panel).toContainText(POLICY);
  await panel.getByRole('button', { name: 'Force a reset' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Force a reset' }).click();
  await expect(panel).toContainText('Marked for a new password');
  expect(await live.search('-b', ANA, 'pwdReset')).toContain('pwdReset: TRUE');
  const newest = page.getByRole('region', { name: 'Changes' }).getByRole('row').nth(1);
  await expect(newest).toContainText(`${ROOT_BIND.dn}Changed pwdReset`);
  expect(refused).toEqual([]);
});

test('a reset or a deletion of the console’s own bind comes with a warning', async ({ page, liveServer }) => {
  const { helpdesk } = SERVICE_ACCOUNTS;
  const main = `access to * by dn.exact="${helpdesk.dn}" write by * break`;
  const live = await liveServer({ people: 4, parts: { main }, server: { bind: helpdesk } });
  await open(page, live, helpdesk.dn);
  await press(page, 'Force a reset');
  await expect(page.getByRole('dialog')).toContainText(`The console binds as ${helpdesk.dn}`);
  await press(page, 'Cancel');
  await more(page, 'Delete…');
  await expect(page.getByRole('dialog')).toContainText(`The console binds as ${helpdesk.dn}`);
});
