import { expose } from 'comlink';
import { Explorer, type QueryInput, type QueryName } from '@/lib/explore/explorer';
import { decodeLdif } from '@/lib/ldap/ldif/decode';
import { valueOrThrow } from '@/lib/ldap/parsed';
import { BadQuestion } from '@/lib/simulator/questions';
import { SeedRefused } from '@/lib/simulator/seed';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { downloadDataset } from '@/components/api/workspace/download-dataset';

export interface Progress {
  readonly task: 'reading' | 'seeding' | 'simulating';
  /** From 0 to 1. */
  readonly share: number;
}

const REPORT_EVERY_MS = 50;

const explorer = new Explorer();
let openUrl: string | undefined;
let report: ((progress: Progress) => void) | undefined;

async function download(url: string): Promise<string> {
  return valueOrThrow(decodeLdif(await downloadDataset(url))).text;
}

/** Throttles progress reports, since the work yields far more often than a progress bar can show. */
function reporter(task: Progress['task']): (share: number) => void {
  let last = performance.now();
  return (share) => {
    if (performance.now() - last < REPORT_EVERY_MS) return;
    last = performance.now();
    report?.({ task, share });
  };
}

const api = {
  listen(onProgress: (progress: Progress) => void): void {
    report = onProgress;
  },

  async open(draft: Snapshot, datasetUrl: string | undefined, isSeed: boolean): Promise<void> {
    explorer.setSeed(isSeed);
    if (datasetUrl !== openUrl) {
      report?.({ task: 'reading', share: 0 });
      explorer.setLdif(datasetUrl ? await download(datasetUrl) : '');
      openUrl = datasetUrl;
    }
    explorer.open(draft, reporter('reading'));
  },

  run(name: QueryName, input: unknown): unknown {
    try {
      explorer.simulatorFor(name, reporter('seeding'));
      return explorer.run(name, input as QueryInput<QueryName>, reporter('simulating'));
    } catch (error) {
      // Only an error's name and message reach the page.
      if (error instanceof BadQuestion) error.name = 'BadQuestion';
      if (error instanceof SeedRefused) error.name = 'SeedRefused';
      throw error;
    }
  },
};

export type SimulationWorker = typeof api;

expose(api);
