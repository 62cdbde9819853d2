// The difference between two configurations as a change file, for ldapmodify or Ansible.
import { attributeFromInput } from '@/lib/config/catalog/names';
import type { Config } from '@/lib/config/model/types';
import { afterWrites } from '../model/apply-writes';
import { isSchemaAttribute } from '../model/definitions';
import { findNode, numbered, toTree } from '../model/tree';
import { planConfig } from '../plan';
import { planLdif } from '../render/ldif';
import type { Plan, ServerConfig, ValueChange, Write } from '../types';
import { startOf } from './start/starting-state';

/**
 * A plan names the old values, which a server may spell in another way than the text. `replace:` needs none, and may
 * be sent twice. Only modules and definitions cannot be replaced.
 */
function asReplacement(write: Write, after: ServerConfig): Write {
  if (write.kind !== 'modify') return write;
  const node = findNode(toTree(after), write.dn);
  const changes = write.changes.flatMap((change, at): ValueChange[] => {
    const name = attributeFromInput(change.attribute);
    if (!node || isSchemaAttribute(name) || node.entryOf(name)?.live === 'add-only') return [change];
    if (write.changes.findLastIndex(({ attribute }) => attribute === change.attribute) > at) return [];
    const held = node.get(name);
    return [
      {
        operation: held ? 'replace' : 'delete',
        attribute: change.attribute,
        values: held ? numbered(held) : [],
      },
    ];
  });
  return { ...write, changes };
}

export interface ChangeFile extends Pick<Plan, 'refusals'> {
  /** What the change leaves undone, and what may come of it. */
  readonly cautions: readonly string[];
  /** It holds the secrets of the lines that changed. Empty if the two mean the same, or if there is a refusal. */
  readonly ldif: string;
}

/** What makes a running server with the configuration `before` match `after`. */
export function changeFileBetween(before: Config, after: Config): ChangeFile {
  let server = startOf(before, { asText: true }).root.toServer();
  const { steps, refusals, leftovers, warnings } = planConfig(server, after);
  const replacing = steps.map((step) => {
    server = afterWrites(server, [step.write]);
    return { ...step, write: asReplacement(step.write, server) };
  });
  return {
    refusals,
    cautions: [...leftovers, ...warnings],
    ldif: refusals.length > 0 ? '' : planLdif({ steps: replacing }),
  };
}
