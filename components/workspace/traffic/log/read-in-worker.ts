import { proxy, wrap } from 'comlink';
import type { Traffic } from '@/lib/traffic/digest-schema';
import type { LogReader } from './read-logs.worker';

/** Each reading has a worker of its own, which ends with it. */
export async function readInWorker(
  files: readonly File[],
  onProgress: (share: number) => void,
  signal: AbortSignal,
): Promise<Traffic> {
  const worker = new Worker(new URL('./read-logs.worker.ts', import.meta.url), { type: 'module' });
  const stopped = new Promise<never>((_, reject) => {
    signal.addEventListener('abort', () => reject(new Error('The reading was cancelled.')));
    worker.onerror = () =>
      reject(new Error('The reader stopped unexpectedly. Reload the page, and try again.'));
  });
  try {
    return await Promise.race([wrap<LogReader>(worker)(files, proxy(onProgress)), stopped]);
  } finally {
    worker.terminate();
  }
}
