import { createReadStream } from 'node:fs';
import { basename } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { countOf } from '@/lib/base/plural';
import { trafficSchema, type Traffic } from '@/lib/traffic/digest-schema';
import { maskTraffic, withoutSecrets } from '@/lib/traffic/mask';
import { NO_REQUESTS, readLogs } from '@/lib/traffic/read-logs';
import { ServiceError } from '../errors';
import { validate } from '../validate';
import { FAST_GZIP } from './prepare-dataset';

const NOT_A_DIGEST =
  'This is not the digest of a log. Make one with `slapd-console traffic --format digest`.';
const MASKED = "This is a viewer's masked copy, which cannot be replayed. Upload the original.";

export interface PreparedTraffic {
  readonly name: string;
  readonly requests: number;
  readonly clients: number;
  readonly gzipped: Uint8Array<ArrayBuffer>;
}

function nameOf({ sources: [first = 'log', ...others] }: Traffic): string {
  const name = first.replace(/\p{Cc}/gu, ' ').slice(-200);
  return others.length > 0 ? `${name} and ${countOf(others.length, 'more file')}` : name;
}

function toStored(traffic: Traffic): PreparedTraffic {
  return {
    name: nameOf(traffic),
    requests: traffic.requests,
    clients: traffic.clients.length,
    gzipped: gzipSync(JSON.stringify(traffic), FAST_GZIP),
  };
}

function parseDigest(json: Uint8Array): Traffic | { problem: string } {
  try {
    return validate(trafficSchema, JSON.parse(new TextDecoder().decode(json)));
  } catch (error) {
    // The JSON parser's message quotes the text, which may be a log with a password.
    return { problem: error instanceof ServiceError ? `${NOT_A_DIGEST} ${error.message}` : NOT_A_DIGEST };
  }
}

/** Checks a digest that comes from outside, and makes what is stored of it. */
export function prepareTraffic(json: Uint8Array): PreparedTraffic | { problem: string } {
  const traffic = parseDigest(json);
  if ('problem' in traffic) return traffic;
  if (traffic.isMasked) return { problem: MASKED };
  if (traffic.requests === 0 || traffic.clients.length === 0) return { problem: NO_REQUESTS };
  return toStored(withoutSecrets(traffic));
}

/** For the sample's log. Any other is read where it lies, and only its digest is sent. */
export async function prepareLogFile(path: string): Promise<PreparedTraffic> {
  return toStored(await readLogs([{ name: basename(path), chunks: () => createReadStream(path) }]));
}

/** A stored digest as viewers get it, as JSON. */
export function maskStoredTraffic(gzipped: Uint8Array): Uint8Array {
  return Buffer.from(JSON.stringify(maskTraffic(JSON.parse(gunzipSync(gzipped).toString()) as Traffic)));
}
