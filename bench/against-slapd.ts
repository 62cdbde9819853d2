// Times loading the large company and searching it, on slapd and with `simulate`.
import { runCli } from '@/testing/cli';
import { largeLdif, largePersonDn } from '@/testing/large-company';
import { runOrThrow } from '@/testing/process';
import { withSlapdFolder, type SlapdFolder } from '@/testing/slapd';
import { elapsedMs, inTurns } from './measure';

export const ENTRIES = 50_000;
const RUNS = 3;
const BASE = 'dc=example,dc=com';
// A member of the team that the first rule serves without limits, so both sides check access on every value.
export const READER = largePersonDn(0);
const PASSWORD = 'secret';

export interface Workload {
  readonly config: (folder: SlapdFolder) => string;
  /** What follows the bind and the base. */
  readonly ldapsearchArgs?: (folder: SlapdFolder) => string[];
  readonly simulateArgs?: readonly string[];
  /** The same searches for `simulate`. */
  readonly searches: readonly { readonly filter?: string }[];
  readonly entriesFound: number;
}

/** Writes the configuration and the entries, and gives the path of the latter. */
export function prepare(folder: SlapdFolder, { config }: Workload): string {
  folder.writeConfig(config(folder));
  return folder.write(
    'data.ldif',
    largeLdif(ENTRIES).replace(/^userPassword: .*/m, `userPassword: ${PASSWORD}`),
  );
}

function requireAll(output: string, marker: string, { entriesFound }: Workload): void {
  const count = output.split(marker).length - 1;
  if (count !== entriesFound) throw new Error(`${count} entries were returned instead of ${entriesFound}.`);
}

/** From `slapadd` to the last answer. slapd logs only if `flags` tell it to. */
export function serveOnSlapd(
  workload: Workload,
  flags: readonly string[] = [],
): Promise<{ ms: number; log: () => string }> {
  return withSlapdFolder(async (folder) => {
    const ldif = prepare(folder, workload);
    const args = workload.ldapsearchArgs?.(folder) ?? [];
    const start = performance.now();
    await runOrThrow('slapadd', ['-q', '-f', folder.configPath, '-l', ldif]);
    const server = await folder.start(['-f', folder.configPath, ...flags]);
    try {
      const bind = ['-xLLL', '-H', server.url, '-D', READER, '-w', PASSWORD];
      const { stdout } = await runOrThrow('ldapsearch', [...bind, '-b', BASE, ...args]);
      const elapsed = performance.now() - start;
      requireAll(`\n${stdout}`, '\ndn: ', workload);
      return { ms: elapsed, log: () => server.log() };
    } finally {
      await server.stop();
    }
  });
}

function simulateMs(workload: Workload): Promise<number> {
  return withSlapdFolder(async (folder) => {
    const files = ['--config', folder.configPath, '--data', prepare(folder, workload)];
    const args = ['simulate', '--no-trace', ...(workload.simulateArgs ?? []), ...files];
    const input = workload.searches
      .map((search) => JSON.stringify({ kind: 'search', as: READER, base: BASE, ...search }))
      .join('\n');
    let output = '';
    const elapsed = await elapsedMs(async () => (output = (await runCli(args, { input })).stdout));
    requireAll(output, '{"dn":', workload);
    return elapsed;
  });
}

/** The best of three runs of each side, in milliseconds. */
export async function timeBothSides(workload: Workload): Promise<{ bound: number; ours: number }> {
  const [bound, ours] = await inTurns(
    RUNS,
    (times) => Math.min(...times),
    async () => (await serveOnSlapd(workload)).ms,
    () => simulateMs(workload),
  );
  return { bound, ours };
}
