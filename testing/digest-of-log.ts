import { Readable } from 'node:stream';
import { readLogs } from '@/lib/traffic/read-logs';

/** The JSON that a workspace takes as its traffic. */
export async function digestOfLog(log: string): Promise<Buffer> {
  const traffic = await readLogs([{ name: 'slapd.log', chunks: () => Readable.from([Buffer.from(log)]) }]);
  return Buffer.from(JSON.stringify(traffic));
}
