import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { sourceFromText } from '@/lib/config/source';
import { backUp, restore } from '@/lib/store/backup';
import { changedFiles, fileAt, withFiles } from '@/lib/workspace/snapshot';
import { FaultyWire } from '@/testing/deploy/faulty-wire';
import { CONFIG_BIND, DATABASE_DN, DeployTarget } from '@/testing/deploy/target';
import { hostCaller, type Caller } from '../caller';
import { createContext } from '../context';
import { listRevisions, saveRevision } from '../revisions';
import { rememberPersonalBind } from '../servers/binds';
import { serverInput } from '../servers/input';
import { readServer } from '../servers/servers';
import { saveServer } from '../servers/settings';
import { decideDeployment, listDeployments, planChange, startDeployment } from './deployments';
import { getDeployment } from './records';
import { adoptDrift, getConfigStatus, getConfigTree, pullServer } from './server-config';
import { readHead } from './texts';
import { visitServers } from './watch';

let target: DeployTarget;
let wire: FaultyWire;
let admin: Caller;
let serverId: string;
let workspaceId: string;
let original: string[];

beforeEach(async () => {
  target = await new DeployTarget().start();
  wire = await new FaultyWire(target.slapd.port).open();
  admin = hostCaller(await createContext(target.dataDir));
  serverId = (await saveServer(admin, serverInput.parse({ name: 'Main', url: wire.url, bind: CONFIG_BIND })))
    .id;
  ({ workspaceId } = await pullServer(admin, serverId, {}));
  original = await target.dump();
});

afterEach(async () => {
  for (const running of admin.context.servers.deployments.values()) {
    running.stop();
    await running.ended;
  }
  await admin.context.db.$disconnect();
  wire.close();
  await target.remove();
});

const head = () => readHead(admin.context.db, workspaceId);
const mainText = async () => fileAt(await head(), 'slapd.conf').text;
const closed = () => target.text.replace('by * read', 'by users read');

async function toText(text: string, ...more) {
  const { number, mainPath, release } = await head();
  const draft = { mainPath, release, files: [sourceFromText(mainPath, text), ...more] };
  return { kind: 'text', workspaceId, baseRevision: number, draft };
}

/** Gives the deployment once it no longer writes. */
async function deploy(change, options = {}) {
  const { fingerprint } = await planChange(admin, serverId, { change });
  const { id } = await startDeployment(admin, serverId, {
    change,
    fingerprint,
    confirmSeconds: 0,
    ...options,
  });
  await vi.waitUntil(async () => (await getDeployment(admin, id)).state !== 'applying', 60_000);
  return getDeployment(admin, id);
}

async function ending(id: number) {
  await admin.context.servers.deployments.get(id)?.ended;
  return getDeployment(admin, id);
}

async function audited() {
  const rows = await admin.context.db.auditEvent.findMany({
    where: { action: { startsWith: 'deployment.' } },
  });
  return rows.map(({ action, detail }) => `${action} ${detail}`);
}

test.each(['refuse', 'cut'] as const)(
  'whichever step fails (%s), the server is as before',
  async (mishap) => {
    const second = `database mdb\nsuffix o=second\ndirectory ${target.folder.directory('second')}\n`;
    const change = await toText(`idletimeout 77\n${closed()}index dc eq\noverlay refint\n${second}`);
    const { steps, fingerprint } = await planChange(admin, serverId, { change });
    expect(steps.length).toBeGreaterThan(3);
    for (const failing of steps.keys()) {
      void wire.failWrite(failing + 1, mishap);
      const record = await ending((await startDeployment(admin, serverId, { change, fingerprint })).id);
      expect(record.outcome).toMatch(new RegExp(`^Step ${failing + 1} of .* The server is as before\\.$`));
      expect(record.state).toBe('undone');
      const own = mishap === 'refuse' ? 'failed' : 'undone';
      expect(record.steps.map(({ state }) => state)).toEqual(
        steps.map((_, at) => (at < failing ? 'undone' : at === failing ? own : 'waiting')),
      );
      expect(await target.dump()).toEqual(original);
    }
    expect((await getConfigStatus(admin, serverId)).drift).toBeUndefined();
    expect((await head()).number).toBe(1);
  },
);

test('a change of access reverts unless it is confirmed, and meanwhile no other apply runs', async () => {
  const waiting = await deploy(await toText(closed()), { confirmSeconds: undefined });
  expect(waiting).toMatchObject({ state: 'unconfirmed', secondsLeft: expect.closeTo(120, -2) });
  const rival = await target.apply(`idletimeout 5\n${target.text}`, '-H', wire.url);
  expect(rival).toMatchObject({ status: 1, stderr: expect.stringContaining('awaits confirmation') });
  await decideDeployment(admin, waiting.id, { keep: false });
  expect(await target.dump()).toEqual(original);

  const forgotten = await ending((await deploy(await toText(closed()), { confirmSeconds: 1 })).id);
  expect(forgotten).toMatchObject({ state: 'reverted', outcome: expect.stringContaining('not confirmed') });
  expect(await target.dump()).toEqual(original);
  await expect(decideDeployment(admin, forgotten.id, { keep: true })).rejects.toThrow('does not await');

  const { id } = await deploy(await toText(closed()), { confirmSeconds: 60 });
  expect(await decideDeployment(admin, id, { keep: true })).toMatchObject({ state: 'applied' });
  expect(await target.anonymousSeesEntry()).toBe(false);
  expect((await audited()).map((line) => line.split(/[. ]/)[1]).join()).toBe(
    'apply,revert,apply,revert,apply,confirm',
  );
});

test('a revert keeps what others changed meanwhile, and gives way where they changed the same', async () => {
  const first = await deploy(await toText(closed()), { confirmSeconds: 60 });
  await target.replace(DATABASE_DN, 'olcTimeLimit', '33');
  expect(await decideDeployment(admin, first.id, { keep: false })).toMatchObject({ state: 'reverted' });
  expect((await target.dump()).filter((line) => line !== 'olcTimeLimit: 33')).toEqual(original);
  expect((await getConfigStatus(admin, serverId)).drift?.differences).toMatchObject([{ right: ['33'] }]);

  const second = await deploy(await toText(closed()), { confirmSeconds: 60 });
  await target.replace(DATABASE_DN, 'olcAccess', 'to * by * search');
  const theirs = await target.dump();
  expect(await decideDeployment(admin, second.id, { keep: false })).toMatchObject({ state: 'stuck' });
  expect(await target.dump()).toEqual(theirs);
});

test('a revert waits for a server that is down, and a restored backup reverts nothing', async () => {
  const { id } = await deploy(await toText(closed()), { confirmSeconds: 60 });
  const [backup, restored] = [`${target.folder.path}/backup`, `${target.folder.path}/restored`];
  await backUp(target.dataDir, backup);
  await restore(backup, restored);
  const context = await createContext(restored);
  onTestFinished(() => context.db.$disconnect());
  await visitServers(context);
  expect(await getDeployment(hostCaller(context), id)).toMatchObject({ state: 'stuck' });
  expect(await target.anonymousSeesEntry()).toBe(false);

  await target.slapd.stop();
  expect(await decideDeployment(admin, id, { keep: false })).toMatchObject({ state: 'reverting' });
  await target.startAgain();
  await visitServers(admin.context);
  expect(await getDeployment(admin, id)).toMatchObject({ state: 'reverted' });
  expect(await target.dump()).toEqual(original);
});

test('without a saved bind, a revert says what it waits for, and the next administrator’s visit makes it', async () => {
  const { id } = await deploy(await toText(closed()), { confirmSeconds: 60 });
  await target.slapd.stop();
  await decideDeployment(admin, id, { keep: false });
  await target.startAgain();
  await saveServer(admin, serverInput.parse({ name: 'Main', url: wire.url }), serverId);
  await visitServers(admin.context);
  expect(await getDeployment(admin, id)).toMatchObject({
    state: 'reverting',
    outcome: expect.stringContaining('No bind is saved'),
  });

  rememberPersonalBind(admin, await readServer(admin.context.db, serverId), CONFIG_BIND);
  await getConfigStatus(admin, serverId);
  expect(await getDeployment(admin, id)).toMatchObject({ state: 'reverted' });
  expect(await target.dump()).toEqual(original);
});

test('drift refuses an older plan, is recorded once, and is reverted or adopted', async () => {
  const change = { kind: 'value', dn: DATABASE_DN, attribute: 'olcSizeLimit', value: '7' } as const;
  const { fingerprint } = await planChange(admin, serverId, { change });
  await target.replace(DATABASE_DN, 'olcTimeLimit', '33');
  await expect(startDeployment(admin, serverId, { change, fingerprint })).rejects.toThrow(
    'has changed since',
  );
  await visitServers(admin.context);
  expect(await getConfigStatus(admin, serverId)).toMatchObject({
    drift: {
      revision: 2,
      knownRevision: 1,
      differences: [{ setting: 'timelimit', left: [], right: ['33'] }],
    },
  });
  expect(await mainText()).toMatch(/^timelimit\s+33$/m);

  await deploy({ kind: 'drift' });
  expect(await target.dump()).toEqual(original);
  await target.replace(DATABASE_DN, 'olcTimeLimit', '44');
  await adoptDrift(admin, serverId, await getConfigStatus(admin, serverId));
  expect((await getConfigStatus(admin, serverId)).drift).toBeUndefined();
  const origins = (await listRevisions(admin, workspaceId)).map(({ origin }) => origin);
  expect(origins).toEqual(['drift', 'restored', 'drift', 'pulled']);
  expect((await head()).author).toBe('(console)');
});

test('it rolls back to any deployment or revision, or takes one deployment back alone', async () => {
  const first = await deploy(await toText(closed()));
  await deploy(await toText(`# Ours\nidletimeout 77\n${closed()}`));
  const latest = await target.dump();
  await deploy({ kind: 'deployment', id: first.id, keepLater: true });
  expect(await target.anonymousSeesEntry()).toBe(true);
  expect(await target.dump()).toContain('olcIdleTimeout: 77');

  await deploy({ kind: 'revision', number: 1 });
  expect(await target.dump()).toEqual(original);
  await deploy({ kind: 'revision', number: 3 });
  expect(await target.dump()).toEqual(latest);
  expect(await mainText()).toContain('# Ours');
});

test('a pull gives each schema a file, and comments and a saved change outlive the next one', async () => {
  const pulled = await head();
  expect(await mainText()).toContain('\ninclude schema/core.schema\ninclude schema/cosine.schema\n');
  expect(await mainText()).not.toContain('attributetype');
  const cosine = sourceFromText(
    'schema/cosine.schema',
    `# Ours\n${fileAt(pulled, 'schema/cosine.schema').text}`,
  );
  const main = sourceFromText('slapd.conf', (await mainText()).replace('by * read', 'by * search'));
  await saveRevision(admin, workspaceId, { ...withFiles(pulled, [cosine, main]), baseRevision: 1 });
  await target.replace('cn=config', 'olcIdleTimeout', '99');
  await pullServer(admin, serverId, {});
  expect(await mainText()).toMatch(/^idletimeout\s+99$[^]*by \* search/m);
  expect(changedFiles(withFiles(pulled, [cosine]), await head()).map(({ path }) => path)).toEqual([
    'slapd.conf',
  ]);
});

test('a pull keeps an include of the user’s own', async () => {
  const rules = sourceFromText('rules.conf', 'access to * by users read\n');
  const text = target.text.replace('access to * by * read', '# Ours\ninclude rules.conf');
  expect((await deploy(await toText(text, rules))).state).toBe('applied');
  await target.replace('cn=config', 'olcIdleTimeout', '99');
  await pullServer(admin, serverId, {});
  expect(await mainText()).toMatch(/^idletimeout\s+99$[^]*# Ours\ninclude rules.conf\n$/m);
  expect(await mainText()).not.toMatch(/access to \*\s+by users read/);
  expect(fileAt(await head(), 'rules.conf')).toEqual(rules);
});

test('a change of one value is told the warnings that it brings, and no others', async () => {
  const change = {
    kind: 'value',
    dn: DATABASE_DN,
    attribute: 'olcAccess',
    value: 'to attrs=dc by * none',
  } as const;
  const findingsAt = async (position?: number) =>
    (await planChange(admin, serverId, { change: { ...change, position } })).diagnostics;
  expect(await findingsAt()).toEqual([
    { severity: 'warning', code: 'unreachable-rule', message: expect.stringContaining('`access to *`') },
  ]);
  expect(await findingsAt(0)).toEqual([]);
});

test('an override is recorded, only administrators plan, and no secret is shown or stored open', async () => {
  const yaml =
    'version: 1\nexpectations:\n  - { name: Few, who: anonymous, ask: { kind: limits, base: "dc=example,dc=org" }, expect: { size: { soft: 1 } } }\n';
  const change = await toText(
    closed().replace('hunter2-data', 'hunter2-new'),
    sourceFromText('expectations.yaml', yaml),
  );
  await expect(deploy(change)).rejects.toThrow('“Few” is not met');
  const review = await planChange(admin, serverId, { change });
  expect(review.ldif).toContain('olcRootPW');
  expect(await deploy(change, { override: 'Agreed' })).toMatchObject({
    state: 'applied',
    override: 'Agreed',
  });
  expect(await audited()).toContain('deployment.override deployment 1: Agreed (Few)');

  await target.replace(DATABASE_DN, 'olcRootPW', 'hunter2-drift');
  const shown = [
    ...[review, await getConfigTree(admin, serverId), await getConfigStatus(admin, serverId)],
    ...[await listDeployments(admin, serverId), await audited()],
    await admin.context.db.instance.findMany({ include: { deployments: { include: { steps: true } } } }),
  ];
  expect(JSON.stringify(shown)).not.toContain('hunter2');

  const editor = { ...admin, account: { id: 'e', username: 'e', role: 'editor' } } as const;
  for (const attempt of [
    () => planChange(editor, serverId, { change }),
    () => startDeployment(editor, serverId, { change, fingerprint: review.fingerprint }),
    () => decideDeployment(editor, 1, { keep: false }),
    () => getConfigTree(editor, serverId),
    () => pullServer(editor, serverId, {}),
  ])
    await expect(attempt()).rejects.toMatchObject({ code: 'forbidden' });
});
