import { afterEach, expect, onTestFinished, test } from 'vitest';
import { sourceFromText } from '@/lib/config/source';
import { readServerConfig } from '@/lib/slapd/apply/read';
import { backUp, restore } from '@/lib/store/backup';
import { changedFiles, fileAt, withFiles } from '@/lib/workspace/snapshot';
import { SavedTarget } from '@/testing/deploy/saved-target';
import { CONFIG_BIND, DATABASE_DN } from '@/testing/deploy/target';
import { RELEASE } from '@/testing/release';
import { DATA_ADMIN } from '@/testing/site/entries';
import { hostCaller } from '../auth/caller';
import { createContext } from '../context';
import { rememberPersonalBind } from '../servers/binds';
import { serverInput } from '../servers/input';
import { readServer } from '../servers/servers';
import { saveServer } from '../servers/settings';
import { saveRevision } from '../workspaces/revisions';
import { cancelDeployment, decideDeployment } from './decisions';
import { listDeployments, planChange, startDeployment } from './deployments';
import { getDeployment } from './records';
import { adoptDrift, getConfigStatus, getConfigTree, pullServer } from './server-config/server-config';
import { checkServers } from './watch';

let saved: SavedTarget;
const start = async (options?) => (saved = await SavedTarget.start(options));
afterEach(() => saved.remove());

test.each(['refuse', 'cut'] as const)(
  'whichever step fails (%s), the server is as before',
  async (mishap) => {
    const { target, proxy, admin, serverId, original } = await start({ usesProxy: true });
    // 2.4 cannot remove a database again.
    const second =
      RELEASE === '2.4'
        ? ''
        : `database mdb\nsuffix o=second\ndirectory ${target.folder.directory('second')}\n`;
    const reworked = target.textWithLoginDenied.replace('refint_attributes member', '$& owner');
    const change = await saved.toText(`idletimeout 77\n${reworked}index dc eq\n${second}`);
    const { steps, fingerprint } = await planChange(admin, serverId, { change });
    expect(steps.length).toBeGreaterThan(3);
    for (const failing of steps.keys()) {
      void proxy.failWrite(failing + 1, mishap);
      const record = await saved.waitForEnd(
        (await startDeployment(admin, serverId, { change, fingerprint, confirmSeconds: 0 })).id,
      );
      expect(record.outcome).toMatch(new RegExp(`^Step ${failing + 1} of .* The server is as before\\.$`));
      expect(record.state).toBe('undone');
      const own = mishap === 'refuse' ? 'failed' : 'undone';
      expect(record.steps.map(({ state }) => state)).toEqual(
        steps.map((_, at) => (at < failing ? 'undone' : at === failing ? own : 'waiting')),
      );
      expect(await target.dump()).toEqual(original);
    }
    expect((await getConfigStatus(admin, serverId)).drift).toBeUndefined();
    expect((await saved.head()).number).toBe(1);
  },
);

test('a change of access reverts unless it is confirmed, and meanwhile no other apply runs', async () => {
  const { target, admin, original } = await start();
  const waiting = await saved.deploy(await saved.toText(target.textWithLoginDenied), {
    confirmSeconds: undefined,
  });
  expect(waiting).toMatchObject({ state: 'unconfirmed', secondsLeft: expect.closeTo(120, -2) });
  const rival = await target.apply(`idletimeout 5\n${target.text}`);
  expect(rival).toMatchObject({ status: 1, stderr: expect.stringContaining('awaits confirmation') });
  await decideDeployment(admin, waiting.id, { keep: false });
  expect(await target.dump()).toEqual(original);

  const forgotten = await saved.waitForEnd(
    (await saved.deploy(await saved.toText(target.textWithLoginDenied), { confirmSeconds: 1 })).id,
  );
  expect(forgotten).toMatchObject({ state: 'reverted', outcome: expect.stringContaining('not confirmed') });
  expect(await target.dump()).toEqual(original);
  const reverts = await admin.context.db.auditEvent.findMany({
    where: { action: 'deployment.revert' },
    orderBy: { id: 'asc' },
  });
  expect(reverts.map(({ actor }) => actor)).toEqual([admin.account.username, '(console)']);
  await expect(decideDeployment(admin, forgotten.id, { keep: true })).rejects.toThrow('does not await');

  const { id } = await saved.deploy(await saved.toText(target.textWithLoginDenied), { confirmSeconds: 60 });
  expect(await decideDeployment(admin, id, { keep: true })).toMatchObject({ state: 'applied' });
  expect(await target.loginSeesPeople()).toBe(false);
  expect((await saved.audited()).map((line) => line.split(/[. ]/)[1]).join()).toBe(
    'apply,revert,apply,revert,apply,confirm',
  );
});

test('a revert keeps what others changed meanwhile, and gives way where they changed the same', async () => {
  const { target, admin, serverId, original } = await start();
  const first = await saved.deploy(await saved.toText(target.textWithLoginDenied), { confirmSeconds: 60 });
  await target.replace(DATABASE_DN, 'olcTimeLimit', '33');
  expect(await decideDeployment(admin, first.id, { keep: false })).toMatchObject({ state: 'reverted' });
  expect((await target.dump()).filter((line) => line !== 'olcTimeLimit: 33')).toEqual(original);
  expect((await getConfigStatus(admin, serverId)).drift?.differences).toMatchObject([{ right: ['33'] }]);

  const second = await saved.deploy(await saved.toText(target.textWithLoginDenied), { confirmSeconds: 60 });
  await target.replace(DATABASE_DN, 'olcAccess', 'to * by * search');
  const theirs = await target.dump();
  expect(await decideDeployment(admin, second.id, { keep: false })).toMatchObject({ state: 'stuck' });
  expect(await decideDeployment(admin, second.id, { keep: true })).toMatchObject({ state: 'kept' });
  expect(await saved.audited()).toContain('deployment.keep ');
  expect(await target.dump()).toEqual(theirs);
});

test('a deployment that needs attention is settled by its rollback', async () => {
  const { target, admin, original } = await start();
  const { id } = await saved.deploy(await saved.toText(target.textWithLoginDenied), { confirmSeconds: 60 });
  await target.replace(DATABASE_DN, 'olcAccess', 'to * by * search');
  expect(await decideDeployment(admin, id, { keep: false })).toMatchObject({ state: 'stuck' });
  await saved.deploy({ kind: 'deployment', id }, { confirmSeconds: 0 });
  await expect.poll(async () => (await getDeployment(admin, id)).state).toBe('reverted');
  expect(await target.dump()).toEqual(original);
});

test('a revert waits for a server that is down, and a restored backup reverts nothing', async () => {
  const { target, admin, original } = await start();
  const { id } = await saved.deploy(await saved.toText(target.textWithLoginDenied), { confirmSeconds: 60 });
  const [backup, restored] = [`${target.folder.path}/backup`, `${target.folder.path}/restored`];
  await backUp(target.dataDir, backup);
  await restore(backup, restored);
  const context = await createContext(restored);
  onTestFinished(() => context.db.$disconnect());
  await checkServers(context);
  expect(await getDeployment(hostCaller(context), id)).toMatchObject({ state: 'stuck' });
  expect(await target.loginSeesPeople()).toBe(false);

  await target.slapd.stop();
  expect(await decideDeployment(admin, id, { keep: false })).toMatchObject({ state: 'reverting' });
  await target.restart();
  await checkServers(admin.context);
  expect(await getDeployment(admin, id)).toMatchObject({ state: 'reverted' });
  expect(await target.dump()).toEqual(original);
});

test('without a saved bind, a revert says what it waits for, and the next administrator’s visit makes it', async () => {
  const { target, proxy, admin, serverId, original } = await start({ usesProxy: true });
  const { id } = await saved.deploy(await saved.toText(target.textWithLoginDenied), { confirmSeconds: 60 });
  await target.slapd.stop();
  await decideDeployment(admin, id, { keep: false });
  await target.restart();
  await saveServer(admin, serverInput.parse({ name: 'Main', url: proxy.url }), serverId);
  await checkServers(admin.context);
  expect(await getDeployment(admin, id)).toMatchObject({
    state: 'reverting',
    outcome: expect.stringContaining('No bind is saved'),
  });

  rememberPersonalBind(admin, await readServer(admin.context.db, serverId), CONFIG_BIND);
  await getConfigStatus(admin, serverId);
  expect(await getDeployment(admin, id)).toMatchObject({ state: 'reverted' });
  expect(await target.dump()).toEqual(original);
});

test('a revert that has lost its connection works although the change keeps cn=config from being read', async () => {
  const { target, admin } = await start();
  const limit = (await readServerConfig(target.bound.connection)).entries.length;
  const { id } = await saved.deploy(
    await saved.toText(target.text.replace('database config', `$&\nsizelimit ${limit}`)),
    {
      confirmSeconds: 60,
    },
  );
  const attributes = [
    { attribute: 'objectClass', values: ['olcSchemaConfig'] },
    { attribute: 'cn', values: ['more'] },
  ];
  await target.bound.connection.write({ kind: 'add', dn: 'cn=more,cn=schema,cn=config', attributes });
  await target.slapd.stop();
  await decideDeployment(admin, id, { keep: false });
  await target.restart();
  await expect(readServerConfig(target.bound.connection)).rejects.toThrow('size limit');
  await checkServers(admin.context);
  expect(await getDeployment(admin, id)).toMatchObject({ state: 'reverted' });
  expect(await target.dump()).toEqual(saved.original);
});

test('drift refuses an older plan, is recorded once, and is reverted or adopted', async () => {
  const { target, admin, serverId, original } = await start();
  const change = { kind: 'value', dn: DATABASE_DN, attribute: 'olcSizeLimit', value: '7' } as const;
  const { fingerprint } = await planChange(admin, serverId, { change });
  await target.replace(DATABASE_DN, 'olcTimeLimit', '33');
  await expect(startDeployment(admin, serverId, { change, fingerprint })).rejects.toThrow(
    'has changed since',
  );
  await checkServers(admin.context);
  expect(await getConfigStatus(admin, serverId)).toMatchObject({
    drift: {
      revision: 2,
      knownRevision: 1,
      differences: [{ setting: 'timelimit', left: [], right: ['33'] }],
    },
  });
  expect(await saved.mainText()).toMatch(/^timelimit\s+33$/m);

  await saved.deploy({ kind: 'drift' });
  expect(await target.dump()).toEqual(original);
  await target.replace(DATABASE_DN, 'olcTimeLimit', '44');
  await adoptDrift(admin, serverId, await getConfigStatus(admin, serverId));
  expect((await getConfigStatus(admin, serverId)).drift).toBeUndefined();
  const origins = await saved.origins();
  expect(origins).toEqual(['pulled', 'drift', 'restored', 'drift']);
  expect((await saved.head()).author).toBe('(console)');
});

test('it rolls back to any deployment or revision, or takes one deployment back alone', async () => {
  const { target, original } = await start();
  const first = await saved.deploy(await saved.toText(target.textWithLoginDenied));
  await saved.deploy(await saved.toText(`# Ours\nidletimeout 77\n${target.textWithLoginDenied}`));
  const latest = await target.dump();
  await saved.deploy({ kind: 'deployment', id: first.id, keepLater: true });
  expect(await target.loginSeesPeople()).toBe(true);
  expect(await target.dump()).toContain('olcIdleTimeout: 77');

  await saved.deploy({ kind: 'revision', number: 1 });
  expect(await target.dump()).toEqual(original);
  await saved.deploy({ kind: 'revision', number: 3 });
  expect(await target.dump()).toEqual(latest);
  expect(await saved.mainText()).toContain('# Ours');
});

test('a pull gives each schema a file, and comments and a saved change outlive the next one', async () => {
  const { target, admin, serverId, workspaceId } = await start();
  const pulled = await saved.head();
  expect(await saved.mainText()).toContain('\ninclude schema/core.schema\ninclude schema/cosine.schema\n');
  expect(await saved.mainText()).not.toContain('attributetype');
  const cosine = sourceFromText(
    'schema/cosine.schema',
    `# Ours\n${fileAt(pulled, 'schema/cosine.schema').text}`,
  );
  const main = sourceFromText(
    'slapd.conf',
    (await saved.mainText()).replace('by anonymous auth', 'by anonymous search'),
  );
  await saveRevision(admin, workspaceId, { ...withFiles(pulled, [cosine, main]), baseRevision: 1 });
  await target.replace('cn=config', 'olcIdleTimeout', '99');
  await pullServer(admin, serverId, {});
  expect(await saved.mainText()).toMatch(/^idletimeout\s+99$[^]*by anonymous search/m);
  expect(changedFiles(withFiles(pulled, [cosine]), await saved.head()).map(({ path }) => path)).toEqual([
    'slapd.conf',
  ]);
});

test('a pull keeps an include of the user’s own', async () => {
  const { target, admin, serverId } = await start();
  const rules = sourceFromText('rules.conf', 'access to attrs=title by users read\n');
  const text = target.text.replace('access to attrs=userPassword', '# Ours\ninclude rules.conf\n$&');
  expect((await saved.deploy(await saved.toText(text, rules))).state).toBe('applied');
  await target.replace('cn=config', 'olcIdleTimeout', '99');
  await pullServer(admin, serverId, {});
  expect(await saved.mainText()).toMatch(/^idletimeout\s+99$[^]*# Ours\ninclude rules.conf\n/m);
  expect(await saved.mainText()).not.toMatch(/attrs=title/);
  expect(fileAt(await saved.head(), 'rules.conf')).toEqual(rules);
});

test('a change of one value is told the warnings that it brings, and no others', async () => {
  const { admin, serverId } = await start();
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
  const { target, admin, serverId } = await start();
  const yaml =
    'version: 1\nexpectations:\n  - { name: Few, who: anonymous, ask: { kind: limits, base: "dc=example,dc=org" }, expect: { size: { soft: 1 } } }\n';
  const change = await saved.toText(
    target.textWithLoginDenied.replace(DATA_ADMIN.password, 'hunter2-new'),
    sourceFromText('expectations.yaml', yaml),
  );
  await expect(saved.deploy(change)).rejects.toThrow('“Few” is not met');
  const review = await planChange(admin, serverId, { change });
  expect(review.ldif).toMatch(/^# MASKED COPY.*olcRootPW/s);
  expect(await saved.deploy(change, { override: 'Agreed' })).toMatchObject({
    state: 'applied',
    override: 'Agreed',
  });
  expect(await saved.audited()).toContain('deployment.override deployment 1: Agreed (Few)');

  await target.replace(DATABASE_DN, 'olcRootPW', 'hunter2-drift');
  const shown = [
    ...[review, await getConfigTree(admin, serverId), await getConfigStatus(admin, serverId)],
    ...[await listDeployments(admin, serverId), await saved.audited()],
    await admin.context.db.instance.findMany({ include: { deployments: { include: { steps: true } } } }),
  ];
  expect(JSON.stringify(shown)).not.toContain('hunter2');

  const editor = { ...admin, account: { id: 'e', username: 'e', role: 'editor' } } as const;
  for (const attempt of [
    () => planChange(editor, serverId, { change }),
    () => startDeployment(editor, serverId, { change, fingerprint: review.fingerprint }),
    () => decideDeployment(editor, 1, { keep: false }),
    () => cancelDeployment(editor, 1),
    () => getConfigTree(editor, serverId),
    () => pullServer(editor, serverId, {}),
  ])
    await expect(attempt()).rejects.toMatchObject({ code: 'forbidden' });
});
