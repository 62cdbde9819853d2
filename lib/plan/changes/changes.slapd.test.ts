import { expect, test } from 'vitest';
import { loadConfigFromText } from '@/lib/config/load';
import { trySetting } from '@/testing/changes/every-setting';
import { type Trial, ldapmodify, trySeries } from '@/testing/changes/trial';
import { runCli } from '@/testing/cli';
import { configAdminFlags } from '@/testing/deploy/server';
import { withSmallServer } from '@/testing/deploy/small-server';
import { SWEEP_CASES } from '@/testing/deploy/sweep';
import { caseCount } from '@/testing/random';
import { RELEASE } from '@/testing/release';
import { fingerprintOf } from '../model/server-config';
import { changeFileBetween } from './change-file';

const FILES_PER_SERVER = 6;

function report(name: string, trials: readonly Trial[]) {
  const differing = trials.filter(({ agrees }) => !agrees);
  const patched = trials.filter(({ patchFaults }) => patchFaults);
  if (process.env.CONFORMANCE)
    console.log(
      `${RELEASE}, ${name}: ${trials.length - differing.length} of ${trials.length} agree; slapd refused a record of ${trials.filter(({ theirs }) => theirs).length} and died on ${trials.filter(({ hasCrashed }) => hasCrashed).length}; ${patched.length} patched`,
      differing,
    );
  expect(patched.filter(({ patchFaults }) => patchFaults.length > 0)).toEqual([]);
  return differing;
}

test('seeded change files, half of them damaged, fare as with ldapmodify, and patch means what the server has', async () => {
  const total = caseCount(6, 2000);
  const trials: Trial[] = [];
  for (let seed = 1; trials.length < total; seed++)
    trials.push(...(await trySeries(seed, Math.min(FILES_PER_SERVER, total - trials.length))));
  expect(report('change files', trials).slice(Math.floor(total * 0.005))).toEqual([]);
});

test('each setting is added, replaced and deleted as slapd does it', async () => {
  const cases = SWEEP_CASES.filter(
    ({ name }) => process.env.CONFORMANCE ?? name === 'global attributeoptions',
  );
  const trials: Trial[] = [];
  for (const each of cases) trials.push(...(await trySetting(each)));
  expect(trials.length).toBeGreaterThan(0);
  expect(report('settings', trials).slice(Math.floor(trials.length * 0.005))).toEqual([]);
});

test('ldapmodify takes the change file between two texts, which then match', () =>
  withSmallServer(
    { main: 'access to * by dn="CN=A,o=small" read\nsizelimit 5\nindex cn,sn eq' },
    async (server) => {
      const before = server.textWith({
        main: 'access to * by dn="CN=A,o=small" read\nsizelimit 5\nindex cn,sn eq',
      });
      const after = server.textWith({
        global: 'moduleload refint\nthreads 8',
        main: 'access to attrs=sn by * none\naccess to * by * read\nindex cn eq\noverlay refint\nrefint_attributes member',
      });
      const { ldif } = changeFileBetween(
        loadConfigFromText(before, RELEASE),
        loadConfigFromText(after, RELEASE),
      );
      expect(await ldapmodify(server, ldif)).toMatchObject({ verdicts: '' });
      expect(await server.plan(after)).toMatchObject({ steps: [], refusals: [] });
    },
  ));

test('plan and apply take a change file, and rollback takes it back', () =>
  withSmallServer({ main: 'access to * by * read' }, async (server) => {
    const { folder, slapd } = server;
    const bind = configAdminFlags(folder, slapd);
    const deploy = [...bind, '--yes', '--data-dir', folder.directory('console')];
    const input =
      'dn: olcDatabase={1}mdb,cn=config\nchangetype: modify\nadd: olcAccess\nolcAccess: {0}to attrs=sn by * none\n';
    const more = 'dn: cn=config\nchangetype: modify\nreplace: olcIdleTimeout\nolcIdleTimeout: 77\n';
    const before = await server.read();
    expect(
      await runCli(['apply', '--changes', '-', '--changes', folder.write('more.ldif', more), ...deploy], {
        input,
      }),
    ).toMatchObject({ status: 0 });
    expect((await server.read()).entries[0].attributes.olcIdleTimeout).toEqual(['77']);
    expect(await runCli(['plan', '--changes', '-', ...bind], { input })).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/^-:4: refused: olcAccess has this value already.*answer 20/),
    });
    expect(await runCli(['rollback', ...deploy])).toMatchObject({ status: 0 });
    expect((await server.plan(server.textWith({ main: 'access to * by * read' }))).fingerprint).toBe(
      fingerprintOf(before),
    );
  }));
