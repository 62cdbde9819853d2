import { realpathSync } from 'node:fs';
import { hostname } from 'node:os';
import { parseAddress } from '@/lib/slapd/connection/address';
import type { Server } from '@/lib/store/generated/client';

const LOOPBACK = ['localhost', '127.0.0.1', '::1'];

function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

/** Returns the same text for all URLs of one listener. */
export function canonicalAddress(url: string): string {
  const parsed = parseAddress(url);
  if (!parsed.ok) return url;
  const address = parsed.value;
  if (address.scheme === 'ldapi') return `ldapi://${encodeURIComponent(realPath(address.path))}`;
  const host = address.host.toLowerCase();
  const name = LOOPBACK.includes(host) ? 'localhost' : host.includes(':') ? `[${host}]` : host;
  return `${address.scheme}://${name}:${address.port}`;
}

/** A sandbox is identified by its id, because its port may have belonged to another server before. */
export function addressOfServer({ id, url, sandbox }: Server): string {
  return sandbox ? `sandbox:${id}` : canonicalAddress(url);
}

/** Whether one slapd could listen on both URLs. Two ports with the same scheme are assumed to be two containers. */
export function mayBeSameServer(first: string, second: string): boolean {
  const [a, b] = [first, second].map((url) => {
    const parsed = parseAddress(url);
    if (!parsed.ok) return undefined;
    if (parsed.value.scheme === 'ldapi') return { scheme: 'ldapi', host: 'localhost', port: url };
    const { scheme, host, port } = parsed.value;
    return { scheme, port, host: host === hostname().toLowerCase() ? 'localhost' : host };
  });
  return !!a && !!b && a.host === b.host && (a.scheme !== b.scheme || a.port === b.port);
}
