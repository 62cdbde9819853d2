// Applies writes to the model of cn=config, to predict what the server will hold.
import { attributeFromInput } from '@/lib/config/catalog/names';
import { isOrdered, valueText } from '@/lib/config/meaning/values';
import { leadingRdn } from '@/lib/ldap/dn/normal-dn';
import type { ServerConfig, ValueChange, Write } from '../types';
import { ConfigNode, LEADING_NUMBER, findNode, toTree } from './tree';

function applyChange(node: ConfigNode, { operation, attribute: name, values }: ValueChange): void {
  const attribute = attributeFromInput(name);
  const ordered = isOrdered({ entry: node.entryOf(attribute) });
  const given = values.map((value) => {
    const match = ordered && typeof value === 'string' ? LEADING_NUMBER.exec(value) : null;
    return {
      at: match ? Number(match[1]) : undefined,
      item: { value: match ? match.input.slice(match[0].length) : value },
    };
  });
  let items = operation === 'replace' || values.length === 0 ? [] : [...node.items(attribute)];
  if (operation === 'delete')
    items = items.filter(
      (old, position) =>
        !given.some(({ at, item }) => (at ?? position) === position && valueText(item) === valueText(old)),
    );
  else for (const { at, item } of given) items.splice(at ?? items.length, 0, item);
  node.set(attribute, items);
}

function insertNode(parent: ConfigNode | undefined, node: ConfigNode): void {
  node.parent = parent;
  parent?.insert(node, (node.number ?? Infinity) + (node.kind === 'database' ? 1 : 0));
}

function applyWrite(root: ConfigNode, write: Write): void {
  if (write.kind === 'add') {
    const rdn = leadingRdn(write.dn);
    const parent = findNode(root, write.dn.slice(rdn.length + 1));
    return insertNode(
      parent,
      Object.assign(new ConfigNode(rdn, root.release), { parent }).fill(write.attributes),
    );
  }
  const node = findNode(root, write.dn);
  if (!node) throw new Error(`The plan is for another configuration: there is no ${write.dn}.`);
  if (write.kind === 'modify') return write.changes.forEach((change) => applyChange(node, change));
  node.remove();
  if (write.kind === 'rename') insertNode(node.parent, Object.assign(node, { rdn: write.newRdn }));
}

export function afterWrites(server: ServerConfig, writes: readonly Write[]): ServerConfig {
  const root = toTree(server);
  for (const write of writes) applyWrite(root, write);
  return root.toServer();
}
