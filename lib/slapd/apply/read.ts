import { X509Certificate } from 'node:crypto';
import { hostname } from 'node:os';
import type { AttributeName } from '@/lib/config/catalog/names';
import type { Release } from '@/lib/config/release';
import { toJsonValue } from '@/lib/ldap/json-value';
import type { ServerConfig, ServerEntry, Session } from '@/lib/plan/types';
import { parseAddress } from '../connection/address';
import type { Connection } from '../connection/connection';
import { LdapError } from '../connection/errors';
import { searchIfAllowed } from '../connection/if-allowed';
import { textsOf } from '../connection/raw-entry';
import type { RawEntry } from '../connection/types';
import { readDatabases } from '../monitor/databases';
import type { BoundServer } from './types';

/** The server answers, but does not show this identity all of cn=config. */
export class ConfigUnreadable extends Error {
  override readonly name = 'ConfigUnreadable';
}

/** For `catch`: a server that answers, but does not show cn=config, gives undefined. */
export function ignoreUnreadable(error: unknown): undefined {
  if (error instanceof ConfigUnreadable || error instanceof LdapError) return undefined;
  throw error;
}

/** The smallest page that LMDB has on any system. */
const PAGE_BYTES = 4096;
const BUILT_IN_SCHEMA = 'cn=schema,cn=config';
/**
 * An attribute that each release introduced. It identifies the release, which the root DSE does not name, even
 * without cn=Monitor.
 */
const NEW_IN: readonly (readonly [Release, AttributeName])[] = [
  ['2.7', 'olcRestrictOp'],
  ['2.6', 'olcLogFileRotate'],
  ['2.5', 'olcMultiProvider'],
  ['2.4', 'olcServerID'],
];

function releaseOf(builtIn: RawEntry | undefined): Release {
  const definitions = textsOf(builtIn, 'olcAttributeTypes').join();
  return NEW_IN.find(([, attribute]) => definitions.includes(`'${attribute}'`))?.[0] ?? '2.3';
}

export function toEntry({ dn, attributes }: RawEntry): ServerEntry {
  // The built-in schema is left out: it is not a setting, and grows with each module.
  const kept = attributes.filter(({ name }) => dn !== BUILT_IN_SCHEMA || !name.startsWith('olc'));
  return {
    dn,
    attributes: Object.fromEntries(kept.map(({ name, values }) => [name, values.map(toJsonValue)])),
  };
}

export async function readServerConfig(connection: Connection): Promise<ServerConfig> {
  const { entries, cutOff } = await searchIfAllowed(connection, {
    base: 'cn=config',
    scope: 'sub',
    attributes: ['*'],
  });
  if (cutOff)
    throw new ConfigUnreadable(
      `The ${cutOff} limit cut the reading of cn=config short. Lift it for this identity.`,
    );
  const needed = [
    'cn=config',
    BUILT_IN_SCHEMA,
    'olcDatabase={-1}frontend,cn=config',
    'olcDatabase={0}config,cn=config',
  ];
  if (!needed.every((dn) => entries.some((entry) => entry.dn === dn && entry.attributes.length > 1)))
    throw new ConfigUnreadable(
      'This identity may not read cn=config. Bind as the config database’s rootdn, or with SASL EXTERNAL over ldapi as root.',
    );
  return {
    release: releaseOf(entries.find(({ dn }) => dn === BUILT_IN_SCHEMA)),
    entries: entries.map(toEntry),
  };
}

/** Reads optional values from cn=Monitor. Undefined if the server refuses, or has no monitor. */
export async function monitorValues(
  connection: Connection,
  base: string,
  attribute: string,
): Promise<string[] | undefined> {
  try {
    const { entries } = await connection.search({
      base: `${base},cn=Monitor`,
      scope: 'sub',
      attributes: [attribute],
    });
    return entries.length > 0 ? entries.flatMap((entry) => textsOf(entry, attribute)) : undefined;
  } catch (error) {
    if (error instanceof LdapError) return undefined;
    throw error;
  }
}

async function usedBytes(connection: Connection): Promise<Record<string, number>> {
  const { databases } = await readDatabases(connection).catch((error: unknown) => {
    if (error instanceof LdapError) return { databases: [] };
    throw error;
  });
  return Object.fromEntries(
    databases.flatMap(({ suffixes: [suffix = ''], pages }) =>
      pages ? [[suffix, pages.used * PAGE_BYTES]] : [],
    ),
  );
}

function saslDnOf({ endpoint }: Connection, isLdapi: boolean): string | undefined {
  const { clientCertificate } = endpoint;
  if (isLdapi)
    return `gidNumber=${process.getegid?.()}+uidNumber=${process.geteuid?.()},cn=peercred,cn=external,cn=auth`;
  return clientCertificate && new X509Certificate(clientCertificate).subject.split('\n').reverse().join();
}

export async function readSession({ connection, bind }: BoundServer): Promise<Session> {
  const { url } = connection.endpoint;
  const address = parseAddress(url);
  const path = address.ok && address.value.scheme === 'ldapi' ? address.value.path : undefined;
  const { tlsStrength, localAddress } = connection;
  const isLocal = path !== undefined || /^(127\.|\[::1\])/.test(localAddress);
  const dn = await connection.whoAmI().catch((error: unknown) => {
    if (error instanceof LdapError && bind.kind === 'simple') return bind.dn;
    throw error;
  });
  return {
    dn,
    bind: bind.kind,
    saslDn: bind.kind === 'external' ? saslDnOf(connection, path !== undefined) : undefined,
    transport: path ? 'ldapi' : tlsStrength ? 'tls' : 'plain',
    tlsStrength,
    url,
    peername: path ? `PATH=${path}` : `IP=${localAddress}`,
    listeners: (await monitorValues(connection, 'cn=Listeners', 'labeledURI')) ?? [],
    hostNames: isLocal ? [hostname()] : [],
    usedBytes: await usedBytes(connection),
  };
}
