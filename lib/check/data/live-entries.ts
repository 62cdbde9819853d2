// The entries of a running server that a file's records touch, as they are before the first record.
import { Dataset } from '@/lib/ldap/dataset/dataset';
import { type NormalDn, ROOT_DN, isWithin, parentDn } from '@/lib/ldap/dn/normal-dn';
import { type Entry, createEntry } from '@/lib/ldap/entry';
import { type Change, attributesOfChange } from '@/lib/ldap/ldif/change';
import { SYNTAX_OIDS } from '@/lib/ldap/matching/syntaxes';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { Value } from '@/lib/ldap/value';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { dnsOf, looseDn } from './data-load';

export interface LiveReader {
  /** Undefined if it does not exist, or the bind may not see it. */
  entry(dn: string): Promise<Readonly<Record<string, readonly Value[]>> | undefined>;
  childrenOf(dn: string): Promise<readonly string[]>;
}

/** A record, with the result that the server gave for it alone. */
export interface TriedChange {
  readonly change: Change;
  readonly result: number;
}

const READS_AT_ONCE = 6;

function dnValuesOf(change: Change, schema: Schema): NormalDn[] {
  return attributesOfChange(change)
    .filter(({ attribute }) => schema.describe(attribute)?.type.syntax.oid === SYNTAX_OIDS.dn)
    .flatMap(({ values }) => values.flatMap((value) => looseDn(String(value), schema) ?? []));
}

/** The server's own answer shows whether a new entry and its parent exist, so those need no reading. */
function neededDns(
  tried: readonly TriedChange[],
  schema: Schema,
): { toRead: Set<NormalDn>; parents: Set<NormalDn> } {
  const toRead = new Set<NormalDn>();
  const parents = new Set<NormalDn>();
  const renames: { from: NormalDn; to: NormalDn }[] = [];
  const need = (dn: NormalDn): void => {
    let earlier = dn;
    toRead.add(dn);
    for (const { from, to } of renames.toReversed())
      if (isWithin(earlier, to)) toRead.add((earlier = (earlier.slice(0, -to.length) + from) as NormalDn));
  };
  for (const { change, result } of tried) {
    const dns = dnsOf(change, schema);
    const [dn, renamed] = dns;
    if (dn === undefined) continue;
    if (change.kind === 'add' && result === RESULT.success) parents.add(parentDn(dn));
    else
      for (const each of dns) {
        const isKnownNew =
          change.kind === 'add' && result !== RESULT.entryAlreadyExists && renames.length === 0;
        if (!isKnownNew) need(each);
        need(parentDn(each));
      }
    // An overlay may have refused it for naming an entry that an earlier record adds.
    if (result === RESULT.constraintViolation || result === RESULT.objectClassViolation)
      for (const named of dnValuesOf(change, schema)) need(named);
    if (renamed) renames.push({ from: dn, to: renamed });
  }
  toRead.delete(ROOT_DN);
  return { toRead, parents };
}

/** Yields the share that has been read. */
export async function* readTouchedEntries(
  tried: readonly TriedChange[],
  schema: Schema,
  reader: LiveReader,
): AsyncGenerator<number, Dataset> {
  const { toRead, parents } = neededDns(tried, schema);
  const entries: Entry[] = [];
  const keep = (dn: string, attributes: Readonly<Record<string, readonly Value[]>> | undefined): void => {
    const entry = attributes && createEntry(dn, attributes, schema);
    if (entry?.ok) entries.push(entry.value);
  };
  const dns = [...toRead];
  for (let at = 0; at < dns.length; at += READS_AT_ONCE) {
    yield at / dns.length;
    await Promise.all(dns.slice(at, at + READS_AT_ONCE).map(async (dn) => keep(dn, await reader.entry(dn))));
  }
  // Of two entries with one DN the first counts, so these only fill gaps.
  for (const dn of parents) if (dn !== ROOT_DN) keep(dn, {});
  for (const { change, result } of tried)
    if (result === RESULT.notAllowedOnNonLeaf)
      for (const child of await reader.childrenOf(change.dn)) keep(child, {});
  return new Dataset(schema, entries);
}
