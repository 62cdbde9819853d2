import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { textsOf } from '@/lib/slapd/connection/raw-entry';
import { SiteConsole } from '@/testing/site/console';
import { DATA_ADMIN, PEOPLE, person, SUFFIX } from '@/testing/site/entries';
import { applyChanges, changesBody } from '../entries/changes';
import { actOnAccount } from '../entries/password-policy';
import { setEntryPassword, testEntryPassword } from '../entries/passwords';
import { sampleServers } from '../monitor/monitor-history';
import { withConnection } from './connections';
import { bindPersonally } from './personal-binds';
import { getServerSettings, testServer } from './settings';

const EXPIRED = { kind: 'simple', dn: `uid=expired,${PEOPLE}`, password: 'old-secret' } as const;
const ENTRIES = `dn: cn=grace,${SUFFIX}
objectClass: device\nobjectClass: pwdPolicy\npwdAttribute: userPassword\npwdMaxAge: 60\npwdGraceAuthNLimit: 3

dn: ${EXPIRED.dn}
objectClass: account\nobjectClass: simpleSecurityObject\nuserPassword: ${EXPIRED.password}
pwdPolicySubentry: cn=grace,${SUFFIX}\npwdChangedTime: 20200101000000Z
`;

let app: SiteConsole;
let people = 0;
const nextPerson = () => person(++people);

beforeAll(async () => {
  app = await SiteConsole.start({
    people: 20,
    entries: ENTRIES,
    parts: { main: `access to dn.subtree="${PEOPLE}" attrs=entry,children,uid by users write by * break` },
  });
});
afterEach(async () => {
  vi.useRealTimers();
  await app.admin.context.db.server.deleteMany();
});
afterAll(() => app.remove());

const asRoot = (use) => app.site.provider.as(DATA_ADMIN, use);
const count = async (dn, name = 'pwdFailureTime') =>
  textsOf(await asRoot((root) => root.read(dn, [name])), name).length;
const change = (caller, id, ldif) => applyChanges(caller, id, changesBody.parse({ changes: [{ ldif }] }));

/** What a screen does as it opens. Gives the distinct answers: a DN, or an error's code. */
async function openScreen(caller, id, needs = {}) {
  app.closeIdle();
  const ask = () => withConnection(caller, id, needs, (connection) => connection.whoAmI());
  return [...new Set(await Promise.all([1, 2, 3, 4].map(() => ask().catch(({ code }) => code))))];
}

describe('one wrong password costs one failed bind', () => {
  test('when saved, through requests, samples, hours and a restart', async () => {
    const bind = { ...nextPerson(), password: 'mistyped' };
    const id = await app.add({ bind, configBind: { ...bind, dn: bind.dn.toUpperCase() } });
    await Promise.all([openScreen(app.admin, id), openScreen(app.admin, id, { config: true })]);
    vi.setSystemTime(Date.now() + 5 * 3_600_000);
    await sampleServers(app.admin.context);
    await app.restart();
    expect(await openScreen(app.admin, id)).toEqual(['ldap-refused']);
    await testServer(app.admin, await getServerSettings(app.admin, id), id);
    expect(await count(bind.dn)).toBe(1);
  });

  test('when tested twice and then saved, until an administrator asks to send it again', async () => {
    const bind = { ...nextPerson(), password: 'not yet' };
    const settings = app.settings({ bind, configBind: bind });
    await testServer(app.admin, settings);
    expect((await testServer(app.admin, settings)).data.ok).toBe(false);
    const id = await app.add(settings);
    await openScreen(app.admin, id);
    expect(await count(bind.dn)).toBe(1);
    await testServer(app.admin, settings, id, { again: true });
    expect(await count(bind.dn)).toBe(2);

    await asRoot((root) => root.setPassword(bind.dn, bind.password));
    await testServer(app.admin, settings, id, { again: true });
    await app.restart();
    expect(await openScreen(app.admin, id)).toEqual([bind.dn]);
  });

  test('when typed as a personal bind or into a password test', async () => {
    const [own, other] = [nextPerson(), nextPerson()];
    const [id, editor] = [await app.add({}), app.user('typist')];
    const typeWrong = () =>
      bindPersonally(editor, id, { ...own, password: 'mistyped' }).catch(() => 'refused');
    expect(await Promise.all([typeWrong(), typeWrong()])).toEqual(['refused', 'refused']);
    expect(await count(own.dn)).toBe(1);
    await bindPersonally(editor, id, own);
    for (let attempt = 0; attempt < 2; attempt++)
      expect(await testEntryPassword(editor, id, { dn: other.dn, password: 'guess' })).toMatchObject({
        accepted: false,
      });
    expect(await count(other.dn)).toBe(1);
  });

  test('when it is changed elsewhere', async () => {
    const [saved, own] = [nextPerson(), nextPerson()];
    const [id, editor] = [await app.add({ bind: saved }), app.user('surprised')];
    await bindPersonally(editor, id, own);
    expect(await openScreen(app.admin, id)).toEqual([saved.dn]);
    for (const { dn } of [saved, own]) await asRoot((root) => root.setPassword(dn, 'changed'));
    expect(await openScreen(app.admin, id)).toEqual(['ldap-refused']);
    expect(await openScreen(editor, id)).toEqual(['bind-needed']);
    expect([await count(saved.dn), await count(own.dn)]).toEqual([1, 1]);
  });
});

test('an expired password loses one grace login', async () => {
  await openScreen(app.admin, await app.add({ bind: EXPIRED }));
  expect(await count(EXPIRED.dn, 'pwdGraceUseTime')).toBe(1);
});

test('a saved bind works again once the console has unlocked its account', async () => {
  const bind = nextPerson();
  const [id, rootId] = [await app.add({ bind }), await app.add({ bind: DATA_ADMIN })];
  for (const password of ['a', 'b', 'c']) await testEntryPassword(app.admin, rootId, { ...bind, password });
  expect(await openScreen(app.admin, id)).toEqual(['ldap-refused']);
  await actOnAccount(app.admin, rootId, { dn: bind.dn, action: 'unlock' });
  expect(await openScreen(app.admin, id)).toEqual([bind.dn]);
});

describe('a change made in the console costs no failed bind', () => {
  test('an editor sets their own password, then renames their entry', async () => {
    const own = nextPerson();
    const [id, editor] = [await app.add({}), app.user('self')];
    await bindPersonally(editor, id, own);
    await Promise.all([setEntryPassword(editor, id, { ...own, password: 'new' }), openScreen(editor, id)]);
    expect(await count(own.dn)).toBe(0);
    expect(await openScreen(editor, id)).toEqual([own.dn]);
    await change(editor, id, `dn: ${own.dn}\nchangetype: modrdn\nnewrdn: uid=renamed\ndeleteoldrdn: 1\n`);
    expect(await openScreen(editor, id)).toEqual([`uid=renamed,${PEOPLE}`]);
  });

  test('saved binds follow the new password, and somebody else’s personal bind ends', async () => {
    const bind = nextPerson();
    const rootId = await app.add({ bind: DATA_ADMIN });
    const ids = [await app.add({ bind }), await app.add({ bind, url: app.site.provider.slapd.ldapiUrl })];
    const owner = app.user('owner');
    await bindPersonally(owner, rootId, bind);
    await setEntryPassword(app.admin, rootId, { dn: bind.dn, password: 'rotated' });
    expect(await openScreen(owner, rootId)).toEqual(['bind-needed']);
    expect(await count(bind.dn)).toBe(0);
    for (const id of ids) expect(await openScreen(app.admin, id)).toEqual([bind.dn]);
  });

  test('an imported password is followed, and an imported hash stops the bind', async () => {
    const bind = nextPerson();
    const id = await app.add({ bind });
    const replace = (value) =>
      change(
        app.admin,
        id,
        `dn: ${bind.dn}\nchangetype: modify\nreplace: userPassword\nuserPassword: ${value}\n`,
      );
    await replace('imported');
    expect(await openScreen(app.admin, id)).toEqual([bind.dn]);
    await replace('{SHA}W6ph5Mm5Pz8GgiULbPgzG37mj9g=');
    expect(await openScreen(app.admin, id)).toEqual(['ldap-refused']);
    expect(await count(bind.dn)).toBe(0);
  });
});
