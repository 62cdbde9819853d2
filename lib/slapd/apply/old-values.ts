// A replace, or a delete of all values, does not name the old values, so it could wipe out somebody else's change.
import { afterWrites } from '@/lib/plan/model/apply-writes';
import type { ServerConfig, ServerEntry, Step, ValueChange, Write } from '@/lib/plan/types';
import type { ConfigConnection } from './config-connection';

function changesOf(write: Write): readonly ValueChange[] {
  return write.kind === 'modify' ? write.changes : [];
}

function valuesOf(entry: ServerEntry | undefined, name: string): string {
  return (entry?.attributes[name] ?? [])
    .map((value) => JSON.stringify(value))
    .sort()
    .join();
}

/** Throws if what `step` overwrites is not what `before` held. */
export async function expectOldValues(
  connection: ConfigConnection,
  before: ServerConfig,
  earlier: readonly Step[],
  { write }: Step,
): Promise<void> {
  const writes = earlier.map((step) => step.write);
  // slapd may have respelled what the earlier steps wrote.
  const written = writes.flatMap((each) =>
    each.kind === 'add' ? Object.keys(each.attributes) : changesOf(each).map(({ attribute }) => attribute),
  );
  const names = changesOf(write)
    .filter(({ operation, values }) => operation === 'replace' || values.length === 0)
    .map(({ attribute }) => attribute)
    .filter((name) => !written.includes(name));
  if (names.length === 0) return;
  // Only adding, deleting or renaming an entry changes the DNs of others.
  const moves = writes.filter(({ kind }) => kind !== 'modify');
  const { entries } = moves.length > 0 ? afterWrites(before, moves) : before;
  const expected = entries.find(({ dn }) => dn.toLowerCase() === write.dn.toLowerCase());
  const found = await connection.readEntry(write.dn, names);
  if (found && names.some((name) => valuesOf(found, name) !== valuesOf(expected, name)))
    throw new Error('The value has changed since the plan was made.');
}
