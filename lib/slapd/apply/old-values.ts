// A write that cannot name the old values would wipe out what somebody has just put in their place.
import { afterWrites } from '@/lib/plan/model/result';
import type { ServerConfig, ServerEntry, Step, ValueChange, Write } from '@/lib/plan/types';
import type { ConfigLink } from './config-link';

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
  link: ConfigLink,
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
  // Only an entry that comes, goes or moves changes the DNs of others.
  const moves = writes.filter(({ kind }) => kind !== 'modify');
  const { entries } = moves.length > 0 ? afterWrites(before, moves) : before;
  const expected = entries.find(({ dn }) => dn.toLowerCase() === write.dn.toLowerCase());
  const found = await link.readEntry(write.dn, names);
  if (found && names.some((name) => valuesOf(found, name) !== valuesOf(expected, name)))
    throw new Error('The value has changed since the plan was made.');
}
