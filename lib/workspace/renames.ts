import { applyFixes } from '@/lib/check/fix';
import type { TextEdit } from '@/lib/config/diagnostic';
import { loadConfigFromFiles } from '@/lib/config/load';
import type { Include } from '@/lib/config/model/types';
import { quoteConfWord } from '@/lib/config/syntax/words';
import { withFiles, type Snapshot } from './snapshot';

/** The files that slapd reads after the main one, in its order. */
export function includedPaths({ files, mainPath, release }: Snapshot): string[] {
  return loadConfigFromFiles(files, mainPath, release)
    .files.map(({ path }) => path)
    .filter((path) => path !== mainPath);
}

/** An include names the file's place on the server, so only the part that it shares with the workspace changes. */
function renamedInclude(written: string, from: string, to: string): string {
  if (`/${written}`.endsWith(`/${to}`) && to.endsWith(`/${from}`)) return written;
  const [kept, folders] = [written.split('/'), from.split('/')];
  while (folders.length > 0 && kept.at(-1) === folders.at(-1))
    [kept, folders].forEach((parts) => parts.pop());
  const unwritten = folders.map((folder) => `${folder}/`).join('');
  return [...kept, to.startsWith(unwritten) ? to.slice(unwritten.length) : to].join('/');
}

function editOf(
  { directive: { args, rest } }: Include,
  isLdif: boolean,
  from: string,
  to: string,
): TextEdit[] {
  const word = isLdif ? rest : args[0];
  if (!word) return [];
  const [, scheme = '', written = ''] = /^(file:(?:\/\/)?)?(.*)$/s.exec(word.value) ?? [];
  const path = scheme + renamedInclude(written, from, to);
  return path === word.value ? [] : [{ span: word.span, text: isLdif ? path : quoteConfWord(path) }];
}

/** Renames a file, and changes each include that leads to it. */
export function renameFile(snapshot: Snapshot, from: string, to: string): Snapshot {
  const { files, mainPath, release } = snapshot;
  const { includes, format } = loadConfigFromFiles(files, mainPath, release);
  const edits = includes
    .filter(({ file }) => file === from)
    .flatMap((include) => editOf(include, format === 'cn-config', from, to));
  // A file that is included twice has its own includes read twice.
  const once = [...new Map(edits.map((edit) => [`${edit.span.start} ${edit.span.file}`, edit])).values()];
  const edited = withFiles(snapshot, applyFixes(files, [{ title: 'Rename', safe: true, edits: once }]));
  return {
    release,
    mainPath: mainPath === from ? to : mainPath,
    files: edited.files.map((file) => (file.path === from ? { ...file, path: to } : file)),
  };
}
