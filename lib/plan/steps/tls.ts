// A TLS change that fails leaves the entry unchanged, but the failed values stay in slapd's memory.
import { type AttributeName, attributeFromInput } from '@/lib/config/catalog/names';
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { type ConfigNode, toTree } from '../model/tree';
import type { ServerConfig, ValueChange, Write } from '../types';
import { touch } from './value-changes';

const CIPHERS: AttributeName = 'olcTLSCipherSuite';
/** Each of these values makes slapd consider TLS configured, without trusting any certificate. */
const PLACEHOLDERS = [
  ['olcTLSCACertificatePath', '/nonexistent'],
  ['olcTLSCACertificateFile', '/dev/null'],
] as const;

function globalWrite(changes: readonly ValueChange[]): Write {
  return { kind: 'modify', dn: 'cn=config', changes };
}

export function hasCertificates(root: ConfigNode): boolean {
  return [...root.attributes.values()].some(({ name }) => /^olcTLS(CA)?Certificate/i.test(name));
}

/** Whether a server without certificates could never go back to that, once it has been given some. */
export function keepsTlsOn(root: ConfigNode): boolean {
  return hasBehaviour(root.release, 'keepsTlsOn') && !hasCertificates(root);
}

export function changesTls(write: Write): boolean {
  return write.kind === 'modify' && write.changes.some(({ attribute }) => /^olcTLS/i.test(attribute));
}

/** The write that puts the entry's values back in memory after a failed TLS change. Until then, no handshake works. */
export function tlsRepair(server: ServerConfig, failed: Write): Write {
  const root = toTree(server);
  const changes = failed.kind === 'modify' ? failed.changes : [];
  const samples = new Map(changes.map(({ attribute, values }) => [attribute, values[0]]));
  return globalWrite([...samples].flatMap(([name, value]) => touch(root, attributeFromInput(name), value)));
}

/** Three writes, of which the first and the last are meant to fail. */
export type TlsWorkaround = readonly [leavesStandIn: Write, write: Write, dropsStandIn: Write];

/**
 * slapd refuses a TLS change after which it has no certificate at all, so TLS could never be switched off again. It
 * does take the change while a failed one has left a placeholder in its memory.
 */
export function certificateRemovalWorkaround(server: ServerConfig, write: Write): TlsWorkaround | undefined {
  const root = toTree(server);
  const changes = write.kind === 'modify' ? write.changes : [];
  const isChanged = (name: AttributeName): boolean =>
    changes.some(({ attribute }) => root.keyOf(attributeFromInput(attribute)) === root.keyOf(name));
  const [attribute, value] = PLACEHOLDERS.find(([name]) => !isChanged(name)) ?? [];
  if (!attribute || !value || hasBehaviour(server.release, 'keepsTlsOn')) return undefined;
  return [
    globalWrite([
      { operation: 'add', attribute, values: [value] },
      { operation: 'replace', attribute: CIPHERS, values: ['NO-SUCH-CIPHER'] },
    ]),
    globalWrite([...changes, ...(isChanged(CIPHERS) ? [] : touch(root, CIPHERS))]),
    globalWrite(touch(root, attribute)),
  ];
}
