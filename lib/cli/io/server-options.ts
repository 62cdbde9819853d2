// The flags that name a server, as ldapsearch has them.
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { BoundServer } from '@/lib/slapd/apply/types';

export interface ServerOptions {
  readonly url?: string;
  readonly bindDn?: string;
  readonly passwordFile?: string;
  readonly askPassword?: boolean;
  readonly mechanism?: string;
  readonly starttls?: boolean;
  readonly caFile?: string;
  readonly certFile?: string;
  readonly keyFile?: string;
  readonly timeout?: number;
}

const MAX_SECONDS = 3600;

/** A parser for a flag that takes whole seconds. */
export function secondsParser(minimum: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= minimum && Number(text) <= MAX_SECONDS) return Number(text);
    throw new InvalidArgumentError(`Give whole seconds, from ${minimum} to ${MAX_SECONDS}.`);
  };
}

export function addServerOptions(command: Command): Command {
  return command
    .option('-H, --url <URL>', 'the server: ldap://, ldaps:// or ldapi://')
    .option('-D, --bind-dn <DN>', 'bind as this DN')
    .option('-y, --password-file <FILE>', 'read the password from this file')
    .option('-W, --ask-password', 'ask for the password')
    .option('-Y, --mechanism <EXTERNAL>', 'bind with SASL EXTERNAL, over ldapi or with --cert-file')
    .option('-Z, --starttls', 'demand StartTLS; -ZZ is the same')
    .option('--ca-file <FILE>', 'trust the authorities in this PEM file')
    .option('--cert-file <FILE>', 'a client certificate, in PEM form')
    .option('--key-file <FILE>', "the client certificate's key")
    .option('--timeout <SECONDS>', 'how long the server may stay silent (default: 15)', secondsParser(1))
    .addOption(new Option('-x', 'accepted, as ldapsearch needs it').hideHelp())
    .addOption(new Option('-Q', 'accepted, as ldapsearch takes it').hideHelp());
}

/** Opens and binds a connection for as long as `use` runs. */
export async function withServer<T>(
  options: ServerOptions,
  use: (server: BoundServer) => Promise<T>,
): Promise<T> {
  const { openServer } = await import('./open-server');
  const server = await openServer(options);
  try {
    return await use(server);
  } finally {
    server.connection.close();
  }
}
