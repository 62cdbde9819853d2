import type { SourceFile } from '@/lib/config/source';

export type FileRole = 'configuration' | 'dataset' | 'private key';

/** How many bytes at the start of a file `roleOfFile` needs. */
export const HEAD_BYTES = 64 * 1024;

const FIRST_DN = /^dn *:(.*)$/im;

/** Tells what an uploaded file is from its beginning, since people name files anything. */
export function roleOfFile(path: string, head: string): FileRole {
  if (/^-----BEGIN [A-Z ]*PRIVATE KEY-----/m.test(head)) return 'private key';
  const dn = FIRST_DN.exec(head)?.[1];
  if (dn === undefined) return 'configuration';
  // The files of a slapd.d folder give only the first part of their DN.
  const isConfig =
    /cn *= *config\s*$/i.test(dn) || /^objectClass: *olc/im.test(head) || /(^|\/)cn=config\//.test(path);
  return isConfig ? 'configuration' : 'dataset';
}

/** The folders that all the paths begin with, which are no part of the configuration. */
export function sharedFolder(paths: readonly string[]): string {
  let folder = paths[0]?.replace(/[^/]*$/, '') ?? '';
  while (!paths.every((path) => path.startsWith(folder))) folder = folder.replace(/[^/]*\/$/, '');
  return folder;
}

const SIGNS_OF_MAIN: readonly ((file: SourceFile) => boolean)[] = [
  ({ path }) => /(^|\/)slapd\.conf$/.test(path),
  ({ text }) => /^dn: *cn *= *config\s*$/im.test(text),
  ({ text }) => /^include\s/im.test(text) && /^database\s/im.test(text),
  ({ text }) => /^include\s/im.test(text),
  ({ text }) => /^database\s/im.test(text),
  ({ path }) => !/\.(schema|yaml)$/.test(path),
];

/** The file that slapd would most likely start from. */
export function guessMainPath(files: readonly SourceFile[]): string | undefined {
  const shallowFirst = files.toSorted((a, b) => a.path.split('/').length - b.path.split('/').length);
  for (const isMain of SIGNS_OF_MAIN) {
    const main = shallowFirst.find(isMain);
    if (main) return main.path;
  }
  return shallowFirst[0]?.path;
}
