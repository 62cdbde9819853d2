// Takes one sample through its lines on a real server, and lists what went wrong.
import { CATALOG } from '@/lib/config/catalog/catalog';
import { fingerprintOf } from '@/lib/plan/server-config';
import { type SlapdFolder, configPreamble } from '../slapd';
import type { Sample } from './samples';
import { CONFIG_DATABASE, type ConfigServer, withConfigServer } from './server';
import { SUFFIX, database } from './small-server';
import { RELEASE } from '../release';

/** Each case is the texts that one setting has in turn. */
export function casesOf({ name, lines, isGlobal }: Sample): string[][] {
  const listed = lines.split('\n').filter(Boolean);
  const keywordOf = (line: string): string => line.split(' ')[0] ?? '';
  const plain = CATALOG.filter(
    (entry) =>
      entry.releases.includes(RELEASE) &&
      entry.attribute &&
      !listed.some((line) => keywordOf(line) === entry.name) &&
      (entry.owner.kind === 'core'
        ? entry.scope === 'database'
          ? name === 'mdb'
          : isGlobal
        : entry.owner.name === name && entry.scope !== 'backend'),
  ).flatMap(({ name: keyword, form }) =>
    form === 'boolean' ? `${keyword} on | off` : form === 'integer' ? `${keyword} 8 | 12` : [],
  );
  return [...listed, ...plain].map((line) =>
    line
      .split(' | ')
      .map((text, at) => (at === 0 ? text : `${keywordOf(line)} ${text}`).replaceAll(';', '\n')),
  );
}

function textOf({ modules = '', frame, isGlobal }: Sample, line: string, folder: SlapdFolder): string {
  const own = frame.includes('@LINE@') ? frame.replace('@LINE@', () => line) : `${frame}\n${line}`;
  return [
    configPreamble(['core', 'cosine', 'dyngroup'], `back_mdb ${modules}`.trim().split(' ')),
    isGlobal ? own : '',
    CONFIG_DATABASE + database(folder, SUFFIX, `rootdn ${SUFFIX}`),
    isGlobal ? '' : own,
    'database monitor\n',
  ]
    .join('\n')
    .replaceAll('@FOLDER@', folder.directory('own'))
    .replaceAll('@PEER@', `ldapi://${encodeURIComponent(`${folder.path}/absent`)}`);
}

/** Says what became of each change, unless it was applied and could be rolled back exactly. */
async function change(server: ConfigServer, text: string): Promise<string | undefined> {
  const before = await server.read();
  const plan = await server.plan(text);
  const { state, message } = await server.run(plan);
  if (state !== 'applied') return `${state}: ${message}`;
  if ((await server.plan(text)).steps.length > 0) return 'the second plan is not empty';
  if (plan.steps.some(({ flags }) => flags.includes('irreversible'))) return 'irreversible';
  if (plan.leftovers.length > 0) return 'left as it is';
  const back = await server.restore(before);
  if (back.state !== 'applied') return `rollback ${back.state}: ${back.message}`;
  if (fingerprintOf(await server.read()) !== fingerprintOf(before)) return 'the rollback is not exact';
  const again = await server.apply(text);
  return again.state === 'applied' ? undefined : `again ${again.state}: ${again.message}`;
}

/** Sets the line, changes it and removes it. At the end slapd must start again. */
export function sweep(sample: Sample, lines: readonly string[], first = ''): Promise<string[]> {
  return withConfigServer(
    (folder) => textOf(sample, first, folder),
    async (server) => {
      const notes: string[] = [];
      for (const line of [...lines, '']) {
        const note = await change(server, textOf(sample, line, server.folder)).catch(String);
        if (note) notes.push(`${line.split('\n')[0] || 'removal'}: ${note}`);
        if (note && !/^(refused|undone|irreversible|left)/.test(note)) return notes;
      }
      await server.restart();
      return notes;
    },
  );
}
