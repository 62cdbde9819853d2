import { readFileSync } from 'node:fs';
import type { ConnectionInput } from '@/lib/simulator/questions';
import type { SlapdFolder } from '../slapd';

export interface SlapaclCheck {
  readonly attribute: string;
  readonly level: string;
  /** slapacl does not normalise it. */
  readonly value?: string;
}

/** What real slapacl says to each check, for the folder's slapd.conf. */
export async function askSlapacl(
  folder: SlapdFolder,
  as: string,
  entry: string,
  checks: readonly SlapaclCheck[],
  connection: ConnectionInput = {},
): Promise<boolean[]> {
  const { realDn, ...facts } = connection;
  const identity = realDn ? ['-D', realDn, '-o', `authzDN=${as}`] : as ? ['-D', as] : [];
  const options = Object.entries(facts).flatMap(([name, value]) => ['-o', `${name}=${value}`]);
  const questions = checks.map(
    ({ attribute, level, value }) => `${attribute}/${level}${value === undefined ? '' : `:${value}`}`,
  );
  // Without -u, slapacl wants a database for the entry, and the root DSE has none.
  const { status, stderr } = await folder.tool('slapacl', [
    ...(entry === '' ? ['-u'] : []),
    ...identity,
    ...options,
    '-b',
    entry,
    ...questions,
  ]);
  const verdicts = [...stderr.matchAll(/: (ALLOWED|DENIED)$/gm)].map(([, verdict]) => verdict === 'ALLOWED');
  if (verdicts.length !== checks.length)
    throw new Error(
      `slapacl ended with ${status} on ${entry}: ${stderr.slice(-300)}\n${readFileSync(folder.configPath, 'utf8')}`,
    );
  return verdicts;
}
