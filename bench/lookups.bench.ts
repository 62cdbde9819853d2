import { LARGE_DATABASE } from '@/testing/large-company';
import { RELEASE, configPreamble, type SlapdFolder } from '@/testing/slapd';
import { ENTRIES, timeBothSides } from './against-slapd';
import type { Figure } from './measure';

const LOOKUPS = 20_000;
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

function configOf(folder: SlapdFolder, { overlays }: Case): string {
  const schemas = ['core', 'cosine', 'inetorgperson', 'nis', ...(RELEASE === '2.4' ? ['ppolicy'] : [])];
  const lines = overlays.map(
    (name) => `overlay ${name}\n${name === 'unique' ? 'unique_uri ldap:///?mail?sub\n' : ''}`,
  );
  return `${configPreamble(schemas, ['back_mdb', ...overlays])}${LARGE_DATABASE}directory ${folder.directory('data')}\nindex objectClass,uid eq\n${lines.join('')}`;
}

export async function measure(): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const asked of CASES) {
    const { bound, ours } = await timeBothSides({
      config: (folder) => configOf(folder, asked),
      ldapsearchArgs: (folder) => ['-f', folder.write('uids', `${UIDS.join('\n')}\n`), asked.filter],
      simulateArgs: ['--target', RELEASE],
      searches: UIDS.map((uid) => ({ filter: asked.filter.replace('%s', uid) })),
      entriesFound: LOOKUPS,
    });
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
