import { afterEach, expect, test, vi } from 'vitest';
import { RunningCommand } from '@/testing/deploy/running-command';
import { SavedTarget } from '@/testing/deploy/saved-target';
import { DATABASE_DN } from '@/testing/deploy/target';
import { caseCount } from '@/testing/random';
import { cancelDeployment, decideDeployment } from '../decisions';
import { getDeployment } from '../records';
import { getConfigStatus } from '../server-config/server-config';
import { checkServers } from '../watch';

let saved: SavedTarget;
const start = async (options?) => (saved = await SavedTarget.start(options));
afterEach(() => saved.remove());

const INDEX = 'olcDbIndex: ou eq';
const indexed = () => `${saved.target.textWithLoginDenied}index ou eq\n`;
const statesOf = ({ steps }) => steps.map(({ state }) => state);
const hold = async (text = indexed()) => saved.deploy(await saved.toText(text), { confirmSeconds: 600 });
const plannedLdif = async () => (await saved.plan(await saved.toHead())).ldif;
const drift = async () => (await getConfigStatus(saved.admin, saved.serverId)).drift?.differences;

async function keep(id: number) {
  await decideDeployment(saved.admin, id, { keep: true });
  return saved.waitForEnd(id);
}

test('an index is built only once the change is kept, so a revert never meets it', async () => {
  const { admin, target, original } = await start({ people: caseCount(2000, 60_000) });
  expect((await saved.plan(await saved.toText(indexed()))).held).toEqual({
    from: 1,
    note: expect.stringContaining('Step 2 waits until the change is kept'),
  });
  const first = await hold();
  expect(first).toMatchObject({
    state: 'unconfirmed',
    heldFrom: 1,
    outcome: expect.stringContaining('Step 2 waits'),
  });
  expect(await target.loginSeesPeople()).toBe(false);
  expect(await target.dump()).not.toContain(INDEX);
  expect(statesOf(await decideDeployment(admin, first.id, { keep: false }))).toEqual(['undone', 'waiting']);
  expect(await target.dump()).toEqual(original);
  expect(await plannedLdif()).toBe('');
  expect((await saved.plan({ kind: 'revision', number: first.revision })).ldif).toContain(INDEX);

  const kept = await keep((await hold()).id);
  expect([kept.state, ...statesOf(kept)]).toEqual(['applied', 'done', 'done']);
  expect(await target.dump()).toContain(INDEX);
  expect([await plannedLdif(), await drift()]).toEqual(['', undefined]);

  // Reverting the removal of an index would build it again.
  const removal = await hold(target.textWithLoginDenied);
  expect(removal).toMatchObject({ heldFrom: 0, outcome: expect.stringMatching(/^Nothing is written yet/) });
  expect(await target.dump()).toContain(INDEX);
  expect(await keep(removal.id)).toMatchObject({ state: 'applied' });
  expect(await target.dump()).not.toContain(INDEX);
});

test('held steps run beside what others changed meanwhile, but not over it', async () => {
  const { target } = await start();
  const first = await hold();
  await target.replace('cn=config', 'olcIdleTimeout', '99');
  expect(await keep(first.id)).toMatchObject({ state: 'applied' });
  expect(await drift()).toMatchObject([{ setting: 'idletimeout' }]);

  const second = await hold(`${indexed()}index sn eq\n`);
  await target.modify(DATABASE_DN, 'add', 'olcDbIndex', 'uidNumber eq');
  expect(await keep(second.id)).toMatchObject({
    state: 'stuck',
    outcome: expect.stringContaining('Somebody else'),
  });
  expect(await target.dump()).not.toContain('olcDbIndex: sn eq');
  expect(await drift()).toMatchObject([{ setting: 'index' }]);
});

test('a held step that fails leaves the kept change in place, and returns in the next plan', async () => {
  const { target, proxy } = await start({ usesProxy: true });
  const { id } = await hold();
  void proxy.failWrite(1, 'refuse');
  expect(await keep(id)).toMatchObject({ state: 'stuck', outcome: expect.stringContaining('Step 2 failed') });
  expect(await target.loginSeesPeople()).toBe(false);
  expect(await saved.origins()).toEqual(['pulled', 'saved', 'applied', 'saved']);
  expect((await saved.plan(await saved.toHead())).steps).toMatchObject([
    { flags: expect.arrayContaining(['reindex']) },
  ]);
  expect(await drift()).toBeUndefined();
});

test('held steps wait for a server that is down, unless they are cancelled', async () => {
  const { admin, target } = await start();
  const first = await hold();
  await target.slapd.stop();
  expect(await keep(first.id)).toMatchObject({ state: 'applying', keptBy: admin.account.username });
  await checkServers(admin.context);
  await target.restart();
  await checkServers(admin.context, { checksDrift: false });
  expect(await getDeployment(admin, first.id)).toMatchObject({ state: 'applied' });
  expect(await target.dump()).toContain(INDEX);

  const second = await hold(target.textWithLoginDenied);
  await target.slapd.stop();
  await keep(second.id);
  expect(await cancelDeployment(admin, second.id)).toMatchObject({ state: 'stuck' });
  await target.restart();
  await checkServers(admin.context);
  expect(await target.dump()).toContain(INDEX);
});

test('a process that dies before the confirmation is reverted, and one that dies after it is not', async () => {
  const { admin, target, proxy, original } = await start({ usesProxy: true });
  const apply = async (hasTerminal: boolean) => {
    const args = ['apply', target.folder.write('new.conf', indexed()), '--yes', '--confirm-seconds', '600'];
    const command = new RunningCommand([...args, ...target.flags(proxy.url)], { hasTerminal });
    await command.waitForOutput(hasTerminal ? 'Keep the change?' : 'it reverts in');
    return command;
  };
  const settled = (id: number, state: string) =>
    vi.waitFor(async () => {
      await checkServers(admin.context);
      expect(await getDeployment(admin, id)).toMatchObject({ state });
    }, 60_000);
  const first = await apply(false);
  await expect(decideDeployment(admin, 1, { keep: true })).rejects.toThrow('does not run in this console');
  await first.kill('SIGKILL');
  await settled(1, 'reverted');
  expect(await target.dump()).toEqual(original);

  const second = await apply(true);
  const sent = proxy.failWrite(1, 'hang');
  second.type('y\n');
  await sent;
  await second.kill('SIGKILL');
  expect(statesOf(await getDeployment(admin, 2))).toEqual(['done', 'sent']);
  await settled(2, 'applied');
  expect(await target.dump()).toContain(INDEX);
  expect(await target.loginSeesPeople()).toBe(false);
  expect(await drift()).toBeUndefined();
});
