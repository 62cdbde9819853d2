// A client of the sample's slapd. Unlike the console's own, it chooses its address and goes on after a refusal.
import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { Channel, type Answer } from '@/lib/slapd/connection/channel';
import { nextPageCookie, pagedResults } from '@/lib/slapd/connection/controls';
import { bindRequest, searchRequest } from '@/lib/slapd/connection/requests';
import { requestTls } from '@/lib/slapd/connection/transport';
import type { SearchRequest } from '@/lib/slapd/connection/types';
import type { RunningSlapd } from '@/testing/slapd';

const TIMEOUT_MS = 10_000;
const SAMPLE_PASSWORD = 'sample';

/** A loopback address, or the server's socket. */
export type Origin = { readonly address: string; readonly startTls?: boolean } | 'ldapi';

async function openSocket({ port, socketPath }: RunningSlapd, origin: Origin, ca: string): Promise<Socket> {
  const host = '127.0.0.1';
  const socket = connect(
    origin === 'ldapi' ? { path: socketPath } : { host, port, localAddress: origin.address, noDelay: true },
  );
  await once(socket, 'connect');
  if (origin === 'ldapi' || !origin.startTls) return socket;
  const secured = connectTls({ socket: await requestTls(new Channel(socket, TIMEOUT_MS)), host, ca });
  await once(secured, 'secureConnect');
  return secured;
}

export class SampleClient extends Channel {
  static async open(slapd: RunningSlapd, origin: Origin, ca: string): Promise<SampleClient> {
    return new SampleClient(await openSocket(slapd, origin, ca), TIMEOUT_MS);
  }

  bind(dn: string, password = SAMPLE_PASSWORD): Promise<Answer> {
    return this.send(bindRequest({ kind: 'simple', dn, password }));
  }

  search(
    base: string,
    filter: string,
    attributes: string,
    more: Partial<SearchRequest> = {},
  ): Promise<Answer> {
    const request = searchRequest({ base, scope: 'sub', filter, attributes: attributes.split(' '), ...more });
    return this.send(request, more.controls);
  }

  async searchInPages(size: number, base: string, filter: string, attributes: string): Promise<void> {
    let cookie: Uint8Array | undefined;
    do {
      const { result } = await this.search(base, filter, attributes, {
        controls: [pagedResults(size, cookie)],
      });
      cookie = nextPageCookie(result);
    } while (cookie);
  }
}
