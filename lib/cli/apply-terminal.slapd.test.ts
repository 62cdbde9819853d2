import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { runCli } from '@/testing/cli';
import { RunningCommand } from '@/testing/deploy/running-command';
import { DATABASE_DN, DeployTarget } from '@/testing/deploy/target';

let target: DeployTarget;
let original: string[];
beforeEach(async () => {
  target = await DeployTarget.start();
  original = await target.dump();
});
afterEach(() => target.remove());

const INDEX = 'olcDbIndex: ou eq';
const indexed = () => `${target.textWithLoginDenied}index ou eq\n`;
const apply = (text: string, flags: string[], options?) =>
  new RunningCommand(['apply', target.folder.write('new.conf', text), ...target.flags(), ...flags], options);
const atTerminal = { hasTerminal: true };

test('--confirm-seconds keeps what the terminal confirms, and builds the index only then', async () => {
  const command = apply(indexed(), ['--confirm-seconds', '600'], atTerminal);
  await command.waitForOutput('[y/N]');
  expect(command.output).toContain('note: Step 2 waits until the change is kept');
  command.type('y\n');
  await command.waitForOutput('Keep the change? [y/N]');
  expect(await target.loginSeesPeople()).toBe(false);
  expect(await target.dump()).not.toContain(INDEX);
  command.type('y\n');
  expect(await command.ended, command.output).toBe(0);
  const applied = await target.dump();
  expect(applied).toContain(INDEX);

  const back = new RunningCommand(
    ['rollback', '--yes', '--confirm-seconds', '600', ...target.flags()],
    atTerminal,
  );
  await back.waitForOutput('Keep the change? [y/N]');
  expect(await target.loginSeesPeople()).toBe(true);
  back.type('n\n');
  expect(await back.ended, back.output).toBe(1);
  expect(await target.dump()).toEqual(applied);
});

test('without a confirmation on a terminal in time, it reverts', async () => {
  const flags = ['--yes', '--confirm-seconds', '1'];
  const [silent, piped] = [() => apply(indexed(), flags, atTerminal), () => apply(indexed(), flags)];
  for (const start of [silent, piped]) {
    const command = start();
    if (start === piped) command.type('y\n');
    expect(await command.ended, command.output).toBe(1);
    expect(command.output).toContain('is reverted. It was not confirmed within 1 second.');
    expect(await target.dump()).toEqual(original);
  }
  expect(await runCli(['rollback', '--confirm-seconds', 'soon', ...target.flags()])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('whole seconds'),
  });
});

test('a terminal that closes reverts the change', async () => {
  const command = apply(target.textWithLoginDenied, ['--yes', '--confirm-seconds', '600'], atTerminal);
  await command.waitForOutput('Keep the change?');
  await command.closeTerminal();
  await vi.waitFor(async () => expect(await target.dump()).toEqual(original), 60_000);
  // It gets its turn only once the other process has let go.
  expect(await target.rollback()).toMatchObject({
    status: 0,
    stderr: expect.not.stringContaining('unfinished'),
  });
});

test('SIGHUP reverts, and SIGTERM does not wait for a slapd that is silent', async () => {
  const flags = ['--yes', '--confirm-seconds', '600', '--timeout', '3600'];
  const first = apply(target.textWithLoginDenied, flags);
  await first.waitForOutput('it reverts in');
  expect(await first.kill('SIGHUP'), first.output).toBe(1);
  expect(await target.dump()).toEqual(original);

  const second = apply(target.textWithLoginDenied, flags);
  await second.waitForOutput('it reverts in');
  await target.freeze();
  expect(await second.kill('SIGTERM'), second.output).toBe(1);
  expect(second.output).toContain('The change may still be in place: The server does not answer.');
  target.thaw();
  expect(await target.rollback()).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('It was stopped by SIGTERM. The server is as it was before.'),
  });
  expect(await target.dump()).toEqual(original);
});

test('after idletimeout has passed at the prompt, the plan that was shown runs, unless the server has changed', async () => {
  await target.replace('cn=config', 'olcIdleTimeout', '1');
  const answerLate = async (text: string, meanwhile: () => unknown) => {
    const command = apply(`idletimeout 1\n${text}`, [], atTerminal);
    await command.waitForOutput('[y/N]');
    await meanwhile();
    await target.waitForIdleTimeout();
    command.type('y\n');
    return { status: await command.ended, output: command.output };
  };
  expect(
    await answerLate(target.textWithLoginDenied, () => target.replace(DATABASE_DN, 'olcTimeLimit', '33')),
  ).toEqual({
    status: 1,
    output: expect.stringContaining('has changed since the plan was made'),
  });
  expect(await target.loginSeesPeople()).toBe(true);

  const swapFile = () => target.folder.write('new.conf', `${target.text}timelimit 44\n`);
  expect(await answerLate(`${target.textWithLoginDenied}timelimit 33\n`, swapFile)).toEqual({
    status: 0,
    output: expect.stringMatching(/changed `timelimit` in .* Going ahead adopts this drift/),
  });
  expect(await target.loginSeesPeople()).toBe(false);
  expect(await target.dump()).toContain('olcTimeLimit: 33');
});
