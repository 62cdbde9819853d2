import { type Remote, wrap } from 'comlink';
import type { Changes } from './changes.worker';

/** The worker stops answering once its proxy has been collected, so the two are kept together. */
interface Started {
  readonly worker: Worker;
  readonly changes: Remote<Changes>;
}

let idle: Started | undefined;

function start(): Started {
  const worker = new Worker(new URL('./changes.worker.ts', import.meta.url), { type: 'module' });
  return { worker, changes: wrap(worker) };
}

/** The planner is large, so it has a worker of its own. A question that is given up ends that worker. */
export function askChanges<T>(
  signal: AbortSignal,
  ask: (changes: Remote<Changes>) => Promise<T>,
): Promise<T> {
  const started = idle ?? start();
  const { worker, changes } = started;
  idle = undefined;
  const stop = (): void => worker.terminate();
  signal.addEventListener('abort', stop);
  const failure = new Promise<never>((_, reject) => {
    worker.onerror = () =>
      reject(new Error('The check could not be loaded. Reload the page, and try again.'));
  });
  const answer = ask(changes).finally(() => {
    signal.removeEventListener('abort', stop);
    idle?.worker.terminate();
    idle = started;
  });
  return Promise.race([answer, failure]);
}
