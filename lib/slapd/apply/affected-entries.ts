// Counts the entries that a plan would take a schema definition away from.
import { countOf } from '@/lib/base/plural';
import { lostDefinitions } from '@/lib/plan/guards/lost-definitions';
import { loadServer } from '@/lib/plan/model/server-config';
import { resultOf } from '@/lib/plan/plan';
import type { Plan, ServerConfig } from '@/lib/plan/types';
import type { Connection } from '../connection/connection';
import { LdapError } from '../connection/errors';
import { storedSuffixes } from './behaviour';

/** The attribute may have no index, and a review should not wait for a whole directory. */
const SEARCH = { scope: 'sub', attributes: ['1.1'], sizeLimit: 100_000, timeLimitSeconds: 5 } as const;

async function countIn(connection: Connection, suffixes: readonly string[], filter: string): Promise<string> {
  const found = new Set<string>();
  let isComplete = true;
  for (const base of suffixes) {
    try {
      const { entries, cutOff } = await connection.search({ ...SEARCH, base, filter });
      for (const { dn } of entries) found.add(dn);
      isComplete &&= !cutOff;
    } catch (error) {
      if (!(error instanceof LdapError)) throw error;
      isComplete = false;
    }
  }
  const offline = `\`slapcat -a '${filter}'\` lists all.`;
  if (found.size > 0)
    return `This bind finds ${isComplete ? '' : 'at least '}${countOf(found.size, 'such entry', 'such entries')}. ${offline}`;
  return isComplete
    ? `This bind finds no such entry, but access rules may hide some. ${offline}`
    : `This bind cannot search all entries, so they are not counted. ${offline}`;
}

/** The plan, with a count in each warning about entries that lose a definition. */
export async function withAffectedEntries(
  connection: Connection,
  server: ServerConfig,
  plan: Plan,
): Promise<Plan> {
  if (!plan.steps.some(({ flags }) => flags.includes('harmful'))) return plan;
  const counts = new Map<string, string>();
  for (const { filter, warning } of lostDefinitions(loadServer(server), loadServer(resultOf(server, plan))))
    counts.set(warning, `${warning} ${await countIn(connection, storedSuffixes(server), filter)}`);
  return { ...plan, warnings: plan.warnings.map((warning) => counts.get(warning) ?? warning) };
}
