// amavis's own modules, which `npm test` unpacks from Debian's package.
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { runOrThrow } from '../process';

const pathTo = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

const MODULES = pathTo('../../.amavis/usr/share/perl5');
export const AMAVIS_SCHEMA = pathTo('../../.amavis/etc/ldap/schema/amavis.schema');

/** Runs Perl with amavis's modules on a line of JSON for each input, and reads a line of JSON for each. */
export async function askPerl(args: readonly string[], inputs: readonly unknown[]): Promise<unknown[]> {
  if (!existsSync(MODULES)) throw new Error("amavis's modules are missing. `npm test` unpacks them.");
  const input = inputs.map((each) => `${JSON.stringify(each)}\n`).join('');
  const { stdout } = await runOrThrow('perl', ['-I', MODULES, ...args], { input });
  return stdout
    .trimEnd()
    .split('\n')
    .map((line): unknown => JSON.parse(line));
}

export function askAmavis(questions: readonly unknown[]): Promise<unknown[]> {
  return askPerl([pathTo('judge.pl')], questions);
}
