import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { packagePath } from '@/lib/store/package-path';
import type { Jobs } from './job-worker';

const HEAP_LIMIT_MB = 4096;

export type JobRunner = <Name extends keyof Jobs>(
  name: Name,
  input: Parameters<Jobs[Name]>[0],
) => Promise<ReturnType<Jobs[Name]>>;

async function runInThread<Result>(name: keyof Jobs, input: unknown): Promise<Result> {
  const worker = new Worker(packagePath('dist/job-worker.js'), {
    workerData: { name, input },
    resourceLimits: { maxOldGenerationSizeMb: HEAP_LIMIT_MB },
    execArgv: [],
  });
  const [result] = (await once(worker, 'message')) as [Result];
  return result;
}

/**
 * Runs heavy work off the thread that answers requests. Each job gets a new thread, which gives its memory
 * back when it ends, and jobs of one kind take turns, which bounds that memory.
 */
export function createJobRunner(): JobRunner {
  const lastInLine = new Map<keyof Jobs, Promise<unknown>>();
  return <Name extends keyof Jobs>(name: Name, input: unknown) => {
    const turn = lastInLine.get(name) ?? Promise.resolve();
    const result = turn.then(() => runInThread<ReturnType<Jobs[Name]>>(name, input));
    const forget = (): void => undefined;
    lastInLine.set(name, result.then(forget, forget));
    return result;
  };
}
