import { gzipSync } from 'node:zlib';
import { afterAll, expect, it } from 'vitest';
import { trafficSchema } from '@/lib/traffic/digest-schema';
import { runCli } from '@/testing/cli';
import { bindLines, entryRequestLines, logOf, searchLines } from '@/testing/log-text';
import { COMPANY, PEOPLE, ldifOf, person } from '@/testing/simulator/company';
import { oneDatabase } from '@/testing/simulator/simulator';
import { SlapdFolder } from '@/testing/slapd';

const folder = new SlapdFolder();
afterAll(() => folder.remove());

const ANN = person('ann');
const RULES = 'access to attrs=userPassword by * auth\naccess to * by users write\nindex objectClass,cn eq';
const lookup = searchLines(PEOPLE, '(|(mail=bob@example.com)(cn=bo*))', { attributes: 'uid' });
const TEXT = logOf([bindLines(ANN), lookup, entryRequestLines('MOD', ANN, 'title')]);
const log = folder.write('slapd.log.gz', gzipSync(TEXT));
const data = folder.write('data.ldif', ldifOf(COMPANY));
const old = folder.write('old.conf', oneDatabase(RULES));
const inputs = ['--log', log, '--data', data];
const withRule = (name, rule) => folder.write(name, oneDatabase(`access to ${rule}\n${RULES}`));

it('traffic lists clients without their values, and only index lines that can be added', async () => {
  const { status, stdout, stderr } = await runCli(['traffic', log, '--config', old, '--format', 'json']);
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    requests: 3,
    clients: [{ dn: ANN }],
    indexes: ['index mail eq'],
  });
  expect(stdout).not.toContain('bob@');
  expect(stderr).toContain('"index cn eq,sub" must take its attribute out of');
  const digest = await runCli(['traffic', '-', '--format', 'digest'], { input: TEXT });
  expect(trafficSchema.parse(JSON.parse(digest.stdout)).clients[0].shapes[0].samples).toHaveLength(1);
});

it('a log without requests gets the line that turns logging on', async () => {
  const input = 'slapd starting\n';
  const stderr = expect.stringContaining('loglevel stats');
  expect(await runCli(['traffic', '-'], { input })).toMatchObject({ status: 1, stderr });
  expect(await runCli(['replay', old, old, '--log', '-', '--data', data], { input })).toMatchObject({
    status: 2,
    stderr,
  });
});

it('replay prints a line for each request that differs or cannot be told', async () => {
  const { status, stdout } = await runCli([
    'replay',
    old,
    withRule('a.conf', 'attrs=mail,title by * =a'),
    ...inputs,
    '--format',
    'jsonl',
  ]);
  expect(status).toBe(1);
  expect(
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    {
      conn: 1000,
      op: 1,
      as: ANN,
      kind: 'search',
      before: { result: 0, entries: 1 },
      after: { result: 0, entries: 0 },
    },
    { conn: 1000, op: 2, kind: 'modify', undetermined: expect.stringContaining("lacks a change's values") },
  ]);
});

it('an undetermined answer alone fails only with --strict', async () => {
  const args = ['replay', old, withRule('b.conf', 'attrs=title by * add'), ...inputs];
  expect(await runCli(args)).toMatchObject({ status: 0, stdout: expect.stringContaining('cannot be told') });
  expect((await runCli([...args, '--strict'])).status).toBe(1);
});

it('tighten prints one text where the rules are in an included file, and diff finds no client broken', async () => {
  const main = folder.write('main.conf', `include ${old}\n`);
  const { status, stdout } = await runCli(['tighten', main, '--as', ANN, ...inputs]);
  expect(status).toBe(0);
  const impact = await runCli(['diff', old, '-', ...inputs], { input: stdout });
  expect(impact.stdout).toMatch(/^No answer changes for the 3 logged requests[^]*uid=ann.* loses/);
});
