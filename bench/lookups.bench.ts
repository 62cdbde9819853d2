import { runCli } from '@/testing/cli';
import { LARGE_DATABASE, largeLdif, largePersonDn } from '@/testing/large-company';
import { runOrThrow } from '@/testing/process';
import { RELEASE, configPreamble, withSlapdFolder, type SlapdFolder } from '@/testing/slapd';
import { elapsedMs, inTurns, type Figure } from './measure';

const ENTRIES = 50_000;
const LOOKUPS = 20_000;
const RUNS = 3;
const BASE = 'dc=example,dc=com';
// A member of the team that the first rule serves, which is the least work for slapd.
const READER = largePersonDn(0);
const PASSWORD = 'secret';
const UIDS = Array.from({ length: LOOKUPS }, (_, number) => `user${(number * 7919) % (ENTRIES - 100)}`);

interface Case {
  readonly name: string;
  /** `%s` stands for the uid. */
  readonly filter: string;
  readonly overlays: readonly string[];
}

const USUAL_FILTER = '(&(objectClass=inetOrgPerson)(uid=%s))';
const CASES: readonly Case[] = [
  { name: '(uid=x)', filter: '(uid=%s)', overlays: [] },
  { name: 'by class and uid', filter: USUAL_FILTER, overlays: [] },
  {
    name: 'the same under three overlays',
    filter: USUAL_FILTER,
    overlays: ['memberof', 'ppolicy', 'unique'],
  },
];

function prepare(folder: SlapdFolder, { overlays }: Case): string {
  const schemas = ['core', 'cosine', 'inetorgperson', 'nis', ...(RELEASE === '2.4' ? ['ppolicy'] : [])];
  const lines = overlays.map(
    (name) => `overlay ${name}\n${name === 'unique' ? 'unique_uri ldap:///?mail?sub\n' : ''}`,
  );
  folder.writeConfig(
    `${configPreamble(schemas, ['back_mdb', ...overlays])}${LARGE_DATABASE}directory ${folder.directory('data')}\nindex objectClass,uid eq\n${lines.join('')}`,
  );
  return folder.write(
    'data.ldif',
    largeLdif(ENTRIES).replace(/^userPassword: .*/m, `userPassword: ${PASSWORD}`),
  );
}

function requireAll(output: string, marker: string): void {
  const count = output.split(marker).length - 1;
  if (count !== LOOKUPS) throw new Error(`The lookups returned ${count} entries.`);
}

function slapdMs(asked: Case): Promise<number> {
  return withSlapdFolder(async (folder) => {
    const ldif = prepare(folder, asked);
    const uids = folder.write('uids', `${UIDS.join('\n')}\n`);
    const start = performance.now();
    await runOrThrow('slapadd', ['-q', '-f', folder.configPath, '-l', ldif]);
    const server = await folder.start();
    try {
      const bind = ['-xLLL', '-H', server.url, '-D', READER, '-w', PASSWORD];
      const { stdout } = await runOrThrow('ldapsearch', [...bind, '-b', BASE, '-f', uids, asked.filter]);
      const elapsed = performance.now() - start;
      requireAll(`\n${stdout}`, '\ndn: ');
      return elapsed;
    } finally {
      await server.stop();
    }
  });
}

function simulateMs(asked: Case): Promise<number> {
  return withSlapdFolder(async (folder) => {
    const files = ['--config', folder.configPath, '--data', prepare(folder, asked)];
    const input = UIDS.map((uid) =>
      JSON.stringify({ kind: 'search', as: READER, base: BASE, filter: asked.filter.replace('%s', uid) }),
    ).join('\n');
    let output = '';
    const elapsed = await elapsedMs(async () => {
      output = (await runCli(['simulate', '--no-trace', '--target', RELEASE, ...files], { input })).stdout;
    });
    requireAll(output, '{"dn":');
    return elapsed;
  });
}

export async function measure(): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const asked of CASES) {
    const [bound, ours] = await inTurns(
      RUNS,
      (times) => Math.min(...times),
      () => slapdMs(asked),
      () => simulateMs(asked),
    );
    figures.push(
      {
        name: `20,000 lookups in 50,000 entries, ${asked.name}: slapadd -q, starting slapd and ldapsearch -f`,
        value: bound,
        unit: 'ms',
      },
      { name: 'simulate, loading and answering the same', value: ours, unit: 'ms', atMost: bound },
    );
  }
  return figures;
}
