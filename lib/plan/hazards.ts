// What a running slapd accepts, and then dies of or serves wrongly.
import { OVERLAYS } from '@/lib/config/catalog/modules';
import { capitalized } from '@/lib/policy/access/describe';
import { isSchemaAttribute } from './definitions';
import { isAddOnly } from './flags';
import { superiorOf } from './glue';
import { wordsOf } from './meaning/items';
import { attributeNames } from './pairing';
import { isReadOnlyReplica, isReplica } from './replication';
import type { Loaded } from './server-config';
import { isBeingDisabled } from './stages';
import { loadedModules } from './target-schema';
import { hasCertificates, keepsTlsOn } from './tls';
import { type ConfigNode, sameItems } from './tree';
import type { Refusal, Session } from './types';
import { reopeningSetting } from './value-changes';
import { placeOf, settingName } from './wording';

/** A process has 2^47 bytes of addresses in all. */
const LARGEST_MAP = 2 ** 46;
const OFFLINE = 'Stop slapd and make this change offline';

/** Without a kind, it is a warning. */
export interface Hazard {
  readonly kind?: Refusal['kind'];
  readonly message: string;
  /** The setting whose step is marked as harmful. */
  readonly marks?: { readonly node: ConfigNode; readonly attribute: string };
}

interface Surroundings {
  readonly live: Loaded;
  readonly session: Session | undefined;
  /** The server has had these values before, so its data fits them. */
  readonly isRestore: boolean;
}

/** `node` is an entry of the target. */
type Check = (node: ConfigNode, surroundings: Surroundings) => Hazard | false;

function isChanged(node: ConfigNode, attribute: string): boolean {
  return !sameItems(node.origin?.items(attribute), node.items(attribute));
}

function subject(node: ConfigNode): string {
  return capitalized(placeOf(node));
}

function folderOf(node: ConfigNode): string | undefined {
  return node.texts('olcDbDirectory')[0]?.replaceAll('"', '').replace(/\/+$/, '');
}

const mapSize: Check = (node, { session, isRestore }) => {
  const unset = node.entryOf('olcDbMaxSize')?.default;
  const [size, old] = [node, node.origin].map((each) =>
    Number(each && (each.texts('olcDbMaxSize')[0] ?? unset)),
  );
  if (size === undefined || !isChanged(node, 'olcDbMaxSize')) return false;
  if (size > LARGEST_MAP)
    return {
      kind: 'kills-server',
      message: `${subject(node)} has a maxsize that cannot be mapped into memory, and slapd would stop.`,
    };
  const used = node.origin && session?.usedBytes?.[node.origin.texts('olcSuffix')[0] ?? ''];
  if (used !== undefined && size <= used && !isRestore)
    return {
      kind: 'invalid',
      message: `${subject(node)} holds ${used} bytes, so with a maxsize of ${size} every write would fail.`,
    };
  const mayBeFull = used === undefined ? size < Number(old) && !isRestore : size <= used;
  return (
    mayBeFull && {
      message: `If ${placeOf(node)} holds more than its new maxsize of ${size} bytes, every write will fail.`,
      marks: { node, attribute: 'olcDbMaxSize' },
    }
  );
};

const sharedFolder: Check = (node) =>
  isChanged(node, 'olcDbDirectory') &&
  folderOf(node) !== undefined &&
  node.siblings().some((other) => other !== node && folderOf(other) === folderOf(node)) && {
    kind: 'kills-server',
    message: `${subject(node)} would share its folder with another database, which ruins both.`,
  };

/** glue, lastbind and autogroup do not survive that their database is closed and opened again. */
const reopening: Check = (node) => {
  const { origin } = node;
  const name = origin && (isBeingDisabled(origin, node) ? 'olcDisabled' : reopeningSetting(origin, node));
  if (!origin || !name) return false;
  const isGlued =
    origin.children.some((child) => child.is('glue')) ||
    origin.siblings().some((each) => superiorOf(each) === origin);
  const frail = node.children.find(
    (child) => child.origin && (child.is('lastbind') || child.is('autogroup')),
  );
  const cause = isGlued ? 'subordinates' : frail && `the ${frail.name} overlay`;
  return (
    !!cause && {
      kind: 'kills-server',
      message: `A change of ${settingName(node, name)} reopens ${placeOf(node)}, which can crash slapd since it has ${cause}. ${OFFLINE}.`,
    }
  );
};

const emptyAutogroup: Check = (node) =>
  node.is('autogroup') &&
  !node.get('olcAutoGroupAttrSet') &&
  (!node.origin || isChanged(node, 'olcAutoGroupAttrSet')) && {
    kind: 'kills-server',
    message: `${subject(node)} needs an autogroup-attrset line, or slapd crashes at the next write.`,
  };

const hashWidth: Check = (node, { isRestore }) => {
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

const movedData: Check = (node) => {
  if (!node.origin || !node.get('olcDbDirectory')) return false;
  if (folderOf(node) !== folderOf(node.origin))
    return {
      message: `${subject(node)} will serve what its new folder holds, which may be nothing. Its entries stay in ${folderOf(node.origin)}.`,
      marks: { node, attribute: 'olcDbDirectory' },
    };
  return (
    isChanged(node, 'olcSuffix') && {
      message: `The entries of ${placeOf(node.origin)} are not renamed, so neither suffix will find them.`,
      marks: { node, attribute: 'olcSuffix' },
    }
  );
};

const becomesReplica: Check = (node) =>
  !!node.origin &&
  !node.origin.get('olcSyncrepl') &&
  !!node.get('olcSyncrepl') &&
  isReadOnlyReplica(node) && {
    message: `${subject(node)} becomes a replica: it refuses writes, and takes over its provider’s entries in place of its own.`,
    marks: { node, attribute: 'olcSyncrepl' },
  };

const staleCopy: Check = (node, { isRestore }) => {
  const lost = (node.origin?.items('olcSyncrepl').length ?? 0) - node.items('olcSyncrepl').length;
  if (lost <= 0 || isRestore) return false;
  const fate = isReplica(node)
    ? 'no longer follows one of its providers, and may miss the changes made there'
    : 'no longer follows its provider. It goes on serving a copy that grows stale, and takes writes that no other server gets';
  return { message: `${subject(node)} ${fate}.`, marks: { node, attribute: 'olcSyncrepl' } };
};

/** slapd takes any path while it runs, and first opens it as it starts. */
function unseenFolder(attribute: string): Check {
  const foldersOf = (node: ConfigNode | undefined, name: string): string[] =>
    node?.items(name).map((item) => (wordsOf(item)[0] ?? '').replace(/[^/]*$/, '')) ?? [];
  return (node, { isRestore }) => {
    const [folder] = foldersOf(node, attribute);
    const inUse = ['olcPidFile', 'olcArgsFile'].flatMap((name) => foldersOf(node.origin, name));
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

const fixedDefinition: Check = (node) => {
  const name = attributeNames(node.origin ?? node).find((each) => {
    const present = node.origin?.items(each) ?? [];
    const isKept = sameItems(present, node.items(each).slice(0, present.length));
    return isSchemaAttribute(each) && isAddOnly(node, each) && !isKept;
  });
  const where = node.kind === 'global' ? 'that stands in the entry cn=config itself' : `of ${placeOf(node)}`;
  return (
    !!name && {
      kind: 'kills-server',
      message: `slapd crashes when it changes or removes an existing ${settingName(node, name)} ${where}. ${OFFLINE}.`,
    }
  );
};

const sharedConfig: Check = (node) =>
  node.is('config') &&
  !!node.origin?.children.some((child) => child.is('syncprov')) && {
    message:
      'This server provides its cn=config to others, so they take the change too. Only this one is checked.',
  };

const missingModule: Check = (node, { live }) => {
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

const lostMonitor: Check = (node) =>
  node.kind === 'global' &&
  !!node.origin?.database('monitor') &&
  !node.database('monitor') && {
    message:
      'Once the monitor database is removed, restart slapd before you add, remove or resize a database: until then that crashes it.',
  };

const tlsWithoutCertificates: Check = (node) =>
  node.kind === 'global' &&
  !hasCertificates(node) &&
  attributeNames(node, node.origin ?? node).some(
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

const tlsForGood: Check = (node) =>
  node.kind === 'global' &&
  !!node.origin &&
  keepsTlsOn(node.origin) &&
  hasCertificates(node) && {
    message: `A running OpenLDAP ${node.release} cannot switch TLS off again, so no revert or rollback takes this back. That needs slapd stopped, and its configuration changed offline.`,
  };

const CHECKS = [
  tlsWithoutCertificates,
  tlsForGood,
  fixedDefinition,
  unseenFolder('olcPidFile'),
  unseenFolder('olcArgsFile'),
  staleCopy,
  mapSize,
  sharedFolder,
  reopening,
  emptyAutogroup,
  hashWidth,
  movedData,
  becomesReplica,
  sharedConfig,
  missingModule,
  lostMonitor,
];

export function hazardsOf(target: ConfigNode, surroundings: Surroundings): Hazard[] {
  return target.all().flatMap((node) => CHECKS.flatMap((check) => check(node, surroundings) || []));
}
