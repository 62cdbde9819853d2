// The limits of docs/reference/limits.md, from both sides. The caps count processor time, so a busy machine
// changes nothing.
import { truncateSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { CLI_PATH } from '@/testing/cli';
import { LARGE_CONFIG, largeLdif, largePersonDn } from '@/testing/large-company';
import { LARGE_CONFIGS } from '@/testing/large-configs';
import { run } from '@/testing/process';
import { caseCount } from '@/testing/random';
import { ROOT, SUFFIX, COMPANY, ldifOf } from '@/testing/simulator/company';
import { oneDatabase } from '@/testing/simulator/simulator';
import { SlapdFolder } from '@/testing/slapd';

const AT_ONCE = { seconds: 10, megabytes: 200 };
const folder = new SlapdFolder();
afterAll(() => folder.remove());

/** Past either cap the process is killed, and has no status. */
function capped({ seconds, megabytes }, args: string[], input?: string | Uint8Array) {
  const node = [process.execPath, `--max-old-space-size=${megabytes}`, CLI_PATH];
  const script = `ulimit -c 0 && ulimit -t ${seconds} && exec "$@"`;
  return run('sh', ['-c', script, 'sh', ...node, ...args], { input, cwd: folder.path });
}

async function ask(rules: string, question: object) {
  const config = folder.write('ask.conf', oneDatabase(rules));
  const data = folder.write('ask.ldif', ldifOf(COMPANY));
  const args = ['simulate', '--no-trace', '--config', config, '--data', data];
  return JSON.parse((await capped(AT_ONCE, args, JSON.stringify(question))).stdout);
}

function includes(name: string, levels: number, times = 1, last = 'sizelimit 7\n') {
  for (let level = 0; level < levels; level++)
    folder.write(`${name}${level}.conf`, `include ${folder.path}/${name}${level + 1}.conf\n`.repeat(times));
  folder.write(`${name}${levels}.conf`, last);
  return `${name}0.conf`;
}

const SHAPES = Object.keys(LARGE_CONFIGS);
const MEGABYTES = caseCount(5, 20);

test.each(SHAPES.slice(0, caseCount(1, SHAPES.length)))(
  `${MEGABYTES} MB of %s are checked`,
  async (shape) => {
    const path = folder.write('large.conf', LARGE_CONFIGS[shape](MEGABYTES * 1_000_000));
    const { status, stdout } = await capped({ seconds: 90, megabytes: 3000 }, ['check', path]);
    expect([0, 1]).toContain(status);
    expect(stdout.slice(-200)).toMatch(/\d+ errors?, \d+ warnings?/);
  },
  600_000,
);

test('a larger file, pipe or dataset is refused', async () => {
  const path = folder.write('huge', '');
  truncateSync(path, 600_000_000);
  const small = folder.write('small.conf', oneDatabase(''));
  for (const [args, limit, input] of [
    [['check', path], 32],
    [['check', '-'], 32, new Uint8Array(33_000_000)],
    [['simulate', '--config', small, '--data', path], 500],
  ]) {
    const { status, stderr } = await capped(AT_ONCE, args, input);
    expect([status, stderr]).toEqual([2, expect.stringContaining(`larger than the limit of ${limit} MB`)]);
  }
});

test('a file of too many lines is refused', async () => {
  const { status, stderr } = await capped(AT_ONCE, ['check', folder.write('tall', '\n'.repeat(20_000_000))]);
  expect([status, stderr]).toEqual([2, expect.stringContaining('more lines than the limit of 2 million')]);
});

test('64 levels of include are read, as slapd reads them', async () => {
  const path = includes('deep', 64, 1, 'sizelimit many\n');
  expect((await run('slaptest', ['-u', '-f', path], { cwd: folder.path })).stderr).toContain('deep64.conf');
  expect((await capped(AT_ONCE, ['check', path])).stdout).toMatch(/deep64\.conf:1:\d+: error/);
});

test.each([
  ['nest more than 64 deep', () => includes('deeper', 65)],
  ['number more than 5000', () => includes('doubling', 40, 2)],
  ['add up to more than 32 MB', () => includes('heavy', 1, 100, `#${' '.repeat(999)}\n`.repeat(1000))],
  ['add up to more than 2000000 lines', () => includes('tall', 1, 300, '\n'.repeat(10_000))],
  ['includes itself', () => includes('loop', 2, 1, `include ${folder.path}/loop0.conf\n`)],
  ['more than 2000 databases', () => folder.write('many.conf', LARGE_CONFIGS.databases(1_000_000))],
])('"%s" is an error', async (cause, write) => {
  const { status, stdout } = await capped(AT_ONCE, ['check', write()]);
  expect([status, stdout.match(/error: .*/g)]).toEqual([1, [expect.stringContaining(cause)]]);
});

test.each([
  ['a slapd.conf', '', 'x', ':100001:1: error: There are more than 100000 problems'],
  ['cn=config', 'dn: cn=config\n', 'x', ':100002:1: error: There are more than 100000 problems'],
  ['one entry', 'dn: cn=config\n', 'x:', ':1:1: error: This entry has more than 200000 values'],
])('4 MB of faulty lines in %s are not read to their end', async (_, head, line, error) => {
  const path = folder.write('wrong', head + `${line}\n`.repeat(3_999_000 / (line.length + 1)));
  const { stdout } = await capped({ seconds: 30, megabytes: 400 }, ['check', path]);
  expect(stdout.slice(-400)).toContain(error);
});

test('a filter 1,000 deep is answered, and a far deeper one refused', async () => {
  const nested = (depth) => `${'(&'.repeat(depth - 1)}(uid=ann)${')'.repeat(depth - 1)}`;
  const search = (depth) => ask('', { kind: 'search', as: ROOT, base: SUFFIX, filter: nested(depth) });
  expect((await search(1000)).entries).toHaveLength(1);
  expect((await search(1_000_000)).error).toContain('1500');
});

test('a pattern built to be slow is answered, or called undetermined', async () => {
  const question = { kind: 'access', as: `cn=${'a'.repeat(5000)}!`, entry: SUFFIX, level: 'read' };
  const withPattern = (pattern) => ask(`access to * by dn.regex="${pattern}" read`, question);
  expect((await withPattern('^cn=(a+)+(a|aa)*(.*a){20}$$')).allowed).toBe(false);
  expect((await withPattern('^cn=((a{1,999}){1,999}){1,999}b')).undetermined).toMatch(/pattern/i);
});

const ENTRIES = caseCount(50_000, 500_000);

test(`${ENTRIES} entries are loaded and searched`, async () => {
  const files = ['--config', folder.write('company.conf', LARGE_CONFIG)];
  files.push('--data', folder.write('company.ldif', largeLdif(ENTRIES)));
  const last = ENTRIES - 100;
  const question = { kind: 'search', as: largePersonDn(0), base: SUFFIX, filter: `(sn=User ${last})` };
  const caps = { seconds: 10 + ENTRIES / 10_000, megabytes: 100 + ENTRIES / 250 };
  const { stdout } = await capped(caps, ['simulate', '--no-trace', ...files], JSON.stringify(question));
  expect(JSON.parse(stdout).entries.map(({ dn }) => dn)).toEqual([largePersonDn(last)]);
});
