import { proxy, releaseProxy, wrap, type Remote } from 'comlink';
import type { QueryInput, QueryName, QueryOutput } from '@/lib/explore/explorer';
import type { Progress, SimulationSource, SimulationWorker } from './simulation.worker';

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
    return this.inTurn([signal, this.waiting.signal], async (session) => {
      if (session.source !== source) await this.open(session, source);
      return (await session.remote.run(name, input)) as QueryOutput<Name>;
    });
  }

  /** Runs a long query in short slices, each of which queues again. */
  async runInBackground<Name extends QueryName>(
    source: SimulationSource,
    name: Name,
    input: QueryInput<Name>,
    signal?: AbortSignal,
  ): Promise<QueryOutput<Name>> {
    const signals = [signal, this.waiting.signal];
    const { job, ended } = await this.inTurn(signals, async (session) => {
      if (session.source !== source) await this.open(session, source);
      return { job: await session.remote.begin(name, input), ended: session.ended };
    });
    try {
      for (;;) {
        const slice = await this.inTurn(signals, () => Promise.race([job.advance(), ended]));
        if (slice.done) return slice.value as QueryOutput<Name>;
      }
    } finally {
      job[releaseProxy]();
    }
  }

  private inTurn<T>(
    signals: readonly (AbortSignal | undefined)[],
    work: (session: Session) => Promise<T>,
  ): Promise<T> {
    const result = this.queue.then(async () => {
      for (const signal of signals) signal?.throwIfAborted();
      const session = (this.session ??= this.start());
      this.isWorking = true;
      try {
        return await Promise.race([work(session), session.ended]);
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
    await session.remote.open(source);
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
