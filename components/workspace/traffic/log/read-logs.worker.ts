import { expose } from 'comlink';
import type { Traffic } from '@/lib/traffic/digest-schema';
import { readLogs, type LogFile } from '@/lib/traffic/read-logs';

const PROGRESS_STEPS = 200;

function asLogFile(file: File): LogFile {
  return {
    name: file.name,
    size: file.size,
    // Safari's streams cannot be iterated.
    async *chunks() {
      const reader = file.stream().getReader();
      const next = (): ReturnType<typeof reader.read> =>
        reader.read().catch(() => {
          throw new Error(
            `${file.name} cannot be read. Check its permissions, or copy it if it is still growing.`,
          );
        });
      for (let chunk = await next(); !chunk.done; chunk = await next()) yield chunk.value;
    },
  };
}

function read(files: readonly File[], report: (share: number) => void): Promise<Traffic> {
  let reported = 0;
  const onProgress = (share: number): void => {
    if (share - reported >= 1 / PROGRESS_STEPS) report((reported = share));
  };
  return readLogs(files.map(asLogFile), { onProgress });
}

export type LogReader = typeof read;

expose(read);
