import { runCli } from '@/testing/cli';
import { LARGE_DATABASE, largeLdif, largePersonDn } from '@/testing/large-company';
import { runOrThrow } from '@/testing/process';
import { configPreamble, withSlapdFolder, type SlapdFolder } from '@/testing/slapd';
import { elapsedMs, inTurns, type Figure } from './measure';

const ENTRIES = 50_000;
const RUNS = 3;
const BASE = 'dc=example,dc=com';
// A member of the team without limits, so that both sides check access on every value.
const READER = largePersonDn(0);
const PASSWORD = 'secret';

function prepare(folder: SlapdFolder): string {
  folder.writeConfig(`${configPreamble()}${LARGE_DATABASE}directory ${folder.directory('data')}\n`);
  return folder.write(
    'data.ldif',
    largeLdif(ENTRIES).replace(/^userPassword: .*/m, `userPassword: ${PASSWORD}`),
  );
}

function requireAll(output: string, marker: string): void {
  const count = output.split(marker).length - 1;
  if (count !== ENTRIES) throw new Error(`The search returned ${count} entries.`);
}

function slapdMs(): Promise<number> {
  return withSlapdFolder(async (folder) => {
    const ldif = prepare(folder);
    const start = performance.now();
    await runOrThrow('slapadd', ['-q', '-f', folder.configPath, '-l', ldif]);
    const server = await folder.start();
    try {
      const { stdout } = await runOrThrow('ldapsearch', [
        '-xLLL',
        '-H',
        server.url,
        '-D',
        READER,
        '-w',
        PASSWORD,
        '-b',
        BASE,
      ]);
      const elapsed = performance.now() - start;
      requireAll(`\n${stdout}`, '\ndn: ');
      return elapsed;
    } finally {
      await server.stop();
    }
  });
}

function simulateMs(): Promise<number> {
  return withSlapdFolder(async (folder) => {
    const args = ['simulate', '--no-trace', '--config', folder.configPath, '--data', prepare(folder)];
    const input = JSON.stringify({ kind: 'search', as: READER, base: BASE });
    let output = '';
    const elapsed = await elapsedMs(async () => (output = (await runCli(args, { input })).stdout));
    requireAll(output, '{"dn":');
    return elapsed;
  });
}

export async function measure(): Promise<Figure[]> {
  const [bound, ours] = await inTurns(RUNS, (times) => Math.min(...times), slapdMs, simulateMs);
  return [
    {
      name: 'slapadd -q, starting slapd and ldapsearch, 50,000 entries, best of three',
      value: bound,
      unit: 'ms',
    },
    { name: 'simulate, loading and searching the same', value: ours, unit: 'ms', atMost: bound },
  ];
}
