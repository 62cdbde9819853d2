import { afterEach, beforeEach, expect, test } from 'vitest';
import { sourceFromText } from '@/lib/config/source';
import { fileAt, withFiles } from '@/lib/workspace/snapshot';
import { SavedTarget } from '@/testing/deploy/saved-target';
import { DATABASE_DN } from '@/testing/deploy/target';
import { DATA_ADMIN } from '@/testing/site/entries';
import { restoreRevision, saveRevision } from '../workspaces/revisions';
import { decideDeployment } from './decisions';
import { startDeployment } from './deployments';
import { adoptDrift, getConfigStatus, pullServer } from './server-config/server-config';

let saved: SavedTarget;
beforeEach(async () => void (saved = await SavedTarget.start()));
afterEach(() => saved.remove());

const ANONYMOUS = 'by anonymous auth';
const EDITED = 'by anonymous search';
const setting = (attribute: string, value: string) => ({ kind: 'value', dn: DATABASE_DN, attribute, value });
const plannedLdif = async () => (await saved.plan(await saved.toHead())).ldif;

async function save(edit: (text: string) => string, ...more) {
  const head = await saved.head();
  const snapshot = withFiles(head, [sourceFromText('slapd.conf', edit(await saved.mainText())), ...more]);
  await saveRevision(saved.admin, saved.workspaceId, {
    ...snapshot,
    baseRevision: head.number,
    message: 'Edit',
  });
}

test('a reverted change leaves the text and the next plan, and later work stays', async () => {
  const { admin, serverId, workspaceId } = saved;
  await save((text) => text.replace(ANONYMOUS, EDITED));
  const { id, revision } = await saved.deploy(await saved.toHead(), { confirmSeconds: 60 });
  const expectations = sourceFromText('expectations.yaml', 'version: 1\nexpectations: []\n');
  await save((text) => `idletimeout 77\n${text}`, expectations);
  const { outcome } = await decideDeployment(admin, id, { keep: false });
  expect(outcome).toContain('restore revision 3');
  await pullServer(admin, serverId, {});

  expect(await saved.origins()).toEqual(['pulled', 'saved', 'reverted', 'saved', 'restored', 'saved']);
  expect(fileAt(await saved.head(), 'expectations.yaml')).toEqual(expectations);
  expect(await plannedLdif()).toContain('olcIdleTimeout: 77');
  expect(await plannedLdif()).not.toContain('olcAccess');
  expect((await getConfigStatus(admin, serverId)).drift).toBeUndefined();

  await restoreRevision(admin, workspaceId, revision, { baseRevision: 6 });
  expect(await plannedLdif()).toContain(EDITED);
});

test('a pull clears the text of a change that release 0.1.0 reverted', async () => {
  const { admin, serverId, target, workspaceId } = saved;
  const { id } = await saved.deploy(await saved.toText(target.textWithLoginDenied), { confirmSeconds: 60 });
  await decideDeployment(admin, id, { keep: false });
  await admin.context.db.revision.deleteMany({ where: { workspaceId, number: 3 } });
  await admin.context.db.instance.updateMany({ data: { knownRevision: 1 } });
  expect(await plannedLdif()).toContain('olcAccess');
  await pullServer(admin, serverId, {});
  expect(await plannedLdif()).toBe('');
});

test('a plan names the drift that it adopts, and the drift that it takes back', async () => {
  const { admin, serverId, target } = saved;
  await target.replace(DATABASE_DN, 'olcTimeLimit', '33');
  await target.replace('cn=config', 'olcIdleTimeout', '99');
  await getConfigStatus(admin, serverId);
  const change = await saved.toText(`${target.textWithLoginDenied}timelimit 33\n`);
  expect(await saved.plan(change)).toMatchObject({
    adoptedDrift: [{ setting: 'timelimit', right: ['33'] }],
    warnings: [
      expect.stringMatching(/`timelimit` in the database dc=example,dc=org .* adopts this drift/),
      expect.stringMatching(/`idletimeout` .* takes this drift back/),
    ],
  });
  expect(
    (await saved.plan(await saved.toText(`${target.textWithLoginDenied}timelimit 44\n`))).adoptedDrift,
  ).toEqual([]);
  await saved.deploy(change);
  expect(await saved.audited()).toContain(
    'deployment.adopt deployment 1: `timelimit` in the database dc=example,dc=org',
  );
});

test('after a pull into a second workspace, each rolls back to its own revisions', async () => {
  const { admin, serverId, target, workspaceId, original } = saved;
  const first = await saved.deploy(await saved.toText(target.textWithLoginDenied));
  const applied = await target.dump();
  const second = await pullServer(admin, serverId, { workspaceId: null });
  expect((await saved.plan({ kind: 'revision', number: 1, workspaceId: second.workspaceId })).steps).toEqual(
    [],
  );
  await save((text) => `idletimeout 77\n${text}`);

  expect(await saved.deploy({ kind: 'revision', number: 1, workspaceId })).toMatchObject({ workspaceId });
  expect(await target.dump()).toEqual(original);
  await saved.deploy({ kind: 'revision', number: 2, workspaceId });
  expect(await target.dump()).toEqual(applied);

  await pullServer(admin, serverId, { workspaceId: null });
  await saved.deploy({ kind: 'deployment', id: first.id, workspaceId });
  expect(await plannedLdif()).not.toContain('olcAccess');
  await expect(saved.plan({ kind: 'revision', number: 1, workspaceId: 'other' })).rejects.toThrow(
    'not linked',
  );
});

test('a pull back into the first workspace keeps what was saved there', async () => {
  const { admin, serverId, target, workspaceId } = saved;
  await save((text) => text.replace(ANONYMOUS, EDITED));
  await pullServer(admin, serverId, { workspaceId: null });
  await target.replace('cn=config', 'olcIdleTimeout', '99');
  await pullServer(admin, serverId, { workspaceId });
  expect(await saved.mainText()).toMatch(/^idletimeout\s+99$[^]*by anonymous search/m);
});

test('a setting is added by its directive, also where the entry has values of it', async () => {
  expect((await saved.plan(setting('index', 'ou eq'))).ldif).toContain('olcDbIndex: ou eq');
  expect((await saved.plan(setting('Access', 'to attrs=sn by * none'))).ldif).toContain(
    'olcAccess: {5}to attrs=sn',
  );
  expect((await saved.plan(setting('indx', 'ou eq'))).refusals).toMatchObject([
    { message: 'indx is not a setting.' },
  ]);
});

test('only the plan that was reviewed is applied, down to its secrets', async () => {
  const { admin, serverId, target, original } = saved;
  const withPassword = (password: string, more = '') =>
    saved.toText(target.text.replace(DATA_ADMIN.password, password) + more);
  const review = await saved.plan(await withPassword('one'));
  const { fingerprint } = review;
  const stateAlone = (await getConfigStatus(admin, serverId)).fingerprint;
  for (const body of [
    { fingerprint, change: await withPassword('two') },
    { fingerprint, change: await withPassword('one', 'timelimit 5\n') },
    { fingerprint, change: setting('olcTimeLimit', '5') },
    { fingerprint: stateAlone, change: await withPassword('one') },
  ])
    await expect(startDeployment(admin, serverId, body)).rejects.toThrow(
      'not the one whose plan was reviewed',
    );
  expect(await target.dump()).toEqual(original);

  const change = await withPassword('one', '# A comment changes no write.\n');
  const { id } = await startDeployment(admin, serverId, { change, fingerprint, confirmSeconds: 0 });
  expect(await saved.waitForEnd(id)).toMatchObject({ state: 'applied' });

  // A review's fingerprint still stands for the state that it was made from.
  await target.replace(DATABASE_DN, 'olcTimeLimit', '33');
  await adoptDrift(admin, serverId, await saved.plan({ kind: 'drift' }));
  expect((await getConfigStatus(admin, serverId)).drift).toBeUndefined();
});
