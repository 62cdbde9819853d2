import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import pLimit, { type LimitFunction } from 'p-limit';
import { packagePath } from '@/lib/store/package-path';
import type { Jobs } from './job-worker';

const HEAP_LIMIT_MB = 4096;
const LONG_JOB_MS = 10 * 60 * 1000;
const SHORT_JOB_MS = 2000;
const SHORT_THREADS = 2;
const KEEP_IDLE_MS = 20_000;

type ResultOf<Name extends keyof Jobs> = Awaited<ReturnType<Jobs[Name]>>;

export type JobRunner = <Name extends keyof Jobs>(
  name: Name,
  input: Parameters<Jobs[Name]>[0],
  options?: { readonly isSmall?: boolean },
) => Promise<ResultOf<Name>>;

interface Job {
  readonly name: keyof Jobs;
  readonly input: unknown;
}

function startThread(): Worker {
  return new Worker(packagePath('dist/job-worker.js'), {
    resourceLimits: { maxOldGenerationSizeMb: HEAP_LIMIT_MB },
    execArgv: [],
  });
}

/** Fails with an `AbortError` after `limitMs`. */
async function runOn(thread: Worker, job: Job, limitMs: number): Promise<unknown> {
  thread.postMessage(job);
  const [result] = (await once(thread, 'message', { signal: AbortSignal.timeout(limitMs) })) as [unknown];
  return result;
}

/** Each long job gets a new thread, whose memory is freed when it ends. */
function runLong(job: Job): Promise<unknown> {
  const thread = startThread();
  return runOn(thread, job, LONG_JOB_MS).finally(() => thread.terminate());
}

/** Starting a thread takes longer than a small job, so a few stay for a while. */
function createShortRunner(): (job: Job) => Promise<unknown> {
  const idle = new Map<Worker, NodeJS.Timeout>();
  const enqueue = pLimit(SHORT_THREADS);
  const retire = (thread: Worker): void => {
    idle.delete(thread);
    void thread.terminate();
  };
  return (job) =>
    enqueue(async () => {
      const [thread = startThread()] = idle.keys();
      clearTimeout(idle.get(thread));
      idle.delete(thread);
      thread.ref();
      try {
        const result = await runOn(thread, job, SHORT_JOB_MS);
        thread.unref();
        idle.set(thread, setTimeout(retire, KEEP_IDLE_MS, thread).unref());
        return result;
      } catch (error) {
        retire(thread);
        throw error;
      }
    });
}

/**
 * Runs work off the thread that answers requests. Long jobs of one kind run one at a time, which bounds their
 * memory. A small job skips that queue, and joins it if it times out.
 */
export function createJobRunner(): JobRunner {
  const queues = new Map<keyof Jobs, LimitFunction>();
  const runShort = createShortRunner();
  return async <Name extends keyof Jobs>(
    name: Name,
    input: unknown,
    { isSmall = false } = {},
  ): Promise<ResultOf<Name>> => {
    const job = { name, input };
    try {
      if (isSmall) return (await runShort(job)) as ResultOf<Name>;
    } catch (error) {
      if ((error as Error).name !== 'AbortError') throw error;
    }
    const enqueue = queues.get(name) ?? pLimit(1);
    queues.set(name, enqueue);
    return (await enqueue(runLong, job)) as ResultOf<Name>;
  };
}
