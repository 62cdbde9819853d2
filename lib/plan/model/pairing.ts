// Matches the entries of two configurations with each other, although their `{n}` numbers may differ.
import type { AnyAttributeName, AttributeName } from '@/lib/config/catalog/names';
import { valueMeaning, meansTheSame } from '@/lib/config/meaning/meaning';
import type { ConfigNode } from './tree';

function valueOf(node: ConfigNode, attribute: AttributeName): string | undefined {
  const [item] = node.items(attribute);
  return item && valueMeaning(item, node);
}

function haveSame(...attributes: AttributeName[]): Matcher {
  return (a, b) =>
    attributes.every((name) => valueOf(a, name) !== undefined && valueOf(a, name) === valueOf(b, name));
}

export function attributesOfNodes(...nodes: ConfigNode[]): AnyAttributeName[] {
  const all = nodes.flatMap((node) => [...node.attributes].map(([key, { name }]) => [key, name] as const));
  return [...new Map(all.toReversed()).values()].toReversed();
}

type Matcher = (a: ConfigNode, b: ConfigNode) => boolean;

const haveSameSettings: Matcher = (a, b) =>
  attributesOfNodes(a, b).every((name) => meansTheSame(name, a.items(name), b.items(name), b));

/** Tried in order, the most reliable first. A database with another suffix and another folder is another database. */
const DATABASE_MATCHERS: readonly Matcher[] = [
  haveSame('olcSuffix', 'olcDbDirectory'),
  haveSame('olcDbDirectory'),
  haveSame('olcSuffix'),
  haveSame('olcDbURI'),
  (a, b) => !a.get('olcSuffix') && !b.get('olcSuffix'),
];
const OTHER_MATCHERS: readonly Matcher[] = [haveSameSettings, haveSame('olcDbURI'), () => true];

/** For each of `wanted`, its counterpart among `present`. */
export function pairNodes(
  present: readonly ConfigNode[],
  wanted: readonly ConfigNode[],
): Map<ConfigNode, ConfigNode> {
  const pairs = new Map<ConfigNode, ConfigNode>();
  const free = new Set(present);
  const matchers = wanted[0]?.kind === 'database' ? DATABASE_MATCHERS : OTHER_MATCHERS;
  // The targets of a proxy can be neither moved nor removed, so each is changed where it stands.
  const isByPosition = wanted[0]?.kind === 'other' && !wanted[0].parent?.is('chain');
  for (const matches of isByPosition ? [(): boolean => true] : matchers) {
    for (const node of wanted.filter((each) => !pairs.has(each))) {
      const match = [...free].find(
        (other) => other.type === node.type && other.is(node.name.toLowerCase()) && matches(other, node),
      );
      if (!match) continue;
      pairs.set(node, match);
      free.delete(match);
    }
  }
  return pairs;
}
