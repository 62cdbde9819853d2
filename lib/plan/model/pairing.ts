// Finds which entry of one configuration is which of another, although their numbers differ.
import { diffArrays } from 'diff';
import { valueMeaning, meansTheSame } from '@/lib/config/meaning/meaning';
import type { ConfigNode } from './tree';
import type { AnyAttributeName, AttributeName } from '@/lib/config/catalog/names';

function valueOf(node: ConfigNode, attribute: AttributeName): string | undefined {
  const [item] = node.items(attribute);
  return item && valueMeaning(item, node);
}

function sharing(...attributes: AttributeName[]): Likeness {
  return (a, b) =>
    attributes.every((name) => valueOf(a, name) !== undefined && valueOf(a, name) === valueOf(b, name));
}

export function attributeNames(...nodes: ConfigNode[]): AnyAttributeName[] {
  const all = nodes.flatMap((node) => [...node.attributes].map(([key, { name }]) => [key, name] as const));
  return [...new Map(all.toReversed()).values()].toReversed();
}

type Likeness = (a: ConfigNode, b: ConfigNode) => boolean;

const isAlike: Likeness = (a, b) =>
  attributeNames(a, b).every((name) => meansTheSame(name, a.items(name), b.items(name), b));

/** From the surest sign to the weakest. A database with another suffix and another folder is another database. */
const DATABASE_SIGNS: readonly Likeness[] = [
  sharing('olcSuffix', 'olcDbDirectory'),
  sharing('olcDbDirectory'),
  sharing('olcSuffix'),
  sharing('olcDbURI'),
  (a, b) => !a.get('olcSuffix') && !b.get('olcSuffix'),
];
const OTHER_SIGNS: readonly Likeness[] = [isAlike, sharing('olcDbURI'), () => true];

/** For each of `wanted`, its counterpart among `present`. */
export function pairNodes(
  present: readonly ConfigNode[],
  wanted: readonly ConfigNode[],
): Map<ConfigNode, ConfigNode> {
  const pairs = new Map<ConfigNode, ConfigNode>();
  const free = new Set(present);
  const signs = wanted[0]?.kind === 'database' ? DATABASE_SIGNS : OTHER_SIGNS;
  // The targets of a proxy can be neither moved nor removed, so each is changed where it stands.
  const isByPosition = wanted[0]?.kind === 'other' && !wanted[0].parent?.is('chain');
  for (const sign of isByPosition ? [(): boolean => true] : signs) {
    for (const node of wanted.filter((each) => !pairs.has(each))) {
      const match = [...free].find(
        (other) => other.type === node.type && other.is(node.name.toLowerCase()) && sign(other, node),
      );
      if (!match) continue;
      pairs.set(node, match);
      free.delete(match);
    }
  }
  return pairs;
}

/** The longest run of things that both lists have in the same order, as pairs of positions. */
export function commonPositions<T>(before: readonly T[], after: readonly T[]): [number, number][] {
  const pairs: [number, number][] = [];
  let [from, to] = [0, 0];
  for (const { added, removed, count } of diffArrays([...before], [...after])) {
    for (let at = 0; !added && !removed && at < count; at++) pairs.push([from + at, to + at]);
    if (!added) from += count;
    if (!removed) to += count;
  }
  return pairs;
}
