// Makes Next's build fit to be packed and installed elsewhere.
import { existsSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, fail } from './run.js';

const BUILD = join(ROOT, '.next');
const LINKS = join(BUILD, 'node_modules');
const HASH = /-[0-9a-f]{16}$/;

/** @param {string} path */
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

/** Turbopack reaches packages through links with hashed names, and npm packs no links. */
function hashedNames() {
  if (!existsSync(LINKS)) return [];
  const { dependencies } = readJson(join(ROOT, 'package.json'));
  return readdirSync(LINKS)
    .flatMap((name) =>
      name.startsWith('@') ? readdirSync(join(LINKS, name)).map((part) => `${name}/${part}`) : name,
    )
    .map((hashed) => {
      const name = hashed.replace(HASH, '');
      if (!(name in dependencies))
        fail(`the pages load ${name} at run time, so it must be among the dependencies.`);
      return [hashed, name];
    });
}

/**
 * Next makes keys for server actions and draft mode, which every installation of one tarball would share.
 * The console uses neither, and drops their headers, so zeros serve.
 */
function bakedKeys() {
  const { encryptionKey } = readJson(join(BUILD, 'server/server-reference-manifest.json'));
  const { preview } = readJson(join(BUILD, 'prerender-manifest.json'));
  return [encryptionKey, ...Object.values(preview)].map((key) => [key, key.replace(/[^=]/g, '0')]);
}

export function makePagesPortable() {
  const replacements = [...hashedNames(), ...bakedKeys()];
  const inServer = readdirSync(join(BUILD, 'server'), { recursive: true }).map((name) =>
    join('server', name),
  );
  for (const name of [...readdirSync(BUILD), ...inServer].filter((each) => /\.js(on)?$/.test(each))) {
    const path = join(BUILD, name);
    if (!statSync(path).isFile()) continue;
    const text = readFileSync(path, 'utf8');
    const changed = replacements.reduce((result, [from, to]) => result.replaceAll(from, to), text);
    if (changed !== text) writeFileSync(path, changed);
  }
  rmSync(LINKS, { recursive: true, force: true });
}
