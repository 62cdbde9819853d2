import { capitalized } from '@/lib/base/sentence';
import { BACKENDS, OVERLAYS } from '@/lib/config/catalog/modules';
import type { LiveChange } from '@/lib/config/catalog/types';
import { isDefault } from '@/lib/config/meaning/defaults';
import { isOrdered } from '@/lib/config/meaning/values';
import { type NodeAttribute, type ConfigNode, toTree } from '../model/tree';
import { isAddOnly } from '../steps/flags';
import type { ServerConfig, TreeNode, TreeSetting } from '../types';
import { describeNode, shownValue } from './wording';

const CAUTIONS: Partial<Record<LiveChange, string>> = {
  restart: 'A change takes effect at the next start.',
  'add-only': 'Values can be added, but neither changed nor removed while slapd runs.',
  reindex: 'A new index is built in the background. Another change meanwhile freezes all clients.',
  'reload-data': 'After a change, searches may miss entries until they are reloaded or reindexed.',
  tls: 'A change holds for new connections.',
  'may-lock-out': 'A change can shut clients out, the console too.',
};

function explainSetting(node: ConfigNode, attribute: NodeAttribute): TreeSetting {
  const { name, entry, items } = attribute;
  return {
    attribute: name,
    directive: entry?.name,
    help: entry?.help,
    usage: entry?.usage,
    default: entry?.default,
    caution: entry && CAUTIONS[entry.live],
    isOrdered: isOrdered(attribute),
    isMultiple: entry ? entry.repeats === 'yes' || entry.repeats === 'ordered' : items.length > 1,
    isEditable: !isAddOnly(node, name) && items.every(({ value }) => typeof value === 'string'),
    isDefault: isDefault(attribute, node),
    values: items.map((item) => {
      const text = shownValue(name, item);
      return { text, isMasked: text !== item.value };
    }),
  };
}

function titleOf(node: ConfigNode): string {
  const { kind, name } = node;
  if (kind === 'schema') return node.number === undefined ? 'Schemas' : name;
  if (kind === 'overlay') return name;
  const [suffix] = node.texts('olcSuffix');
  if (suffix !== undefined) return `${suffix || '""'} (${name})`;
  return capitalized(describeNode(node).replace(/^the | of the .*/g, ''));
}

function explain(node: ConfigNode): TreeNode {
  const { dn, kind, name, type } = node;
  const modules = kind === 'overlay' ? OVERLAYS : /^olc(database|backend)$/.test(type) ? BACKENDS : undefined;
  return {
    dn,
    kind,
    title: titleOf(node),
    help: modules?.get(name.toLowerCase())?.help,
    settings: [...node.attributes.values()].map((attribute) => explainSetting(node, attribute)),
    children: node.children.map(explain),
  };
}

export function explainTree(server: ServerConfig): TreeNode {
  return explain(toTree(server));
}
