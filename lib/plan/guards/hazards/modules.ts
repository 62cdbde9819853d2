// Hazards of adding and removing modules, overlays and backends.
import { OVERLAYS } from '@/lib/config/catalog/modules';
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import type { ConfigNode } from '../../model/tree';
import { describeNode } from '../../render/wording';
import { loadedModules } from '../../target/target-schema';
import { type HazardCheck, isChanged, sentenceSubject } from './check';

const emptyAutogroup: HazardCheck = (node) =>
  node.is('autogroup') &&
  !node.get('olcAutoGroupAttrSet') &&
  (!node.origin || isChanged(node, 'olcAutoGroupAttrSet')) && {
    kind: 'kills-server',
    message: `${sentenceSubject(node)} needs an autogroup-attrset line, or slapd crashes at the next write.`,
  };

const ppolicyDisableWrite: HazardCheck = (node) =>
  node.texts('olcPPolicyDisableWrite')[0] === 'TRUE' &&
  isChanged(node, 'olcPPolicyDisableWrite') &&
  !!node.parent?.is('mdb') && {
    kind: 'kills-server',
    message: `With ppolicy_disable_write on ${describeNode(node.parent)}, slapd aborts soon after the next change to an entry.`,
  };

function hasDynlistAfterRwm(database: ConfigNode | undefined): boolean {
  const names = database?.childrenOf('overlay').map(({ name }) => name.toLowerCase()) ?? [];
  return names.includes('rwm') && names.lastIndexOf('dynlist') > names.indexOf('rwm');
}

const dynlistAfterRwm: HazardCheck = (node) =>
  hasBehaviour(node.release, 'crashesWithDynlistAfterRwm') &&
  hasDynlistAfterRwm(node) &&
  !hasDynlistAfterRwm(node.origin) && {
    kind: 'kills-server',
    message: `With dynlist after rwm in ${describeNode(node)}, OpenLDAP ${node.release} can crash at any compare. Put dynlist before rwm.`,
  };

const repeatedModule: HazardCheck = (node) => {
  if (node.kind !== 'global' || !node.origin) return false;
  const [before, after] = [loadedModules(node.origin), loadedModules(node)];
  const timesIn = (names: readonly string[], name: string): number =>
    names.filter((each) => each === name).length;
  const name = after.find((each) => timesIn(after, each) > Math.max(1, timesIn(before, each)));
  return (
    !!name && {
      kind: 'kills-server',
      message: `The module ${name} is loaded already. Loading it again by another path can hang slapd.`,
    }
  );
};

const missingModule: HazardCheck = (node, { live }) => {
  const name = node.name.toLowerCase();
  const module = node.kind === 'overlay' && !node.origin ? OVERLAYS.get(name)?.module : undefined;
  return (
    !!module &&
    !loadedModules(node.root).includes(module) &&
    !live.root.all().some((each) => each.is(name)) && {
      message: `No moduleload line names ${module}. Unless it is compiled into slapd, adding its overlay fails.`,
    }
  );
};

const removedMonitor: HazardCheck = (node) =>
  node.kind === 'global' &&
  !!node.origin?.database('monitor') &&
  !node.database('monitor') && {
    message:
      'Once the monitor database is removed, restart slapd before you add, remove or resize a database: until then that crashes it.',
  };

export const MODULE_CHECKS = [
  emptyAutogroup,
  ppolicyDisableWrite,
  repeatedModule,
  dynlistAfterRwm,
  missingModule,
  removedMonitor,
];
