import { isReadOnlyReplica, isReplica } from '../../model/replication';
import { type HazardCheck, sentenceSubject } from './check';

const becomesReplica: HazardCheck = (node) =>
  !!node.origin &&
  !node.origin.get('olcSyncrepl') &&
  !!node.get('olcSyncrepl') &&
  isReadOnlyReplica(node) && {
    message: `${sentenceSubject(node)} becomes a replica: it refuses writes, and takes over its provider’s entries in place of its own.`,
    marks: { node, attribute: 'olcSyncrepl' },
  };

const staleCopy: HazardCheck = (node, { isRestore }) => {
  const lost = (node.origin?.items('olcSyncrepl').length ?? 0) - node.items('olcSyncrepl').length;
  if (lost <= 0 || isRestore) return false;
  const fate = isReplica(node)
    ? 'no longer follows one of its providers, and may miss the changes made there'
    : 'no longer follows its provider. It goes on serving a copy that grows stale, and takes writes that no other server gets';
  return { message: `${sentenceSubject(node)} ${fate}.`, marks: { node, attribute: 'olcSyncrepl' } };
};

const sharedConfig: HazardCheck = (node) =>
  node.is('config') &&
  !!node.origin?.children.some((child) => child.is('syncprov')) && {
    message:
      'This server provides its cn=config to others, so they take the change too. Only this one is checked.',
  };

export const REPLICATION_CHECKS = [becomesReplica, staleCopy, sharedConfig];
