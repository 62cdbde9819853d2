import { sourceFromText } from '@/lib/config/source';
import { Explorer } from '@/lib/explore/explorer';
import { LARGE_CONFIG, largeLdif, largePersonDn } from '@/testing/large-company';
import { elapsedMs, type Figure } from './measure';

export async function measure(): Promise<Figure[]> {
  const explorer = new Explorer();
  const draft = {
    files: [sourceFromText('slapd.conf', LARGE_CONFIG)],
    mainPath: 'slapd.conf',
    release: '2.6',
  } as const;
  explorer.setLdif(largeLdif(50_000));
  explorer.open(draft);
  // This entry is in the last team, so the rules of all the others are tried first.
  const entry = largePersonDn(55);
  const audience = { connection: {}, everyEntry: true };
  const whoCan = await elapsedMs(() =>
    explorer.run('whoCan', { ...audience, access: { entry, attribute: 'mail', level: 'read' } }),
  );
  const logIn = await elapsedMs(() => explorer.run('whoCan', audience));
  const matrix = await elapsedMs(() => explorer.run('matrix', { ...audience, entry }));
  const edit = await elapsedMs(() => explorer.open(draft));
  return [
    { name: 'Who can, 50,000 identities and 60 rules, first time', value: whoCan, unit: 'ms', atMost: 1000 },
    { name: 'Who can log in, the same', value: logIn, unit: 'ms', atMost: 1000 },
    { name: 'Matrix, the same', value: matrix, unit: 'ms' },
    { name: 'Following an edit of the draft, the same', value: edit, unit: 'ms' },
  ];
}
