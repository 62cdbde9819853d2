import { once } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls, type TLSSocket } from 'node:tls';
import { START_TLS } from '@/lib/ldap/oids';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { type Address, parseAddress } from './address';
import { socketFailure, startTlsRefusal, tlsFailure } from './advice';
import { Channel } from './channel';
import { ConnectionError } from './errors';
import { extendedRequest } from './requests';
import type { Endpoint } from './types';

const DEFAULT_TIMEOUT_MS = 15_000;

async function openSocket(address: Address, timeoutMs: number): Promise<Socket> {
  const socket =
    address.scheme === 'ldapi'
      ? connect({ path: address.path })
      : connect({ host: address.host, port: address.port, noDelay: true, keepAlive: true });
  try {
    await once(socket, 'connect', { signal: AbortSignal.timeout(timeoutMs) });
    return socket;
  } catch (error) {
    socket.destroy();
    throw socketFailure(error, address);
  }
}

async function upgradeToTls(
  socket: Socket,
  host: string,
  endpoint: Endpoint,
  timeoutMs: number,
): Promise<Socket> {
  let secured: TLSSocket | undefined;
  try {
    secured = connectTls({
      socket,
      host,
      servername: isIP(host) ? undefined : host,
      ca: endpoint.ca || undefined,
      cert: endpoint.clientCertificate || undefined,
      key: endpoint.clientKey || undefined,
      // Said outright, so that no environment variable can turn verification off.
      rejectUnauthorized: true,
    });
    await once(secured, 'secureConnect', { signal: AbortSignal.timeout(timeoutMs) });
    return secured;
  } catch (error) {
    (secured ?? socket).destroy();
    throw tlsFailure(error);
  }
}

export async function requestTls(plain: Channel): Promise<Socket> {
  const { result } = await plain.send(extendedRequest(START_TLS)).catch((error: Error) => {
    throw new ConnectionError(
      'tls',
      `StartTLS got no answer. ${error.message}`,
      'Check that slapd answers. If this is its TLS port, use `ldaps://` without StartTLS.',
    );
  });
  if (result.code === RESULT.success) return plain.release();
  plain.close();
  throw startTlsRefusal(result);
}

/** Opens a channel with the TLS that the endpoint asks for, or throws. It never falls back to plain text. */
export async function openChannel(endpoint: Endpoint): Promise<Channel> {
  const parsedAddress = parseAddress(endpoint.url);
  if (!parsedAddress.ok)
    throw new ConnectionError('name', 'The URL is not valid.', parsedAddress.error.message);
  const address = parsedAddress.value;
  const timeoutMs = endpoint.timeoutMs ?? DEFAULT_TIMEOUT_MS;
  let socket = await openSocket(address, timeoutMs);
  if (address.scheme === 'ldaps') socket = await upgradeToTls(socket, address.host, endpoint, timeoutMs);
  else if (endpoint.startTls) {
    const host = address.scheme === 'ldapi' ? 'localhost' : address.host;
    socket = await upgradeToTls(await requestTls(new Channel(socket, timeoutMs)), host, endpoint, timeoutMs);
  }
  return new Channel(socket, timeoutMs);
}
