// Writes stats logs by hand, for cases that need no real slapd.
import type { Traffic } from '@/lib/traffic/digest-schema';
import { type LogFile, type ReadOptions, readLogs } from '@/lib/traffic/read-logs';

/** The lines of one request, each without its `conn=` and `op=`. */
export type RequestLines = readonly string[];

const TAGS = { MOD: 103, ADD: 105, DEL: 107, MODRDN: 109, CMP: 111 };

export function bindLines(dn: string, err = 0): RequestLines {
  return [
    `BIND dn="${dn}" method=128`,
    ...(err === 0 && dn ? [`BIND dn="${dn}" mech=SIMPLE bind_ssf=0 ssf=0`] : []),
    `RESULT tag=97 err=${err} qtime=0.000010 etime=0.000100 text=`,
  ];
}

export function searchLines(
  base: string,
  filter: string,
  { attributes = '', entries = 1, err = 0, scope = 2, seconds = '0.001000' } = {},
): RequestLines {
  return [
    `SRCH base="${base}" scope=${scope} deref=0 filter="${filter}"`,
    ...(attributes ? [`SRCH attr=${attributes}`] : []),
    `SEARCH RESULT tag=101 err=${err} qtime=0.000010 etime=${seconds} nentries=${entries} text=`,
  ];
}

export function entryRequestLines(
  word: keyof typeof TAGS,
  dn: string,
  attributes = '',
  err = 0,
): RequestLines {
  return [
    `${word} dn="${dn}"${word === 'CMP' ? ` attr="${attributes}"` : ''}`,
    ...(word === 'MOD' ? [`MOD attr=${attributes}`] : []),
    `RESULT tag=${TAGS[word]} err=${err} qtime=0.000010 etime=0.000100 text=`,
  ];
}

export function connectionLines(
  conn: number,
  requests: readonly RequestLines[],
  address = '10.0.0.7',
): string[] {
  return [
    `fd=12 ACCEPT from IP=${address}:41124 (IP=0.0.0.0:389)`,
    ...requests.flatMap((lines, op) => lines.map((line) => `op=${op} ${line}`)),
    'fd=12 closed',
  ].map((line) => `conn=${conn} ${line}`);
}

export function logFileOf(content: string | Uint8Array, name = 'slapd.log', chunkBytes = 65_536): LogFile {
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
  return {
    name,
    size: bytes.length,
    async *chunks() {
      for (let at = 0; at < bytes.length; at += chunkBytes)
        yield await Promise.resolve(bytes.subarray(at, at + chunkBytes));
    },
  };
}

export function logOf(...connections: readonly (readonly RequestLines[])[]): string {
  return `${connections.flatMap((requests, at) => connectionLines(1000 + at, requests)).join('\n')}\n`;
}

export function trafficOf(log: string, options?: ReadOptions): Promise<Traffic> {
  return readLogs([logFileOf(log)], options);
}
