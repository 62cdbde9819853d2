import { run } from '../../testing/process';
import { configPreamble } from '../../testing/slapd';
import { expectAccessible } from '../support/accessibility';
import { json } from '../support/api';
import { ANA, BO, EXAMPLE_LDIF, ROOT_PASSWORD, USER_PASSWORD } from '../support/example';
import { LIVE_SUFFIX, ROOT_BIND, expect, test } from '../support/live';

const POLICY = `cn=policy,${LIVE_SUFFIX}`;
const LDIF = `${EXAMPLE_LDIF}pwdChangedTime: 20200101000000Z

dn: ${POLICY}
objectClass: device
objectClass: pwdPolicy
cn: policy
pwdAttribute: userPassword
pwdLockout: TRUE
pwdMaxFailure: 1
pwdMaxAge: 86400
pwdMustChange: TRUE
`;

const config = (folder) => `${configPreamble(undefined, ['back_mdb', 'ppolicy', 'accesslog'])}
database config
rootpw ${ROOT_PASSWORD}
database mdb
suffix cn=log
rootdn ${ROOT_BIND.dn}
directory ${folder.directory('log')}
database mdb
suffix ${LIVE_SUFFIX}
rootdn ${ROOT_BIND.dn}
rootpw ${ROOT_PASSWORD}
directory ${folder.directory('data')}
overlay accesslog
logdb cn=log
logops writes
overlay ppolicy
ppolicy_default ${POLICY}
`;

test('locked and expired accounts are found, unlocked and reset, and the log says by whom', async ({
  page,
  api,
  liveServer,
}) => {
  const live = await liveServer({
    config,
    ldif: LDIF,
    server: { configBind: { ...ROOT_BIND, dn: 'cn=config' } },
  });
  const logIn = async (dn: string, password = USER_PASSWORD) =>
    (await run('ldapwhoami', ['-x', '-H', live.url, '-D', dn, '-w', password])).status;
  await logIn(ANA, 'wrong');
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
  await row('ana').getByRole('button', { name: 'Unlock' }).click();
  await expect(row('ana')).toBeHidden();
  expect(await logIn(ANA)).toBe(0);

  const refused: string[] = [];
  page.on('response', (response) => response.status() >= 400 && refused.push(response.url()));
  await page.goto(`/s/${live.id}/directory?${new URLSearchParams({ dn: ANA })}`);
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
