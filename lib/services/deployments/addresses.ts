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

/** One spelling for all URLs of one listener. */
export function addressOf(url: string): string {
  const parsed = parseAddress(url);
  if (!parsed.ok) return url;
  const address = parsed.value;
  if (address.scheme === 'ldapi') return `ldapi://${encodeURIComponent(realPath(address.path))}`;
  const host = address.host.toLowerCase();
  const name = LOOPBACK.includes(host) ? 'localhost' : host.includes(':') ? `[${host}]` : host;
  return `${address.scheme}://${name}:${address.port}`;
}

/** A sandbox's port may have been another's, so it goes by its id. */
export function addressOfServer({ id, url, sandbox }: Server): string {
  return sandbox ? `sandbox:${id}` : addressOf(url);
}

/** Whether one slapd could listen on both. Two ports of one kind are taken for two containers. */
export function mayBeOneServer(first: string, second: string): boolean {
  const [a, b] = [first, second].map((url) => {
    const parsed = parseAddress(url);
    if (!parsed.ok) return undefined;
    if (parsed.value.scheme === 'ldapi') return { scheme: 'ldapi', host: 'localhost', port: url };
    const { scheme, host, port } = parsed.value;
    return { scheme, port, host: host === hostname().toLowerCase() ? 'localhost' : host };
  });
  return !!a && !!b && a.host === b.host && (a.scheme !== b.scheme || a.port === b.port);
}
