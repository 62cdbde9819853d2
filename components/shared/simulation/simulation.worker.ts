import { expose, proxy, type ProxyMarked } from 'comlink';
import type { Impact } from '@/lib/analysis/impact/types';
import { Explorer, type QueryInput, type QueryName } from '@/lib/explore/explorer';
import { decodeLdif } from '@/lib/ldap/ldif/decode';
import { valueOrThrow } from '@/lib/ldap/parsed';
import { BadQuestion } from '@/lib/simulator/questions';
import { SeedRefused } from '@/lib/simulator/seed';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { downloadDataset } from '@/components/api/workspace/download-dataset';
import { downloadTraffic } from '@/components/api/workspace/download-traffic';

/** What is simulated. Each edit of the draft and each upload makes a new object. */
export interface SimulationSource {
  readonly draft: Snapshot;
  readonly datasetUrl: string | undefined;
  readonly isSeed: boolean;
  readonly trafficUrl: string | undefined;
}

export interface SimulatedImpact extends Impact {
  /** Why the workspace's traffic was not replayed, if it could not be downloaded. */
  readonly trafficError?: string;
}

interface Job {
  advance(): { readonly done?: boolean; readonly value: unknown };
}

export interface Progress {
  readonly task: 'reading' | 'seeding' | 'simulating';
  /** From 0 to 1. */
  readonly share: number;
}

const REPORT_EVERY_MS = 50;
const SLICE_MS = 40;
/** Only these wait for the traffic to be downloaded. */
const USE_TRAFFIC: readonly QueryName[] = [
  'impact',
  'replay',
  'clauseUsage',
  'indexAdvice',
  'tighten',
  'review',
  'pinClient',
  'trafficQuestion',
];

const explorer = new Explorer();
let openUrl: string | undefined;
const traffic: { wantedUrl?: string; openUrl?: string } = {};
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

/** Until a download succeeds there is no traffic, and each query that needs it tries again. */
async function loadTrafficFor(name: QueryName): Promise<void> {
  const url = traffic.wantedUrl;
  if (url === traffic.openUrl || !USE_TRAFFIC.includes(name)) return;
  explorer.setTraffic((traffic.openUrl = undefined));
  if (url) explorer.setTraffic(await downloadTraffic(url));
  traffic.openUrl = url;
}

function answer(name: QueryName, input: unknown): unknown {
  try {
    explorer.simulatorFor(name, reporter('seeding'));
    return explorer.run(name, input as QueryInput<QueryName>, reporter('simulating'));
  } catch (error) {
    // Only an error's name and message reach the page.
    if (error instanceof BadQuestion) error.name = 'BadQuestion';
    if (error instanceof SeedRefused) error.name = 'SeedRefused';
    throw error;
  }
}

const api = {
  listen(onProgress: (progress: Progress) => void): void {
    report = onProgress;
  },

  async open({ draft, datasetUrl, isSeed, trafficUrl }: SimulationSource): Promise<void> {
    explorer.setSeed(isSeed);
    traffic.wantedUrl = trafficUrl;
    if (datasetUrl !== openUrl) {
      report?.({ task: 'reading', share: 0 });
      explorer.setLdif(datasetUrl ? await download(datasetUrl) : '');
      openUrl = datasetUrl;
    }
    explorer.open(draft, reporter('reading'));
  },

  async run(name: QueryName, input: unknown): Promise<unknown> {
    if (name !== 'impact') {
      await loadTrafficFor(name);
      return answer(name, input);
    }
    // The rest of an impact is worth having without the replay.
    const trafficError = await loadTrafficFor(name).catch((error: Error) => error.message);
    return {
      ...(answer(name, input) as Impact),
      ...(trafficError && { trafficError }),
    } satisfies SimulatedImpact;
  },

  /** Starts a long query. Each `advance` works on it for a moment. */
  async begin(name: QueryName, input: unknown): Promise<Job & ProxyMarked> {
    await loadTrafficFor(name);
    explorer.simulatorFor(name, reporter('seeding'));
    const steps = explorer.steps(name, input as QueryInput<QueryName>);
    return proxy({
      advance: () => {
        const until = performance.now() + SLICE_MS;
        let step = steps.next();
        while (!step.done && performance.now() < until) step = steps.next();
        return step;
      },
    });
  },
};

export type SimulationWorker = typeof api;

expose(api);
