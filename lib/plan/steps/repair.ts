// After an undo the entries are as before, but slapd's memory may not be. These writes correct it.
import { planRestore } from '../plan';
import type { ServerConfig, Write } from '../types';

function isGlobal({ dn }: { readonly dn: string }): boolean {
  return /^(olcDatabase=\{-1\}frontend,)?cn=config$/i.test(dn);
}

/** Steps are undone last first, so each database copied the global settings of `reached` before those were undone. */
export function inheritedSettingsRepair(reached: ServerConfig, before: ServerConfig): Write[] {
  const entries = [
    ...reached.entries.filter(isGlobal),
    ...before.entries.filter((entry) => !isGlobal(entry)),
  ];
  return planRestore({ ...before, entries }, before)
    .steps.map(({ write }) => write)
    .filter((write) => !isGlobal(write));
}
