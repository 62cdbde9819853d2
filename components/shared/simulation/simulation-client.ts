import { proxy, wrap, type Remote } from 'comlink';
import type { QueryInput, QueryName, QueryOutput } from '@/lib/explore/explorer';
import type { Snapshot } from '@/lib/workspace/snapshot';
import type { Progress, SimulationWorker } from './simulation.worker';

/** What is simulated. Each edit of the draft and each upload makes a new object. */
export interface SimulationSource {
  readonly draft: Snapshot;
  readonly datasetUrl: string | undefined;
  readonly isSeed: boolean;
}

interface Session {
  readonly remote: Remote<SimulationWorker>;
  /** Rejects when the worker ends, which no call into it would otherwise notice. */
  readonly ended: Promise<never>;
  readonly end: (reason: string) => void;
  source?: SimulationSource;
}

/** Runs queries in the worker one at a time, so that those no longer wanted never reach it. */
export class SimulationClient {
  private session: Session | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private waiting = new AbortController();
  private isWorking = false;
  private latest: Progress | undefined;
  private readonly listeners = new Set<() => void>();

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  readonly progress = (): Progress | undefined => this.latest;

  /** Ends the worker, whatever it is doing. The next query starts a new one. */
  readonly cancel = (): void => {
    const reason = 'The simulation was cancelled.';
    this.waiting.abort(new Error(reason));
    this.waiting = new AbortController();
    this.session?.end(reason);
  };

  run<Name extends QueryName>(
    source: SimulationSource,
    name: Name,
    input: QueryInput<Name>,
    signal?: AbortSignal,
  ): Promise<QueryOutput<Name>> {
    const cancelled = this.waiting.signal;
    const result = this.queue.then(async () => {
      signal?.throwIfAborted();
      cancelled.throwIfAborted();
      const session = (this.session ??= this.start());
      this.isWorking = true;
      try {
        if (session.source !== source) await this.open(session, source);
        return (await Promise.race([session.remote.run(name, input), session.ended])) as QueryOutput<Name>;
      } finally {
        this.isWorking = false;
        this.report(undefined);
      }
    });
    this.queue = result.catch(() => undefined);
    return result;
  }

  private async open(session: Session, source: SimulationSource): Promise<void> {
    session.source = undefined;
    await Promise.race([session.remote.open(source.draft, source.datasetUrl, source.isSeed), session.ended]);
    session.source = source;
    this.report(undefined);
  }

  private report(progress: Progress | undefined): void {
    this.latest = progress;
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
    const remote = wrap<SimulationWorker>(worker);
    // Progress comes over a channel of its own, so a report can arrive after the answer.
    void remote.listen(proxy((progress: Progress) => this.isWorking && this.report(progress)));
    return { remote, ended, end };
  }
}
