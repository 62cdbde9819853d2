// Reading an entry even where a part of the answer is undetermined.
import { valueAt } from '@/lib/base/memo';
import { listed } from '@/lib/base/sentence';
import type { Entry } from '@/lib/ldap/entry';
import type { Requester } from '../../access/request';
import type { SimulatedServer } from '../../simulated-server';
import { Unknown } from '../../truth';
import { Operation } from '../operation';
import { RESULT, resultName } from '../result-codes';
import { search } from './search';
import { type FoundEntry, type LeaveOut, attributeSelectionOf, entryReader } from './visible';

const ALL_ATTRIBUTES = ['*', '+'];

/** What is known of an entry that the requester may surely read, with a note on each part that is not. Throws if slapd refuses. */
export function readAsFarAsKnown(
  server: SimulatedServer,
  requester: Requester,
  entry: Entry,
): { found: FoundEntry | undefined; notes: string[] } {
  const operation = new Operation(server, requester, undefined);
  const namesByReason = new Map<string, Set<string>>();
  const leaveOut: LeaveOut = ({ name }, { reason }) =>
    valueAt(namesByReason, reason, () => new Set()).add(name);
  const results: FoundEntry[] = [];
  const request = {
    base: entry.dn,
    scope: 'base',
    filter: { kind: 'and', filters: [] },
    attributes: ALL_ATTRIBUTES,
    leaveOut,
  } as const;
  const { result, reason: refusal } = operation.run(() => search(operation, request, results));
  if (typeof result === 'number' && result !== RESULT.success)
    throw new Error(`The search ends with ${result} (${resultName(result)}). ${refusal}`);
  const notes = [];
  let [found] = results;
  if (result instanceof Unknown) {
    const selection = attributeSelectionOf(ALL_ATTRIBUTES, server.schema);
    found = entryReader(operation, server.accessDatabaseOf(entry.normalDn), selection, leaveOut)(entry);
    notes.push(
      `This is the stored entry as the access rules show it. A search may return something else. ${result.reason}`,
    );
  }
  for (const [reason, names] of namesByReason)
    notes.push(`Left out, but may be visible: ${listed([...names])}. ${reason}`);
  return { found, notes };
}
