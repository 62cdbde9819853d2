// One shared copy of each kind of connection, with a number by which samples are told apart.
import { detached } from '@/lib/base/detached';
import type { LoggedConnection } from '../digest-schema';

export interface KnownConnection {
  readonly number: number;
  readonly connection: LoggedConnection;
}

const MAX_ADDRESSES = 50_000;
const MAX_FROM_ONE_ADDRESS = 20;

function isSameRoute(a: LoggedConnection, b: LoggedConnection): boolean {
  return a.bind === b.bind && a.tlsSsf === b.tlsSsf && a.saslSsf === b.saslSsf && a.listener === b.listener;
}

export class KnownConnections {
  private readonly byAddress = new Map<string | undefined, KnownConnection[]>();
  private count = 0;

  of(given: LoggedConnection): KnownConnection {
    const { address, listener, tlsSsf, saslSsf, bind, sasl } = given;
    const key = sasl ? `${address} ${sasl.mechanism} ${sasl.user}` : address;
    const alike = this.byAddress.get(key) ?? [];
    for (const known of alike) if (isSameRoute(known.connection, given)) return known;
    if (this.byAddress.size >= MAX_ADDRESSES) this.byAddress.clear();
    const own = alike[0]?.connection.address ?? (address && detached(address));
    const connection = { address: own, listener, tlsSsf, saslSsf, bind, sasl };
    const known = { number: this.count++, connection };
    this.byAddress.set(sasl ? key : own, [...alike.slice(-MAX_FROM_ONE_ADDRESS), known]);
    return known;
  }
}
