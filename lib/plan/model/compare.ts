import { type AnyAttributeName, isAttribute } from '@/lib/config/catalog/names';
import { GLOBAL_AND_FRONTEND } from '@/lib/config/meaning/inheritance';
import { meansTheSame } from '@/lib/config/meaning/meaning';
import type { ConfigValue } from '@/lib/config/meaning/values';
import { describeEntry, describeNode, settingName, shownValue } from '../render/wording';
import { loadedModules } from '../target/target-schema';
import type { Difference, ServerConfig } from '../types';
import { definesTheSame, definitionsOf, isSchemaAttribute, pairDefinitions } from './definitions';
import { attributesOfNodes, pairNodes } from './pairing';
import { type LoadedTree, loadServer } from './server-config';
import type { ConfigNode, NodeKind } from './tree';

function placeName(node: ConfigNode): string {
  return describeNode(node).replace(/^the /, '');
}

function compareSetting(
  place: ConfigNode,
  name: AnyAttributeName,
  left: readonly ConfigValue[],
  right: readonly ConfigValue[],
): Difference[] {
  if (meansTheSame(name, left, right, place) || meansTheSame(name, right, left, place)) return [];
  const shown = (items: readonly ConfigValue[]): string[] => items.map((item) => shownValue(name, item));
  return [
    { place: placeName(place), setting: settingName(place, name), left: shown(left), right: shown(right) },
  ];
}

function compareChildren(left: ConfigNode, right: ConfigNode, kind: NodeKind): Difference[] {
  const [ours, theirs] = [left.childrenOf(kind), right.childrenOf(kind)];
  const pairs = pairNodes(ours, theirs);
  const paired = [...pairs.values()];
  const lines = (node: ConfigNode): string[] => [
    `${node.kind} ${node.name}`,
    ...describeEntry(node, '+').map((line) => line.slice(2)),
  ];
  const order = [
    ours.filter((node) => paired.includes(node)),
    theirs.flatMap((node) => pairs.get(node) ?? []),
  ];
  const [first = [], second = []] = order.map((nodes) => nodes.map(placeName));
  return [
    ...ours
      .filter((node) => !paired.includes(node))
      .map((node) => ({ place: placeName(node), left: lines(node), right: [] })),
    ...theirs.flatMap((node) => {
      const match = pairs.get(node);
      return match ? compareNodes(match, node) : [{ place: placeName(node), left: [], right: lines(node) }];
    }),
    ...(first.join('\n') === second.join('\n')
      ? []
      : [{ place: `order of the ${kind}s`, left: first, right: second }]),
  ];
}

function compareNodes(left: ConfigNode, right: ConfigNode): Difference[] {
  const isGlobal = left.kind === 'global' || left.is('frontend');
  const names = attributesOfNodes(left, right).filter(
    (name) => !isSchemaAttribute(name) && !(isGlobal && isAttribute(name, ...GLOBAL_AND_FRONTEND)),
  );
  return [
    ...names.flatMap((name) => compareSetting(right, name, left.items(name), right.items(name))),
    ...(['backend', 'database', 'overlay', 'other'] as const).flatMap((kind) =>
      compareChildren(left, right, kind),
    ),
  ];
}

function compareModulesAndSchema(left: LoadedTree, right: LoadedTree): Difference[] {
  const [ours = [], theirs = []] = [left, right].map(({ root, config }) =>
    definitionsOf(root, config.schema),
  );
  const same = [...pairDefinitions(ours, theirs)].filter(([a, b]) => definesTheSame(a, b));
  const shared = new Set(same.flat());
  const [modules = [], otherModules = []] = [left, right].map(({ root }) => loadedModules(root));
  const [definitions = [], otherDefinitions = []] = [ours, theirs].map((all) =>
    all.filter((each) => !shared.has(each)).map(({ attribute, item }) => shownValue(attribute, item)),
  );
  return [
    {
      place: 'modules',
      setting: 'moduleload',
      left: modules.filter((name) => !otherModules.includes(name)),
      right: otherModules.filter((name) => !modules.includes(name)),
    },
    { place: 'schema', setting: 'definitions', left: definitions, right: otherDefinitions },
  ].filter((each) => each.left.length + each.right.length > 0);
}

/** The differences between two servers' configurations, compared by meaning. */
export function compareServers(leftServer: ServerConfig, rightServer: ServerConfig): Difference[] {
  const [left, right] = [loadServer(leftServer), loadServer(rightServer)];
  return [
    ...GLOBAL_AND_FRONTEND.flatMap((name) =>
      compareSetting(right.root, name, left.root.globalValues(name), right.root.globalValues(name)),
    ),
    ...compareNodes(left.root, right.root),
    ...compareModulesAndSchema(left, right),
  ];
}

export function isSameSetting(a: Difference, b: Difference): boolean {
  return a.place === b.place && (!a.setting || !b.setting || a.setting === b.setting);
}

/** The values that only one side of a difference has. */
export function changedValues({ left, right }: Difference): { removed: string[]; added: string[] } {
  return {
    removed: left.filter((value) => !right.includes(value)),
    added: right.filter((value) => !left.includes(value)),
  };
}
