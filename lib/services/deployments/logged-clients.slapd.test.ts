import { afterEach, expect, test } from 'vitest';
import { sourceFromText } from '@/lib/config/source';
import { runCli } from '@/testing/cli';
import { SavedTarget } from '@/testing/deploy/saved-target';
import { DATABASE_DN } from '@/testing/deploy/target';
import { digestOfLog } from '@/testing/digest-of-log';
import { siteEntries } from '@/testing/site/entries';
import { uploadDataset } from '../workspaces/datasets';
import { openHostFiles } from '../workspaces/host-files';
import { getTraffic, uploadTraffic } from '../workspaces/traffic';
import { startDeployment } from './deployments';
import { planWrite, writeToDisk } from './disk/disk';
import { pullServer } from './server-config/server-config';

const PEOPLE = 5;
const DATA = siteEntries(PEOPLE);
/** What `loginSeesPeople` asks. */
const LOG = `conn=1000 fd=11 ACCEPT from IP=127.0.0.1:41124 (IP=127.0.0.1:389)
conn=1000 op=0 BIND dn="cn=login,ou=services,dc=example,dc=org" method=128
conn=1000 op=0 BIND dn="cn=login,ou=services,dc=example,dc=org" mech=SIMPLE bind_ssf=0 ssf=0
conn=1000 op=0 RESULT tag=97 err=0 text=
conn=1000 op=1 SRCH base="uid=user1,ou=people,dc=example,dc=org" scope=2 deref=0 filter="(objectClass=*)"
conn=1000 op=1 SEARCH RESULT tag=101 err=0 nentries=1 text=
conn=1000 fd=11 closed
`;

let saved: SavedTarget;
const start = async () => (saved = await SavedTarget.start({ people: PEOPLE }));
afterEach(() => saved.remove());

const addDataset = (id) => uploadDataset(saved.admin, id, 'site.ldif', Buffer.from(DATA));
const addTraffic = async (id) => uploadTraffic(saved.admin, id, await digestOfLog(LOG));

test('a deployment that breaks a logged client needs a reason, and its timed revert needs none', async () => {
  const { admin, serverId, workspaceId, target } = await start();
  const change = await saved.toText(target.textWithLoginDenied);
  await addTraffic(workspaceId);
  const blind = await saved.plan(change);
  expect(blind).toMatchObject({ brokenClients: [], warnings: [expect.stringContaining('was not replayed')] });

  await addDataset(workspaceId);
  const stale = { change, fingerprint: blind.fingerprint, override: 'Agreed' };
  await expect(startDeployment(admin, serverId, stale)).rejects.toThrow('Plan again');
  expect(await saved.plan(change)).toMatchObject({
    brokenClients: [{ name: 'cn=login', message: expect.stringContaining('1 search') }],
    impact: { replay: { fit: { compared: 2, reproduced: 2 } } },
    warnings: [],
  });
  await expect(saved.deploy(change)).rejects.toThrow('It breaks a logged client, cn=login');
  expect(await target.loginSeesPeople()).toBe(true);

  const id = await saved.begin(change, { override: 'Agreed', confirmSeconds: 1 });
  expect(await saved.waitForEnd(id)).toMatchObject({ state: 'reverted', override: 'Agreed' });
  expect(await saved.audited()).toContain(`deployment.override deployment ${id}: Agreed (cn=login)`);
  expect(await target.loginSeesPeople()).toBe(true);

  const harmless = await saved.deploy(await saved.toText(`idletimeout 77\n${target.text}`), {
    override: 'Unneeded',
  });
  expect(harmless).toMatchObject({ state: 'applied', override: undefined });
});

test('a new workspace that is pulled gets the traffic of the linked one', async () => {
  const { admin, serverId, workspaceId } = await start();
  await addTraffic(workspaceId);
  const pulled = await pullServer(admin, serverId, { workspaceId: null });
  expect(pulled.workspaceId).not.toBe(workspaceId);
  expect(await getTraffic(admin, pulled.workspaceId)).toBe(await getTraffic(admin, workspaceId));
});

test('a write to disk needs a reason too', async () => {
  const { admin, target } = await start();
  const path = target.folder.write('disk/slapd.conf', target.text);
  const { id, release } = await openHostFiles(admin, [sourceFromText(path, target.text)]);
  await Promise.all([addDataset(id), addTraffic(id)]);
  const draft = {
    mainPath: 'slapd.conf',
    release,
    files: [sourceFromText('slapd.conf', target.textWithLoginDenied)],
  };
  const change = { kind: 'text', baseRevision: 1, draft } as const;
  const { fingerprint } = await planWrite(admin, id, change);
  await expect(writeToDisk(admin, id, { change, fingerprint })).rejects.toThrow('cn=login');
  expect(await writeToDisk(admin, id, { change, fingerprint, override: 'Agreed' })).toMatchObject({
    state: 'applied',
    override: 'Agreed',
  });
  expect(await saved.audited()).toContain('deployment.override deployment 1: Agreed (cn=login)');
});

test('a change file and a rollback on the command line need one, with --log or the stored traffic', async () => {
  const { target, workspaceId } = await start();
  const log = ['--log', target.folder.write('slapd.log', LOG)];
  const data = ['--data', target.folder.write('site.ldif', DATA)];
  const input = `dn: ${DATABASE_DN}\nchangetype: modify\nadd: olcAccess\nolcAccess: {0}to attrs=cn by * none\n`;
  const apply = (...more) =>
    runCli(['apply', '--changes', '-', '--yes', ...target.flags(), ...more], { input });
  expect(await apply(...log)).toMatchObject({ status: 2, stderr: expect.stringContaining('Give --data') });
  const refused = { status: 1, stderr: expect.stringContaining('It breaks a logged client, cn=login') };
  expect(await apply(...log, ...data)).toMatchObject(refused);
  expect(await target.loginSeesPeople()).toBe(true);
  expect(await apply(...log, ...data, '--override', 'Agreed')).toMatchObject({ status: 0 });
  expect(await target.loginSeesPeople()).toBe(false);

  await addTraffic(workspaceId);
  expect((await target.apply(target.text)).status).toBe(0);
  expect(await target.rollback(data)).toMatchObject(refused);
});
