import { afterEach, expect, test } from 'vitest';
import { RunningCommand } from '@/testing/deploy/running-command';
import { SavedTarget } from '@/testing/deploy/saved-target';
import { cancelDeployment } from '../decisions';
import { getDeployment } from '../records';
import { startWatching, checkServers } from '../watch';

let saved: SavedTarget;
afterEach(() => saved.remove());

const twoSteps = () => `idletimeout 77\n${saved.target.textWithLoginDenied}`;

/** slapd takes the second write, and from then on answers nothing. */
async function freezeInSecondStep<T>(begin: () => T): Promise<T> {
  const frozen = saved.proxy.failWrite(2, 'hang').then(() => saved.target.freeze());
  return (await Promise.all([begin(), frozen]))[0];
}

async function expectSettled(id: number, cause: string) {
  const { admin, target, original } = saved;
  expect(await saved.waitForEnd(id)).toMatchObject({
    state: 'reverting',
    outcome: expect.stringMatching(/taken back as soon as|tried again when/),
  });
  target.thaw();
  await checkServers({
    ...admin.context,
    servers: { ...admin.context.servers, stopping: new AbortController() },
  });
  expect(await getDeployment(admin, id)).toMatchObject({
    state: 'reverted',
    outcome: expect.stringContaining(cause),
  });
  expect(await target.dump()).toEqual(original);
}

test('a step ends with the server’s time-out, and is taken back when slapd answers again', async () => {
  saved = await SavedTarget.start({ usesProxy: true, timeoutSeconds: 3 });
  const id = await freezeInSecondStep(async () => saved.begin(await saved.toText(twoSteps())));
  expect((await saved.waitForEnd(id)).outcome).toContain('did not answer within 3 s');
  await expectSettled(id, 'could not be reached');
});

test('Cancel ends the wait, and takes back what it can', async () => {
  saved = await SavedTarget.start({ usesProxy: true, timeoutSeconds: 600 });
  const { admin, target, proxy, original } = saved;
  const [, first] = await Promise.all([
    proxy.failWrite(2, 'hang'),
    saved.begin(await saved.toText(twoSteps())),
  ]);
  await cancelDeployment(admin, first);
  expect(await saved.waitForEnd(first)).toMatchObject({
    state: 'undone',
    outcome: expect.stringContaining('cancelled it'),
  });
  expect(await target.dump()).toEqual(original);
  await expect(cancelDeployment(admin, first)).rejects.toThrow('not being applied');

  const second = await freezeInSecondStep(async () => saved.begin(await saved.toText(twoSteps())));
  await cancelDeployment(admin, second);
  await expectSettled(second, 'cancelled it');
});

test('neither a console nor a command that is told to stop waits for it', async () => {
  saved = await SavedTarget.start({ usesProxy: true, timeoutSeconds: 600 });
  const { admin, target, proxy } = saved;
  const args = ['apply', target.folder.write('new.conf', twoSteps()), '--yes', '--timeout', '600'];
  const command = await freezeInSecondStep(() => new RunningCommand([...args, ...target.flags(proxy.url)]));
  expect(await command.kill('SIGINT'), command.output).toBe(1);
  await expectSettled(1, 'SIGINT');

  const id = await freezeInSecondStep(async () => saved.begin(await saved.toText(twoSteps())));
  await startWatching(admin.context)();
  await expectSettled(id, 'told to stop');
});
