// Gives the data check what it needs to judge an import's records in order on a live server.
import { type DryRunVerdict, judgeInOrder } from '@/lib/check/data/dry-run';
import type { LiveReader } from '@/lib/check/data/live-entries';
import { configWithSchema } from '@/lib/check/data/published-schema';
import { loadConfigFromText } from '@/lib/config/load';
import type { Config } from '@/lib/config/model/types';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { AppliedChange } from '@/lib/services/entries/changes';
import { ApiError } from '@/components/api/errors';
import { fetchConfigText } from '@/components/api/server/config';
import type { LiveDirectory } from '../live-directory';
import type { ImportFile } from './run-import';

export interface DryRun {
  readonly verdicts: readonly DryRunVerdict[];
  /** Whether the server's overlays were simulated. */
  readonly hasConfig: boolean;
}

function readerOf(directory: LiveDirectory): LiveReader {
  return {
    async entry(dn) {
      const entry = await directory.entry(dn).catch(unlessRefused);
      // The values of a secret never reach the browser.
      const attributes = entry?.attributes.map(
        ({ name, values, secret }) =>
          [name, secret ? values.map((_, at) => `{MASKED}hidden-${at}`) : values] as const,
      );
      return attributes && Object.fromEntries(attributes);
    },
    childrenOf: async (dn) =>
      (await directory.children(dn).catch(unlessRefused))?.nodes.map((node) => node.dn) ?? [],
  };
}

/** What the bind or the account may not read stays unknown. A lost connection is still an error. */
function unlessRefused(error: unknown): undefined {
  if (
    error instanceof ApiError &&
    ['ldap-refused', 'forbidden', 'bind-needed', 'invalid'].includes(error.code)
  )
    return undefined;
  throw error;
}

async function configOf(serverId: string): Promise<Config | undefined> {
  const pulled = await fetchConfigText(serverId).catch(unlessRefused);
  return pulled && loadConfigFromText(pulled.text, pulled.release, 'cn=config');
}

/** `outcomes` are the server's, for each record by itself. Undefined if `onProgress` returns false. */
export async function dryRunInOrder(
  server: { directory: LiveDirectory; schema: Schema; mayReadConfig: boolean },
  { source, records }: ImportFile,
  outcomes: readonly AppliedChange[],
  onProgress: (share: number) => boolean,
): Promise<DryRun | undefined> {
  const { directory, schema, mayReadConfig } = server;
  const config = mayReadConfig ? await configOf(directory.serverId) : undefined;
  const tried = outcomes.flatMap(({ code }, at) => (records[at] ? { ...records[at], result: code } : []));
  const hasConfig = config !== undefined;
  const steps = judgeInOrder(tried, source, {
    config: config ?? configWithSchema(schema),
    hasConfig,
    reader: readerOf(directory),
  });
  for (;;) {
    const step = await steps.next();
    if (step.done) return { verdicts: step.value, hasConfig };
    if (!onProgress(step.value)) return undefined;
    // Lets the page draw, and hear Cancel.
    await new Promise((resolve) => setTimeout(resolve));
  }
}
