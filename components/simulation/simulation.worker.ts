import { expose } from 'comlink';
import { Explorer, type QueryInput, type QueryName } from '@/lib/explore/explorer';
import { decodeLdif } from '@/lib/ldap/ldif/decode';
import { valueOrThrow } from '@/lib/ldap/parsed';
import { BadQuestion } from '@/lib/policy/questions';
import type { Snapshot } from '@/lib/workspace/snapshot';

const explorer = new Explorer();
let openUrl: string | undefined;

async function download(url: string): Promise<string> {
  const response = await fetch(url);
  if (!response.ok)
    throw new Error(`The dataset could not be read (HTTP ${response.status}). Reload the page.`);
  return valueOrThrow(decodeLdif(new Uint8Array(await response.arrayBuffer()))).text;
}

const api = {
  async open(
    draft: Snapshot,
    datasetUrl: string | undefined,
    onProgress: (share: number) => void,
  ): Promise<void> {
    if (datasetUrl !== openUrl) {
      onProgress(0);
      explorer.setLdif(datasetUrl ? await download(datasetUrl) : '');
      openUrl = datasetUrl;
    }
    explorer.open(draft, onProgress);
  },

  run(name: QueryName, input: unknown): unknown {
    try {
      return explorer.run(name, input as QueryInput<QueryName>);
    } catch (error) {
      // Only an error's name and message reach the page.
      if (error instanceof BadQuestion) error.name = 'BadQuestion';
      throw error;
    }
  },
};

export type SimulationWorker = typeof api;

expose(api);
