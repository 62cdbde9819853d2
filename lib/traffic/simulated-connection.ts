import { lastSetting } from '@/lib/config/model/settings';
import type { Config } from '@/lib/config/model/types';
import type { ConnectionInput } from '@/lib/simulator/questions';
import type { LoggedConnection } from './digest-schema';

const DEFAULT_LOCAL_SSF = 71;
/** A client's port is new with each connection, so traffic does not keep it. */
const ANY_PORT = 40_000;

export function isSocket(address: string | undefined): boolean {
  return address !== undefined && !/^[\d.]+$|^\[/.test(address);
}

/** A logged connection as the simulator takes it. The strength of a socket is the configuration's `localSSF`. */
export function simulatedConnection(logged: LoggedConnection, config: Config): ConnectionInput {
  const { address, listener, tlsSsf = 0, saslSsf = 0, bind } = logged;
  const localSsf = isSocket(address)
    ? (lastSetting(config.global, 'localSSF')?.value ?? DEFAULT_LOCAL_SSF)
    : 0;
  const facts = {
    peername: isSocket(address) ? `PATH=${address}` : address && `IP=${address}:${ANY_PORT}`,
    sockname: listener,
    ssf: Math.max(tlsSsf, saslSsf, localSsf),
    tls_ssf: tlsSsf,
    sasl_ssf: saslSsf,
    transport_ssf: localSsf,
    // A bind that fails still meets `require bind`.
    bind: bind === 'failed' ? 'simple' : bind,
  };
  return Object.fromEntries(Object.entries(facts).filter(([, value]) => value));
}
