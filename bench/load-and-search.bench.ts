import { LARGE_DATABASE } from '@/testing/large-company';
import { configPreamble } from '@/testing/slapd';
import { ENTRIES, timeBothSides } from './against-slapd';
import type { Figure } from './measure';

export async function measure(): Promise<Figure[]> {
  const { bound, ours } = await timeBothSides({
    config: (folder) => `${configPreamble()}${LARGE_DATABASE}directory ${folder.directory('data')}\n`,
    searches: [{}],
    entriesFound: ENTRIES,
  });
  return [
    {
      name: 'slapadd -q, starting slapd and ldapsearch, 50,000 entries, best of three',
      value: bound,
      unit: 'ms',
    },
    { name: 'simulate, loading and searching the same', value: ours, unit: 'ms', atMost: bound },
  ];
}
