import { type Remote, wrap } from 'comlink';
import type { Changes } from './changes.worker';

let idle: Worker | undefined;

/** The planner is large, so it has a worker of its own. A question that is given up ends that worker. */
export async function askChanges<T>(
  signal: AbortSignal,
  ask: (changes: Remote<Changes>) => Promise<T>,
): Promise<T> {
  const worker = idle ?? new Worker(new URL('./changes.worker.ts', import.meta.url), { type: 'module' });
  idle = undefined;
  const stop = (): void => worker.terminate();
  signal.addEventListener('abort', stop);
  const failure = new Promise<never>((_, reject) => {
    worker.onerror = () =>
      reject(new Error('The check could not be loaded. Reload the page, and try again.'));
  });
  const answer = ask(wrap<Changes>(worker)).finally(() => {
    signal.removeEventListener('abort', stop);
    idle?.terminate();
    idle = worker;
  });
  return Promise.race([answer, failure]);
}
