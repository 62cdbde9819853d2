import { afterAll, beforeAll, expect, test } from 'vitest';
import { loadConfigFromText } from '@/lib/config/load';
import { FaultyProxy } from '@/testing/deploy/faulty-proxy';
import { SiteConsole } from '@/testing/site/console';
import { DATA_ADMIN, PEOPLE, person, SERVICE_ACCOUNTS } from '@/testing/site/entries';
import { getConfigText } from '../deployments/server-config/server-config';
import { readEntry } from './browse';
import { applyChanges, changesBody, deleteSubtree } from './changes';
import { actOnAccount } from './password-policy';
import { setEntryPassword } from './passwords';

let app: SiteConsole;
let proxy: FaultyProxy;
let id: string;

beforeAll(async () => {
  app = await SiteConsole.start({ people: 12, consumers: 1 });
  proxy = await new FaultyProxy(app.site.provider.slapd.port).open();
  id = await app.add({ bind: DATA_ADMIN, url: proxy.url, timeoutSeconds: 2 });
});
afterAll(async () => {
  proxy.close();
  await app.remove();
});

const retitle = (dn, title = 'New') => `dn: ${dn}\nchangetype: modify\nreplace: title\ntitle: ${title}\n`;
const versionOf = async (dn) => (await readEntry(app.admin, id, { dn })).version;
const write = async (ldif, version?, serverId = id) =>
  (await applyChanges(app.admin, serverId, changesBody.parse({ changes: [{ ldif, version }] }))).outcomes[0];

async function unanswered(work, kind: 'cut' | 'hang' = 'cut') {
  void proxy.failWrite(1, kind);
  await expect(work()).rejects.toThrow('may have been written');
}

test('a write that timed out is audited, and its retry finds it in place', async () => {
  const { dn } = person(1);
  const version = await versionOf(dn);
  await unanswered(() => write(retitle(dn), version), 'hang');
  expect(await write(retitle(dn), version)).toMatchObject({ status: 'done', version: await versionOf(dn) });
  expect(await app.audited(dn)).toEqual([
    'entry.modify Main, title, unanswered: it may have been written',
    'entry.modify Main, title, found written after an unanswered attempt',
  ]);
});

test.each([
  `dn: ou=new,${PEOPLE}\nobjectClass: organizationalUnit\nou: new\n`,
  `dn: ${person(2).dn}\nchangetype: delete\n`,
  `dn: ${person(3).dn}\nchangetype: modrdn\nnewrdn: uid=moved\ndeleteoldrdn: 1\n`,
  `dn: ${person(4).dn}\nchangetype: modify\nadd: seeAlso\nseeAlso: OU=people, dc=example,dc=org\n`,
])('the retry of an unanswered %j succeeds, and a third attempt is refused', async (ldif) => {
  await unanswered(() => write(ldif));
  expect([(await write(ldif))?.status, (await write(ldif))?.status]).toEqual(['done', 'refused']);
});

test('nobody else is blamed for one’s own write', async () => {
  const { dn } = person(5);
  const version = await versionOf(dn);
  await unanswered(() => write(retitle(dn), version));
  expect((await write(retitle(dn, 'Other'), version))?.message).toContain('your earlier attempt');

  // The console's answer to the browser can be lost too.
  const other = person(6).dn;
  const before = await versionOf(other);
  await write(retitle(other), before);
  expect(await write(retitle(other), before)).toMatchObject({ status: 'stale', isInPlace: true });
  expect((await write(retitle(other, 'Other'), before))?.message).toContain('Somebody else');
});

test('an unanswered deletion and reset are audited', async () => {
  const [deleted, reset] = [person(7).dn, person(8).dn];
  await unanswered(() => deleteSubtree(app.admin, id, { dn: deleted, count: 1 }));
  await unanswered(() => actOnAccount(app.admin, id, { dn: reset, action: 'force-reset' }));
  expect([...(await app.audited(deleted)), ...(await app.audited(reset))]).toEqual([
    'entry.delete Main, 0 of 1 entries, unanswered: it may have been written',
    'password-policy.force-reset Main, unanswered: it may have been written',
  ]);
});

test('what slapd refuses is audited with its code', async () => {
  const { dn } = person(9);
  const narrow = await app.add({ bind: SERVICE_ACCOUNTS.login });
  await write(retitle(dn), undefined, narrow);
  await expect(setEntryPassword(app.admin, narrow, { dn, password: 'x' })).rejects.toThrow('(50)');
  expect(await app.audited(dn)).toEqual([
    'entry.modify Main, title, refused: Insufficient access rights (50)',
    'entry.set-password Main, refused: Insufficient access rights (50)',
  ]);
});

test('a referral names the provider, and a naming violation names Rename', async () => {
  const { dn } = person(10);
  const copy = await app.add({ name: 'Copy', bind: DATA_ADMIN, url: app.site.consumers[0]?.slapd.url });
  const advice = `Make the change on ${app.site.provider.slapd.url}.`;
  expect((await write(retitle(dn), undefined, copy))?.message).toContain(advice);
  await expect(setEntryPassword(app.admin, copy, { dn, password: 'x' })).rejects.toThrow(advice);
  const renaming = `dn: ${dn}\nchangetype: modify\nreplace: uid\nuid: other\n`;
  expect((await write(renaming))?.message).toContain('rename the entry');
});

test("a dry run gets the server's overlays from its cn=config, and no secret", async () => {
  const url = app.site.provider.slapd.ldapiUrl;
  const serverId = await app.add({ name: 'Root', url, bind: DATA_ADMIN, configBind: { kind: 'external' } });
  const { text, release } = await getConfigText(app.admin, serverId);
  const { databases, schema } = loadConfigFromText(text, release);
  expect(databases.flatMap(({ overlays }) => overlays.map(({ name }) => name))).toContain('unique');
  expect(schema.objectClass('inetOrgPerson')).toBeDefined();
  expect(text).toMatch(/^rootpw /m);
  expect(text).not.toContain(DATA_ADMIN.password);
  await expect(getConfigText(app.user('eve'), serverId)).rejects.toMatchObject({ code: 'forbidden' });
});
