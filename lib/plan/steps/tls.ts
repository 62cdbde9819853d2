// A TLS change that fails leaves the entry as it was, but its values in slapd's memory.
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { type ConfigNode, toTree } from '../model/tree';
import type { ServerConfig, ValueChange, Write } from '../types';
import { touch } from './value-changes';
import { type AttributeName, attributeFromInput } from '@/lib/config/catalog/names';

const CIPHERS: AttributeName = 'olcTLSCipherSuite';
/** Each makes slapd believe that TLS is set up, and trusts nobody. */
const STAND_INS = [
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

/** Until this write has put the entry's values back in memory, no handshake works. */
export function tlsRepair(server: ServerConfig, failed: Write): Write {
  const root = toTree(server);
  const changes = failed.kind === 'modify' ? failed.changes : [];
  const samples = new Map(changes.map(({ attribute, values }) => [attribute, values[0]]));
  return globalWrite([...samples].flatMap(([name, value]) => touch(root, attributeFromInput(name), value)));
}

/** The first and the last of these fail on purpose. */
export type Detour = readonly [leavesStandIn: Write, write: Write, dropsStandIn: Write];

/**
 * slapd refuses a TLS change after which it has no certificate at all, so TLS could never be switched off again. It
 * does take the change while a failed one has left a stand-in in its memory.
 */
export function detourWithoutCertificates(server: ServerConfig, write: Write): Detour | undefined {
  const root = toTree(server);
  const changes = write.kind === 'modify' ? write.changes : [];
  const isChanged = (name: AttributeName): boolean =>
    changes.some(({ attribute }) => root.keyOf(attributeFromInput(attribute)) === root.keyOf(name));
  const [attribute, value] = STAND_INS.find(([name]) => !isChanged(name)) ?? [];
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
