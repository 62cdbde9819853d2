// Changes to where and how a database keeps its entries.
import { listed } from '@/lib/base/sentence';
import { superiorOf } from '../../model/glue';
import type { ConfigNode } from '../../model/tree';
import { describeNode, settingName } from '../../render/wording';
import { isBeingDisabled } from '../../steps/stages';
import { reopeningSetting } from '../../steps/value-changes';
import { type HazardCheck, OFFLINE, isChanged, sentenceSubject } from './check';

/** A process has 2^47 bytes of addresses in all. */
const LARGEST_MAP = 2 ** 46;

function folderOf(node: ConfigNode): string | undefined {
  return node.texts('olcDbDirectory')[0]?.replaceAll('"', '').replace(/\/+$/, '');
}

const mapSize: HazardCheck = (node, { session, isRestore }) => {
  const unset = node.entryOf('olcDbMaxSize')?.default;
  const [size, old] = [node, node.origin].map((each) =>
    Number(each && (each.texts('olcDbMaxSize')[0] ?? unset)),
  );
  if (size === undefined || !isChanged(node, 'olcDbMaxSize')) return false;
  if (size > LARGEST_MAP)
    return {
      kind: 'kills-server',
      message: `${sentenceSubject(node)} has a maxsize that cannot be mapped into memory, and slapd would stop.`,
    };
  const used = node.origin && session?.usedBytes?.[node.origin.texts('olcSuffix')[0] ?? ''];
  if (used !== undefined && size <= used && !isRestore)
    return {
      kind: 'invalid',
      message: `${sentenceSubject(node)} holds ${used} bytes, so with a maxsize of ${size} every write would fail.`,
    };
  const mayBeFull = used === undefined ? size < Number(old) && !isRestore : size <= used;
  return (
    mayBeFull && {
      message: `If ${describeNode(node)} holds more than its new maxsize of ${size} bytes, every write will fail.`,
      marks: { node, attribute: 'olcDbMaxSize' },
    }
  );
};

const sharedFolder: HazardCheck = (node) =>
  isChanged(node, 'olcDbDirectory') &&
  folderOf(node) !== undefined &&
  node.siblings().some((other) => other !== node && folderOf(other) === folderOf(node)) && {
    kind: 'kills-server',
    message: `${sentenceSubject(node)} would share its folder with another database, which ruins both.`,
  };

/** glue, lastbind and autogroup can crash slapd when their database is closed and reopened. */
const reopening: HazardCheck = (node) => {
  const { origin } = node;
  const name = origin && (isBeingDisabled(origin, node) ? 'olcDisabled' : reopeningSetting(origin, node));
  if (!origin || !name) return false;
  const isGlued =
    origin.children.some((child) => child.is('glue')) ||
    origin.siblings().some((each) => superiorOf(each) === origin);
  const crashingOverlay = node.children.find(
    (child) => child.origin && (child.is('lastbind') || child.is('autogroup')),
  );
  const cause = isGlued ? 'subordinates' : crashingOverlay && `the ${crashingOverlay.name} overlay`;
  return (
    !!cause && {
      kind: 'kills-server',
      message: `A change of ${settingName(node, name)} reopens ${describeNode(node)}, which can crash slapd since it has ${cause}. ${OFFLINE}.`,
    }
  );
};

const changedIndexHash: HazardCheck = (node, { isRestore }) => {
  const isWide = (each: ConfigNode | undefined): boolean => each?.texts('olcIndexHash64')[0] === 'TRUE';
  return (
    !isRestore &&
    isWide(node) !== isWide(node.origin) &&
    node.children.some((child) => child.origin?.get('olcDbIndex')) && {
      kind: 'not-live',
      message: `After a change of index_hash64, indexed searches find nothing. ${OFFLINE}, and then run slapindex.`,
    }
  );
};

const movedData: HazardCheck = (node) => {
  if (!node.origin || !node.get('olcDbDirectory')) return false;
  if (folderOf(node) !== folderOf(node.origin))
    return {
      message: `${sentenceSubject(node)} will serve what its new folder holds, which may be nothing. Its entries stay in ${folderOf(node.origin)}.`,
      marks: { node, attribute: 'olcDbDirectory' },
    };
  return (
    isChanged(node, 'olcSuffix') && {
      message: `The entries of ${describeNode(node.origin)} are not renamed, so neither suffix will find them.`,
      marks: { node, attribute: 'olcSuffix' },
    }
  );
};

const removedDatabases: HazardCheck = (node) => {
  const lost = (node.origin?.childrenOf('database') ?? []).filter(
    (each) => folderOf(each) !== undefined && !node.children.some(({ origin }) => origin === each),
  );
  return (
    lost.length > 0 && {
      message: `Clients will no longer find the entries of ${listed(lost.map(describeNode))}.`,
    }
  );
};

export const STORAGE_CHECKS = [
  removedDatabases,
  mapSize,
  sharedFolder,
  reopening,
  changedIndexHash,
  movedData,
];
