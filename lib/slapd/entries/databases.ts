// The databases of a server, as its root DSE lists them.
import { formatDn, parseDn } from '@/lib/ldap/dn/dn';
import { isWithin } from '@/lib/ldap/dn/normal-dn';
import { filterItems, formatFilter, type Filter } from '@/lib/ldap/filter/filter';
import { comparableDn } from '@/lib/ldap/dn/comparable-dn';
import type { Connection } from '../connection/connection';
import { readIfAllowed, searchIfAllowed } from '../connection/if-allowed';
import { textOf, textsOf } from '../connection/raw-entry';
import type { Control, SearchRequest } from '../connection/types';

export async function namingContexts(connection: Connection): Promise<string[]> {
  return textsOf(await readIfAllowed(connection, '', ['namingContexts']), 'namingContexts');
}

export function isNested(suffix: string, all: readonly string[]): boolean {
  return all.some((other) => other !== suffix && isWithin(comparableDn(suffix), comparableDn(other)));
}

/** An access log shows by the class of its top entry, or by `auditContext` on the database that it covers. */
export async function logsShownBy(connection: Connection, suffixes: readonly string[]): Promise<string[]> {
  const tops = await Promise.all(
    suffixes.map((dn) => readIfAllowed(connection, dn, ['objectClass', 'auditContext'])),
  );
  return [
    ...suffixes.filter((_, at) => textsOf(tops[at], 'objectClass').includes('auditContainer')),
    ...tops.flatMap((top) => textsOf(top, 'auditContext')),
  ];
}

async function findLogs(connection: Connection, suffixes: readonly string[]): Promise<string[]> {
  if (suffixes.length < 2) return [];
  const logs = (await logsShownBy(connection, suffixes)).map(comparableDn);
  return suffixes.filter((dn) => logs.includes(comparableDn(dn)));
}

/** The overlay's attributes begin with `req`, and its classes with `audit`. */
function asksForLog(filter: Filter | string | undefined): boolean {
  const texts = typeof filter === 'object' ? filterItems(filter).map(formatFilter) : [filter ?? ''];
  return texts.some((text) => /\((req[a-z]+\W|objectClass=audit)/i.test(text));
}

/** Whether the tree reaches this suffix from the database above it, as it does a `subordinate`. */
async function isGlued(
  connection: Connection,
  suffix: string,
  controls?: readonly Control[],
): Promise<boolean> {
  const rdns = parseDn(suffix);
  if (!rdns.ok) return false;
  const [own = [], ...above] = rdns.value;
  const base = formatDn(above);
  if (textOf(await readIfAllowed(connection, base, ['hasSubordinates']), 'hasSubordinates') === 'FALSE')
    return false;
  const filters = own.map(({ type, value }): Filter => ({ kind: 'equality', attribute: type, value }));
  const request = {
    base,
    scope: 'one',
    filter: { kind: 'and', filters },
    attributes: ['1.1'],
    controls,
  } as const;
  const { entries } = await searchIfAllowed(connection, request);
  return entries.some(({ dn }) => comparableDn(dn) === comparableDn(suffix));
}

/**
 * Where a search of the whole server starts. An access log would bury the directory, so it is left out unless the
 * filter asks for it. Among the tops of the tree it comes last.
 */
export async function searchBases(
  connection: Connection,
  all: readonly string[],
  request: SearchRequest,
): Promise<string[]> {
  const logs = await findLogs(connection, all);
  const others = all.filter((suffix) => !logs.includes(suffix));
  const nested = others.filter((suffix) => isNested(suffix, all));
  const outer = others.filter((suffix) => !nested.includes(suffix));
  if (request.scope !== 'one') return [...outer, ...nested, ...(asksForLog(request.filter) ? logs : [])];
  const glued = await Promise.all(nested.map((suffix) => isGlued(connection, suffix, request.controls)));
  return [...outer, ...nested.filter((_, at) => !glued[at]), ...logs];
}
