import { proxy, wrap, type Remote } from 'comlink';
import type { QueryInput, QueryName, QueryOutput } from '@/lib/explore/explorer';
import type { Snapshot } from '@/lib/workspace/snapshot';
import type { SimulationWorker } from './simulation.worker';

/** What is simulated. Each edit of the draft and each upload makes a new object. */
export interface Source {
  readonly draft: Snapshot;
  readonly datasetUrl: string | undefined;
}

interface Session {
  readonly remote: Remote<SimulationWorker>;
  /** Rejects when the worker ends, which no call into it would otherwise notice. */
  readonly ended: Promise<never>;
  readonly end: (reason: string) => void;
  source?: Source;
}

/** Runs queries in the worker one at a time, so that those no longer wanted never reach it. */
export class SimulationClient {
  private session: Session | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private waiting = new AbortController();
  private loadedShare: number | undefined;
  private readonly listeners = new Set<() => void>();

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  /** From 0 to 1 while the dataset is being read. */
  readonly progress = (): number | undefined => this.loadedShare;

  /** Ends the worker, whatever it is doing. The next query starts a new one. */
  readonly cancel = (): void => {
    const reason = 'The simulation was cancelled.';
    this.waiting.abort(new Error(reason));
    this.waiting = new AbortController();
    this.session?.end(reason);
  };

  run<Name extends QueryName>(
    source: Source,
    name: Name,
    input: QueryInput<Name>,
    signal?: AbortSignal,
  ): Promise<QueryOutput<Name>> {
    const cancelled = this.waiting.signal;
    const result = this.queue.then(async () => {
      signal?.throwIfAborted();
      cancelled.throwIfAborted();
      const session = (this.session ??= this.start());
      if (session.source !== source) await this.open(session, source);
      return (await Promise.race([session.remote.run(name, input), session.ended])) as QueryOutput<Name>;
    });
    this.queue = result.catch(() => undefined);
    return result;
  }

  private async open(session: Session, source: Source): Promise<void> {
    session.source = undefined;
    // Progress comes over a channel of its own, so a report can arrive after the answer.
    let isOpening = true;
    const onProgress = proxy((share: number) => isOpening && this.report(share));
    try {
      await Promise.race([session.remote.open(source.draft, source.datasetUrl, onProgress), session.ended]);
      session.source = source;
    } finally {
      isOpening = false;
      this.report(undefined);
    }
  }

  private report(share: number | undefined): void {
    this.loadedShare = share;
    for (const listener of this.listeners) listener();
  }

  private start(): Session {
    const worker = new Worker(new URL('./simulation.worker.ts', import.meta.url), { type: 'module' });
    let fail: (error: Error) => void;
    const ended = new Promise<never>((_, reject) => (fail = reject));
    ended.catch(() => undefined);
    const end = (reason: string): void => {
      worker.terminate();
      this.session = undefined;
      fail(new Error(reason));
    };
    worker.addEventListener('error', () =>
      end('The simulator stopped unexpectedly. The dataset may be too large for this browser.'),
    );
    return { remote: wrap<SimulationWorker>(worker), ended, end };
  }
}
