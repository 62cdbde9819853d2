// A modify of an entry of cn=config.
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { ConfigNode } from '../../model/tree';
import type { ConfigState } from '../config-state';
import { refuseStructure, violationOf } from './entry-structure';
import { checkInsertion, checkRemoval } from '../values/live-limits';
import { warnOfLockOut } from './lock-out-warning';
import type { ConfigRequest } from '../request';
import { type CheckedAttribute, isClassList } from '../values/sent-values';
import { SettingsPass } from '../values/settings';
import { checkTlsChange } from './tls-change';
import { ValueList } from '../values/value-lists';

function requireSameClasses(
  { schema }: ConfigState,
  request: ConfigRequest,
  node: ConfigNode,
  { values, opening, operation }: CheckedAttribute,
): void {
  const [, held = []] = Object.entries(node.fixed).find(([name]) => /^objectClass$/i.test(name)) ?? [];
  const given = values.map(({ value }) => schema.objectClass(String(value)));
  const isSame =
    hasBehaviour(node.release, 'rewritesConfigClasses') &&
    held.length === given.length &&
    held.every((name) => typeof name === 'string' && given.includes(schema.objectClass(name)));
  if (!isSame)
    request.refuse(
      RESULT.unwillingToPerform,
      opening,
      'A running slapd does not change the classes of an entry of cn=config. Delete the entry and add it anew, or make the change offline.',
    );
  if (operation === 'add')
    request.refuse(RESULT.attributeOrValueExists, opening, 'The entry has these classes already.');
  if (operation === 'delete')
    request.refuse(RESULT.objectClassViolation, opening, 'The entry would have no class.');
}

function requireModifiable(
  state: ConfigState,
  request: ConfigRequest,
  node: ConfigNode,
  attributes: readonly CheckedAttribute[],
): void {
  if (node.kind === 'schema' && !node.parent?.parent && hasBehaviour(node.release, 'guardsBuiltInSchema'))
    request.refuse(
      RESULT.unwillingToPerform,
      request.record.dnLine,
      'This entry only shows what is built into slapd. Add a schema entry of your own below it.',
    );
  const naming = attributes.find(({ description }) => description.name.toLowerCase() === node.type);
  if (naming)
    request.refuse(
      RESULT.notAllowedOnRDN,
      naming.opening,
      `${naming.name} names this entry, so it cannot be modified. \`changetype: modrdn\` gives it another number.`,
    );
  for (const sent of attributes.filter(isClassList)) requireSameClasses(state, request, node, sent);
}

function requireSingleValues(
  state: ConfigState,
  request: ConfigRequest,
  node: ConfigNode,
  attributes: readonly CheckedAttribute[],
): void {
  for (const sent of attributes.filter(({ operation }) => operation === 'add')) {
    const [first, second] = node.items(sent.attribute);
    if (!second || !sent.description.type.singleValue) continue;
    if (node.entryOf(sent.attribute)?.live === 'add-only')
      request.refuse(
        RESULT.constraintViolation,
        sent.opening,
        `${sent.name} is set already, and a running slapd cannot change it. A new entry can have another.`,
      );
    request.refuse(
      RESULT.constraintViolation,
      sent.opening,
      `${sent.name} is set already, and takes only one value. Use \`replace:\`.${new ValueList(state, request, node, sent).originOf(first)}`,
      request.rewriting(sent.opening, `replace: ${sent.name}`),
    );
  }
}

function applyAll(
  state: ConfigState,
  request: ConfigRequest,
  node: ConfigNode,
  attributes: readonly CheckedAttribute[],
): void {
  const { schema } = state;
  const earlierViolation = violationOf(node.toEntry(), schema);
  const pass = new SettingsPass(state, request, node);
  for (const sent of attributes) {
    const { operation, values, attribute, opening } = sent;
    // The paths that slapd was started with only inform the reader.
    if (isClassList(sent) || /^olcConfig(File|Dir)$/.test(attribute)) continue;
    if (operation === 'increment') {
      if (sent === attributes[0])
        request.refuse(RESULT.unwillingToPerform, opening, 'cn=config takes no `increment:`.');
      continue;
    }
    const list = new ValueList(state, request, node, sent);
    if (operation !== 'add') {
      const later = checkRemoval(request, node, sent, attributes);
      const isHeld = !!node.get(attribute);
      if (operation === 'delete' || values.length === 0) list.delete();
      else node.set(attribute, []);
      if (later) pass.defer(later);
      if (isHeld) state.reload();
    }
    if (operation === 'delete' || values.length === 0) continue;
    checkInsertion(request, node, sent);
    pass.read(state.readerAt(node), sent);
    list.add();
  }
  requireSingleValues(state, request, node, attributes);
  const entry = node.toEntry();
  const violation = violationOf(entry, schema);
  // The text may lack what the server's entry has, such as a class.
  if (violation && violation.message !== earlierViolation?.message)
    refuseStructure(state, request, node, entry, violation, attributes);
  pass.finish();
  checkTlsChange(state, request, node, attributes);
  warnOfLockOut(request, node, attributes);
}

export function modifyEntry(
  state: ConfigState,
  request: ConfigRequest,
  node: ConfigNode,
  attributes: readonly CheckedAttribute[],
): void {
  requireModifiable(state, request, node, attributes);
  const before = new Map(node.attributes);
  try {
    applyAll(state, request, node, attributes);
  } catch (error) {
    node.attributes = before;
    throw error;
  }
}
