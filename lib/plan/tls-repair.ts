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
