import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

// This file runs from lib/ in tests and from dist/ once bundled, so the depth differs.
function findPackageRoot(folder: string): string {
  if (existsSync(join(folder, 'package.json'))) return folder;
  if (dirname(folder) === folder) throw new Error('The installation is incomplete: package.json is missing.');
  return findPackageRoot(dirname(folder));
}

/** A file that ships with the console. */
export function packagePath(path = '.'): string {
  return join(findPackageRoot(dirname(fileURLToPath(import.meta.url))), path);
}
