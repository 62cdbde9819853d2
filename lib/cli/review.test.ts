import { afterAll, expect, it } from 'vitest';
import { runCli } from '@/testing/cli';
import { bindLines, logOf, searchLines } from '@/testing/log-text';
import { SUFFIX } from '@/testing/simulator/company';
import { oneDatabase } from '@/testing/simulator/simulator';
import { SlapdFolder } from '@/testing/slapd';

const folder = new SlapdFolder();
afterAll(() => folder.remove());

const [ANN, BOB, ADMINS] = ['ann', 'bob', 'admins'].map((cn) => `cn=${cn},${SUFFIX}`);
const account = (dn) => `dn: ${dn}\nobjectClass: person\nsn: Lee\nuserPassword: hunter2\n`;
const data = folder.write(
  'data.ldif',
  [
    `dn: ${SUFFIX}\nobjectClass: dcObject\nobjectClass: organization\no: x\n`,
    account(ANN),
    account(BOB),
    `dn: ${ADMINS}\nobjectClass: groupOfNames\nmember: ${ANN}\n`,
  ].join('\n'),
);
const SOUND = `access to attrs=userPassword by * auth
access to attrs=description by group="${ADMINS}" write by users read
access to * by users read`;
const sound = folder.write('sound.conf', oneDatabase(SOUND));
const open = folder.write('open.conf', oneDatabase(`access to attrs=member by users selfwrite\n${SOUND}`));
const review = (config, more = [], input = undefined) =>
  runCli(['review', '--config', config, '--data', data, ...more], { input });

it('exits with 1 on a way, gives its steps, and names its inputs without their folder', async () => {
  const { status, stdout, stderr } = await review(open, ['--format', 'json', '--as', BOB]);
  expect({ status, stderr }).toEqual({ status: 1, stderr: '1 way to more rights is not accepted.\n' });
  const { about, paths, grants } = JSON.parse(stdout);
  expect(paths).toMatchObject([
    {
      from: BOB,
      steps: [{ as: BOB, ldif: expect.stringContaining(`add: member\nmember: ${BOB}`) }],
      gains: { as: BOB, attribute: 'description', level: 'write' },
    },
  ]);
  expect(grants.length).toBeGreaterThan(0);
  expect(about.revision).toMatch(/^open\.conf \(sha256 [0-9a-f]{12}\)$/);
  expect(about.dataset).toMatch(/^data\.ldif \(sha256 [0-9a-f]{12}\), 4 entries$/);
  expect(stdout).not.toContain('hunter2');
});

it('exits with 0 on sound rules, on an accepted way, and for an identity without one', async () => {
  expect(await review('-', ['--strict'], oneDatabase(SOUND))).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('Revision: standard input (sha256'),
    stderr: '',
  });
  const yaml = 'review:\n  accepted:\n    - { who: users, reason: "Open \\e[2J house" }\n';
  expect(await review(open, ['--expect', '-'], yaml)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('Reason: Open \\x1b[2J house'),
  });
  expect(await review(open, ['--as', 'anonymous'])).toMatchObject({ status: 0 });
});

it('says what is undetermined, which fails only with --strict', async () => {
  const config = oneDatabase(`access to attrs=sn by dynacl/aci write\n${SOUND}`);
  const stderr = expect.stringMatching(/^undetermined: /);
  expect(await review('-', [], config)).toMatchObject({ status: 0, stderr });
  expect(await review('-', ['--strict'], config)).toMatchObject({ status: 1, stderr });
});

it('shows what changed and what a log never used', async () => {
  const earlier = (await review(open, ['--format', 'json'])).stdout;
  const log = folder.write('slapd.log', logOf([bindLines(ANN), searchLines(SUFFIX, '(sn=Lee)')]));
  const { status, stdout } = await review(sound, ['--since', '-', '--log', log, '--format', 'csv'], earlier);
  expect(status).toBe(0);
  expect(stdout).toMatch(/\r\n"change",.*"closed"/);
  expect(stdout).toMatch(/\r\n"grant",.*admins.*"write",,"4","[a-z ]*write",,,"sound\.conf:\d+ /);
});

it.each([
  [['--since', data], undefined, 'data.ldif is not JSON'],
  [['--since', '-'], '{"requests":3}', 'is not a review'],
  [['--expect', '-'], 'review:\n  acepted: []\n', '-:2: '],
  [['--expect', '-', '--since', '-'], '', 'Only one file can be standard input'],
  [['--as', 'ann'], undefined, 'as'],
  [['--data', '-'], '', 'holds no entries'],
  [['--config', '-'], 'acess to *\n', 'acess'],
])('cannot run with %j', async (flags, input, cause) => {
  expect(await review(sound, flags, input)).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(cause),
  });
});
