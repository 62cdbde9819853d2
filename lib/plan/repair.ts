// After an undo the entries are as before. These writes make slapd's memory follow.
import { planRestore } from './plan';
import { toTree } from './tree';
import type { ServerConfig, Write } from './types';
import { touch } from './value-changes';

/** A TLS change that fails leaves the entry as it was, but its values in memory, and no handshake works. */
export function tlsRepair(server: ServerConfig, failed: Write): Write {
  const root = toTree(server);
  const changes = failed.kind === 'modify' ? failed.changes : [];
  const samples = new Map(changes.map(({ attribute, values }) => [attribute, values[0]]));
  return {
    kind: 'modify',
    dn: root.dn,
    changes: [...samples].flatMap(([name, value]) => touch(root, name, value)),
  };
}

function isGlobal({ dn }: { readonly dn: string }): boolean {
  return /^(olcDatabase=\{-1\}frontend,)?cn=config$/i.test(dn);
}

/** Steps are undone last first, so each database copied the global settings of `reached` before those went back. */
export function copiesRepair(reached: ServerConfig, before: ServerConfig): Write[] {
  const entries = [
    ...reached.entries.filter(isGlobal),
    ...before.entries.filter((entry) => !isGlobal(entry)),
  ];
  return planRestore({ ...before, entries }, before)
    .steps.map(({ write }) => write)
    .filter((write) => !isGlobal(write));
}
