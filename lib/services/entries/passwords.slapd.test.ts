import { afterAll, beforeAll, expect, test } from 'vitest';
import { withoutClearPassword } from '@/lib/ldap/edit/passwords';
import { diagnoseConnection } from '@/lib/slapd/connection/diagnose';
import { readVersion } from '@/lib/slapd/entries/write';
import { FaultyProxy } from '@/testing/deploy/faulty-proxy';
import { RELEASE } from '@/testing/release';
import { SiteConsole } from '@/testing/site/console';
import { DATA_ADMIN, PEOPLE, person, POLICY, SERVICE_ACCOUNTS } from '@/testing/site/entries';
import { actOnAccount } from './password-policy';
import { setEntryPassword, testEntryPassword } from './passwords';

const { helpdesk } = SERVICE_ACCOUNTS;
const GOOD = 'a long enough password';

let app: SiteConsole;
let proxy: FaultyProxy;
let id: string;

const setRules = (rules: Record<string, string>) =>
  app.site.provider.as(DATA_ADMIN, (connection) =>
    connection.write({
      kind: 'modify',
      dn: POLICY,
      modifications: Object.entries(rules).map(([attribute, value]) => ({
        operation: 'replace',
        attribute,
        values: [value],
      })),
    }),
  );
const canLogIn = (server, dn, password) =>
  server.as({ kind: 'simple', dn, password }, async () => true).catch(() => false);

beforeAll(async () => {
  const main = `access to * by dn.exact="${helpdesk.dn}" write by * break`;
  app = await SiteConsole.start({ people: 6, consumers: 1, parts: { main } });
  proxy = await new FaultyProxy(app.site.provider.slapd.port).open();
  id = await app.add({ bind: helpdesk, url: proxy.url });
  await setRules({ pwdMinLength: '16', pwdInHistory: '3' });
});
afterAll(async () => {
  proxy.close();
  await app.remove();
});

test.each(['1', '2'])(
  'pwdCheckQuality %s takes the stand-in of a new account, which is no password',
  async (level) => {
    await setRules({ pwdCheckQuality: level });
    const dn = `uid=new${level},${PEOPLE}`;
    const change = withoutClearPassword({
      kind: 'add',
      dn,
      attributes: [
        { attribute: 'objectClass', values: ['account', 'simpleSecurityObject'] },
        { attribute: 'userPassword', values: [GOOD] },
      ],
    });
    const { provider } = app.site;
    await provider.as(helpdesk, (connection) => connection.write(change));
    expect(await canLogIn(provider, dn, change.attributes[1].values[0])).toBe(false);
    await setEntryPassword(app.admin, id, { dn, password: GOOD });
    expect(await canLogIn(provider, dn, GOOD)).toBe(true);
  },
);

test('the retry of an unanswered password succeeds, and a third attempt is refused', async () => {
  const set = () => setEntryPassword(app.admin, id, { dn: person(1).dn, password: GOOD });
  void proxy.failWrite(1, 'cut');
  await expect(set()).rejects.toThrow('may have been written');
  await set();
  await expect(set()).rejects.toThrow('used before');
});

test('the audit log says how the test of a password ended', async () => {
  const { dn, password } = person(2);
  for (const each of [password, 'wrong', 'wrong'])
    await testEntryPassword(app.admin, id, { dn, password: each });
  expect(await app.audited(dn)).toEqual(
    ['accepted', 'refused', 'not sent again'].map((outcome) => `entry.test-password Main, ${outcome}`),
  );
});

test('a lock on a consumer alone names the step that ends it', async () => {
  const { dn, password } = person(3);
  const [consumer] = app.site.consumers;
  for (let attempt = 0; attempt < 3; attempt++) await canLogIn(consumer, dn, 'wrong');
  expect(await canLogIn(consumer, dn, password)).toBe(false);
  const copy = await app.add({ name: 'Copy', bind: DATA_ADMIN, url: consumer.slapd.url });
  await expect(actOnAccount(app.admin, copy, { dn, action: 'unlock' })).rejects.toThrow(
    'new password on the provider',
  );
  await setEntryPassword(app.admin, id, { dn, password: GOOD });
  const versionOn = (server) => server.as(DATA_ADMIN, (connection) => readVersion(connection, dn));
  await expect.poll(() => versionOn(consumer), { timeout: 30_000 }).toBe(await versionOn(app.site.provider));
  expect(await canLogIn(consumer, dn, GOOD)).toBe(RELEASE !== '2.4');
});

test('a bind whose password must be changed does not pass the test of a connection', async () => {
  await setRules({ pwdMustChange: 'TRUE' });
  await actOnAccount(app.admin, id, { dn: person(4).dn, action: 'force-reset' });
  const { steps } = await diagnoseConnection({ url: proxy.url }, person(4));
  expect(steps.find(({ outcome }) => outcome === 'failed')).toMatchObject({
    step: 'bind',
    message: 'The password was reset and must be changed first.',
  });
});
