import { runCli } from '@/testing/cli';
import { LARGE_DATABASE, largeLdif } from '@/testing/large-company';
import { type ProcessResult, runOrThrow } from '@/testing/process';
import { RELEASE, type SlapdFolder, configPreamble, withSlapdFolder } from '@/testing/slapd';
import { LARGE_LOG_ACCOUNTS, writeLargeLog } from '@/testing/traffic/large-log';
import { ENTRIES, READER, type Workload, prepare, serveOnSlapd } from './against-slapd';
import { type Figure, elapsedMs, inTurns } from './measure';

const LINES = 5_000_000;
const REPLAYED_LINES = 1_000_000;
const SEARCHES = 20_000;
const RUNS = 3;
const COUNT_BY_CONNECTION =
  '$4 ~ /^conn=/ { lines[$4]++ } END { for (conn in lines) print conn, lines[conn] }';
const REPORT_PEAK = `process.on('exit', () => console.error(require('node:fs').readFileSync('/proc/self/status', 'utf8')));`;

const best = (times: readonly number[]): number => Math.min(...times);

function configWith(rule: string): (folder: SlapdFolder) => string {
  const database = LARGE_DATABASE.replace('access to', `${rule}\naccess to`);
  return (folder) =>
    `${configPreamble()}${database}directory ${folder.directory('data')}\nindex objectClass,uid eq\n`;
}

async function measureReading(folder: SlapdFolder): Promise<Figure[]> {
  const env = { NODE_OPTIONS: `--require ${folder.write('peak.cjs', REPORT_PEAK)}` };
  const peaks: number[] = [];
  const logOf = (lines: number): { path: string; read: () => Promise<number> } => {
    const path = folder.write(`${lines}.log`, '');
    const results = writeLargeLog(path, lines);
    const read = async (): Promise<void> => {
      const { stdout, stderr } = await runCli(['traffic', path, '--format', 'json'], { env });
      if (!((JSON.parse(stdout) as { requests: number }).requests >= results))
        throw new Error('Requests were lost.');
      peaks.push(Number(/VmHWM:\s*(\d+)/.exec(stderr)?.[1]) / 1024);
    };
    return { path, read: () => elapsedMs(read) };
  };
  const [small, large] = [logOf(LINES / 10), logOf(LINES)];
  const count = (): Promise<number> => elapsedMs(() => runOrThrow('awk', [COUNT_BY_CONNECTION, large.path]));
  const [awk, ours] = await inTurns(RUNS, best, count, large.read);
  const tenth = best([await small.read(), await small.read(), await small.read()]);
  return [
    { name: "awk, counting each connection's lines among 5 million", value: awk, unit: 'ms' },
    { name: 'traffic, reading the same', value: ours, unit: 'ms', atMost: 4 * awk },
    { name: 'Its most memory held', value: Math.max(...peaks), unit: 'MB', atMost: 300 },
    { name: 'Against 500,000 lines', value: ours / tenth, unit: 'times as long', atMost: 12 },
  ];
}

/** Gives the time of a replay that must find a difference, and its output. */
async function replayMs(args: readonly string[], check: (result: ProcessResult) => boolean): Promise<number> {
  return elapsedMs(async () => {
    const result = await runCli(['replay', ...args, '--target', RELEASE]);
    if (result.status !== 1 || !check(result)) throw new Error(`The replay is wrong: ${result.stderr}`);
  });
}

/** The edit changes every answer, so none can be skipped. */
async function measureReplay(folder: SlapdFolder): Promise<Figure[]> {
  const uids = Array.from({ length: SEARCHES }, (_, number) => `user${(number * 7919) % (ENTRIES - 100)}\n`);
  const workloadOf = (rule: string): Workload => ({
    config: configWith(rule),
    ldapsearchArgs: (own) => [
      '-f',
      own.write('uids', uids.join('')),
      '(&(objectClass=inetOrgPerson)(uid=%s))',
    ],
    searches: [],
    entriesFound: SEARCHES,
  });
  const [before, after] = [
    workloadOf(''),
    workloadOf(`access to attrs=mail by dn.exact="${READER}" search by * break`),
  ];
  const { log } = await serveOnSlapd(before, ['-d', 'stats']);
  const args = [
    ...[folder.configPath, folder.write('new.conf', after.config(folder)), '--data', prepare(folder, before)],
    ...['--log', folder.write('slapd.log', log()), '--format', 'jsonl'],
  ];
  const [bound, ours] = await inTurns(
    RUNS,
    best,
    async () => (await serveOnSlapd(before)).ms + (await serveOnSlapd(after)).ms,
    () => replayMs(args, ({ stdout }) => stdout.trim().split('\n').length === SEARCHES),
  );
  return [
    {
      name: '20,000 different searches on 50,000 entries, loaded and served by two slapds',
      value: bound,
      unit: 'ms',
    },
    { name: 'replay, loading and answering the same', value: ours, unit: 'ms', atMost: bound },
  ];
}

async function measureReplayGrowth(folder: SlapdFolder): Promise<Figure[]> {
  const files = [
    folder.write('old.conf', configWith('')(folder)),
    folder.write('new.conf', configWith('access to attrs=cn by * search')(folder)),
    ...['--data', folder.write('data.ldif', `${largeLdif(ENTRIES)}\n${LARGE_LOG_ACCOUNTS}`)],
  ];
  const replayOf = (lines: number): (() => Promise<number>) => {
    const path = folder.write(`${lines}.log`, '');
    writeLargeLog(path, lines);
    return () => replayMs([...files, '--log', path], ({ stdout }) => stdout.includes('cn=app0'));
  };
  const [tenth, whole] = await inTurns(1, best, replayOf(REPLAYED_LINES / 10), replayOf(REPLAYED_LINES));
  return [
    { name: 'replay of a million lines on 50,000 entries', value: whole, unit: 'ms' },
    { name: 'Against 100,000 lines', value: whole / tenth, unit: 'times as long', atMost: 12 },
  ];
}

export async function measure(): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const part of [measureReading, measureReplay, measureReplayGrowth])
    figures.push(...(await withSlapdFolder(part)));
  return figures;
}
