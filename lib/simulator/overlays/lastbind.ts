// The time of the last login: the lastbind overlay's `authTimestamp`, and the `lastbind` directive's `pwdLastSuccess`.
import { hasSetting, isOn, lastSetting } from '@/lib/config/model/settings';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { type Entry, findAttribute } from '@/lib/ldap/entry';
import { formatTime, timeToMillis } from '@/lib/ldap/matching/time';
import type { Operation } from '../operations/operation';
import type { AttributeChange } from '../operations/write/modifications';
import type { SimulatedDatabase } from '../simulated-server';
import type { OverlayHooks, OverlayInstance } from './hooks';
import { changeOf, modifyAsRoot } from './own-requests';

/** Writes what a bind changes in its entry. A replica that `forwards` it stores nothing itself. */
export function recordLogin(
  operation: Operation,
  database: SimulatedDatabase,
  { dn: pretty, normalDn: normal }: Entry,
  changes: readonly AttributeChange[],
  forwards: boolean,
): void {
  const isReplica = hasSetting(database.section, 'syncrepl', 'updatedn') && !database.isOn('multiprovider');
  if (isReplica && forwards)
    operation.assumptions.add(
      'This replica sends its record of the bind to the provider, so it is not listed.',
    );
  else modifyAsRoot(operation, database, { dn: { pretty, normal }, changes, skipsStamps: isReplica });
}

/** Stores the time in an attribute, unless the time there is less than `seconds` old. */
function recordTime(
  operation: Operation,
  database: SimulatedDatabase,
  dn: NormalDn,
  { attribute, seconds, forwards }: { attribute: string; seconds: number; forwards: boolean },
): boolean {
  const { server, context } = operation;
  const [entry, description] = [server.dataset.get(dn), server.schema.describeLoosely(attribute)];
  if (!entry || !description) return false;
  const last = timeToMillis(String(findAttribute(entry, description)?.values[0])) ?? -Infinity;
  if (context.now - last < seconds * 1000) return false;
  recordLogin(
    operation,
    database,
    entry,
    [changeOf('replace', description, [formatTime(context.now)])],
    forwards,
  );
  return true;
}

/** It comes before ppolicy's verdict, so even a login with an expired password is recorded. */
export function recordLastSuccess(operation: Operation, database: SimulatedDatabase, dn: NormalDn): void {
  if (!database.isOn('lastbind')) return;
  const seconds = (lastSetting(database.section, 'lastbind-precision')?.value ?? 0) + 1;
  if (recordTime(operation, database, dn, { attribute: 'pwdLastSuccess', seconds, forwards: true }))
    operation.trace?.note(database.lineOf('lastbind'), 'lastbind', 'The time goes into pwdLastSuccess.');
}

export function lastbind(instance: OverlayInstance): OverlayHooks {
  const { overlay, database } = instance;
  const precision =
    lastSetting(overlay, 'lastbind-precision') ?? lastSetting(database.section, 'lastbind-precision');
  const record = {
    attribute: 'authTimestamp',
    seconds: precision?.value ?? 0,
    forwards: isOn(overlay, 'lastbind_forward_updates'),
  };
  return {
    bind(operation, request, next) {
      const outcome = next(request);
      if (recordTime(operation, database, request.dn, record))
        instance.explain(operation, 'info', 'The time goes into authTimestamp.');
      return outcome;
    },
  };
}
