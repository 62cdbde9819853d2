// Changes to the files that the server as a whole uses.
import type { AttributeName } from '@/lib/config/catalog/names';
import { valueWords } from '@/lib/config/meaning/values';
import { attributesOfNodes } from '../../model/pairing';
import type { ConfigNode } from '../../model/tree';
import { settingName } from '../../render/wording';
import { hasCertificates, keepsTlsOn } from '../../steps/tls';
import { type HazardCheck, isChanged } from './check';

const tlsWithoutCertificates: HazardCheck = (node) =>
  node.kind === 'global' &&
  !hasCertificates(node) &&
  attributesOfNodes(node, node.origin ?? node).some(
    (name) => node.entryOf(name)?.live === 'tls' && isChanged(node, name),
  ) &&
  (keepsTlsOn(node)
    ? {
        kind: 'not-live',
        message: `OpenLDAP ${node.release} takes no TLS setting while it has no certificate. Give it one in the same change.`,
      }
    : {
        message:
          'slapd refuses a TLS change that leaves it without certificates. An apply gets round that, but ldapmodify does not.',
      });

const irreversibleTls: HazardCheck = (node) =>
  node.kind === 'global' &&
  !!node.origin &&
  keepsTlsOn(node.origin) &&
  hasCertificates(node) && {
    message: `A running OpenLDAP ${node.release} cannot switch TLS off again, so no revert or rollback takes this back. That needs slapd stopped, and its configuration changed offline.`,
  };

/** slapd takes any path while it runs, and first opens it as it starts. */
function uncheckedFolder(attribute: AttributeName): HazardCheck {
  const foldersOf = (node: ConfigNode | undefined, name: AttributeName): string[] =>
    node?.items(name).map((item) => (valueWords(item)[0] ?? '').replace(/[^/]*$/, '')) ?? [];
  return (node, { isRestore }) => {
    const [folder] = foldersOf(node, attribute);
    const inUse = (['olcPidFile', 'olcArgsFile'] as const).flatMap((name) => foldersOf(node.origin, name));
    return (
      folder !== undefined &&
      !inUse.includes(folder) &&
      !isRestore && {
        message: `slapd will not start again unless it can write its ${settingName(node, attribute)} in ${folder || 'its working folder'}. That cannot be seen over LDAP: check it on the server.`,
        marks: { node, attribute },
      }
    );
  };
}

export const GLOBAL_CHECKS = [
  tlsWithoutCertificates,
  irreversibleTls,
  uncheckedFolder('olcPidFile'),
  uncheckedFolder('olcArgsFile'),
];
