// The values that a running slapd does not remove, or does not put at a position.
import { isDirective, type AttributeName, isAttribute } from '@/lib/config/catalog/names';
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import type { CatalogEntry } from '@/lib/config/catalog/types';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { ConfigNode } from '../../model/tree';
import type { ChangeRefused, ConfigRequest } from '../request';
import type { CheckedAttribute } from './sent-values';
import { positionOf } from './value-lists';

const REMOVED_ONLY_WHOLE: readonly AttributeName[] = [
  'olcSecurity',
  'olcTCPBuffer',
  'olcDbIDAssertAuthzFrom',
  'olcDbIDAssertPassThru',
];

function crashesOnRemoval(
  { release }: ConfigNode,
  entry: CatalogEntry | undefined,
  isAbsent: boolean,
): boolean {
  if (isDirective(entry, 'syncprov-sessionlog'))
    return isAbsent && !hasBehaviour(release, 'removesSessionLogSafely');
  return (
    isDirective(
      entry,
      'attrpair',
      'autogroup-attrset',
      'remoteauth_dn_attribute',
      'remoteauth_domain_attribute',
    ) ||
    (isAbsent &&
      isDirective(
        entry,
        'tcp-buffer',
        'subtree-exclude',
        'subtree-include',
        'filter',
        'unique_base',
        'valsort-attr',
      ))
  );
}

/** Throws what slapd refuses at once, and returns what it refuses only as it carries the change out. */
export function checkRemoval(
  request: ConfigRequest,
  node: ConfigNode,
  sent: CheckedAttribute,
  all: readonly CheckedAttribute[],
): ChangeRefused | undefined {
  const { attribute, name, opening, operation, values } = sent;
  const entry = node.entryOf(attribute);
  const isFull = sent.description.type.singleValue && !!node.get(attribute);
  const isReplace = operation === 'replace' && values.length > 0 && !isFull;
  const advice = isReplace
    ? '`replace:` removes the old values first, even if there are none. Use `add:`.'
    : 'Stop slapd and make the change offline.';
  const refusal = (result: number): ChangeRefused =>
    request.refusal(
      result,
      opening,
      `A running slapd cannot remove values of ${name}. ${advice}`,
      isReplace ? request.rewriting(opening, `add: ${name}`) : undefined,
    );
  if (isDirective(entry, 'moduleload', 'modulepath', 'ditcontentrule', 'pcache')) throw refusal(RESULT.other);
  const leavesSome =
    operation === 'delete' && values.length > 0 && values.length < node.items(attribute).length;
  const isLast = all.at(-1) === sent;
  const isAbsent = !node.get(attribute);
  if (isLast && isAbsent && isReplace && isDirective(entry, 'extra_attrs', 'relay'))
    return refusal(RESULT.other);
  if (isLast && isDirective(entry, 'chain-chaining')) return refusal(RESULT.other);
  if (entry?.liveEdit === 'on-create' || crashesOnRemoval(node, entry, isAbsent))
    request.warn(
      opening,
      `Removing or replacing values of ${name} can crash a running slapd. ${isAbsent ? 'Use `add:`.' : 'Make the change offline, or add the entry anew.'}`,
    );
  if (leavesSome && isLast && isAttribute(attribute, ...REMOVED_ONLY_WHOLE))
    return request.refusal(
      RESULT.operationsError,
      opening,
      `A running slapd cannot delete single values of ${name}. Use \`replace:\` with those that stay.`,
    );
  if (entry?.live !== 'add-only' && !entry?.removedWith) return undefined;
  if (isLast) return refusal(leavesSome ? RESULT.operationsError : RESULT.other);
  // slapd answers with the outcome of the last change alone.
  if (entry.live === 'add-only')
    request.warn(
      opening,
      `slapd stores this change of ${name}, but goes on with the old values until it is restarted.`,
    );
  return undefined;
}

export function checkInsertion(
  request: ConfigRequest,
  node: ConfigNode,
  { attribute, name, values }: CheckedAttribute,
): void {
  const entry = node.entryOf(attribute);
  const onlyAppends =
    isDirective(entry, 'ditcontentrule') ||
    (isDirective(entry, 'authz-regexp', 'authid-rewrite') && !hasBehaviour(node.release, 'insertsMappings'));
  const count = node.items(attribute).length;
  const inserted = values.find(({ index }) => index !== undefined && positionOf(index) < count);
  if (onlyAppends && inserted)
    request.refuse(
      RESULT.other,
      inserted.line,
      `This slapd adds a value of ${name} only at the end. Leave out its \`{${inserted.index}}\`.`,
    );
}
