// What a run says and does when slapd takes a write, and then behaves badly or not at all.
import { expect, test } from 'vitest';
import { fingerprintOf } from '@/lib/plan/model/server-config';
import { answersInParallel } from '@/testing/deploy/answers';
import { RELEASE } from '@/testing/release';
import { DATA_ADMIN, SUFFIX } from '@/testing/site/entries';
import { AS_ROOT, withSite } from '@/testing/site/site';
import { Connection } from '../connection/connection';
import { undoUntilReadable } from './blind-undo';
import { runPlan } from './run';

const MAIN = 'olcDatabase={1}mdb,cn=config';
const onProvider = (use) => withSite({ people: 40 }, ({ provider }) => use(provider));
const replace = (dn, attribute, value) => ({
  kind: 'modify',
  dn,
  changes: [{ operation: 'replace', attribute, values: [value] }],
});

/** A plan as one that did not foresee the harm would be. */
async function plainPlan(server, write, undo) {
  const step = { summary: 'Change it.', details: [], flags: [], write, undo: [undo] };
  return { ...(await server.plan(server.text)), steps: [step] };
}

test('a change that keeps cn=config from being read is undone from the journal', () =>
  onProvider(async (server) => {
    const plan = { ...(await server.plan(server.textWith({ global: 'sizelimit 5' }))), refusals: [] };
    const outcome = await server.run(plan);
    expect(outcome.message).toMatch(/size limit cut the reading.*The server is as before\.$/);
    expect(fingerprintOf(await server.read())).toBe(plan.fingerprint);

    // So too by another process, which finds the steps stored.
    const { dn, changes } = plan.steps[0].write;
    await server.bound.connection.write({ kind: 'modify', dn, modifications: changes });
    await expect(server.read()).rejects.toThrow('size limit');
    expect(fingerprintOf(await undoUntilReadable(server.bound, plan.steps))).toBe(plan.fingerprint);
  }));

test('an undo that leaves a fresh bind refused says so, and that a restart cures it', () =>
  onProvider(async (server) => {
    const [write, undo] = ['minssf=128', 'noplain,noanonymous'].map((value) =>
      replace('cn=config', 'olcSaslSecProps', value),
    );
    const { state, message } = await server.run(await plainPlan(server, write, undo));
    expect(state).toBe('undone');
    expect(message).toMatch(
      /earlier values again. slapd does not answer as before: a fresh bind.*too weak.*restart of slapd cures/,
    );
    expect(message).not.toContain('is as before');
    await server.restart();
    expect((await server.read()).release).toBe(RELEASE);
  }));

test('a rollback is compared with how the server answered before the change', () =>
  onProvider(async (server) => {
    let before;
    const rules = ['access to * by * read'];
    await server.apply(server.textWith({ rules }), { begin: async (config) => void (before = config) });
    expect(await server.restore(before)).toMatchObject({ state: 'applied', caveat: undefined });
    const question = `reading ${SUFFIX} anonymously`;
    const behaviour = { ...before.behaviour, answers: { [question]: 'the entry' } };
    const { message } = await server.restore({ ...before, behaviour });
    expect(message).toContain(`${question} gives “No such object (32)”, and gave “the entry”`);
    expect(message).not.toContain('in place');
  }));

test('reads that fail after a change are noticed, or there are none', () =>
  onProvider(async (server) => {
    const reads = async () => (await answersInParallel(server.slapd, DATA_ADMIN, [SUFFIX])).join();
    for (let round = 0; round < 4; round++) await reads();
    const [write, undo] = ['2147483648', '1073741824'].map((size) => replace(MAIN, 'olcDbMaxSize', size));
    const { state, message } = await server.run(await plainPlan(server, write, undo));
    // Whether slapd's threads fail here depends on where its allocator puts the new database.
    if (state === 'applied') expect(await reads()).not.toContain('"80');
    else expect(message).toMatch(/^After the change, /);
  }));

test('a server that stops answering ends the run at its time-out, or sooner if told to stop', () =>
  onProvider(async (server) => {
    const freezing = async (timeoutMs, stopper) => {
      const connection = await Connection.open({ url: server.slapd.ldapiUrl, timeoutMs }, AS_ROOT);
      let thaw;
      const beforeWrite = async () => {
        thaw = await server.slapd.freeze();
        stopper?.abort();
      };
      const journal = { beforeWrite, signal: stopper?.signal };
      const plan = await server.plan(server.textWith({ global: `idletimeout ${timeoutMs}` }));
      return runPlan({ connection, bind: AS_ROOT }, plan, journal).finally(() => thaw());
    };
    const open = 'Steps in place: none. Step 1 may or may not be.';
    expect(await freezing(4000)).toMatchObject({
      state: 'unknown',
      message: expect.stringMatching(new RegExp(`did not answer within 4 s.*${open}`)),
    });
    await server.restart();
    expect(await freezing(3_600_000, new AbortController())).toMatchObject({
      state: 'unknown',
      message: expect.stringMatching(new RegExp(`did not answer before the run was stopped.*${open}`)),
    });
  }));
