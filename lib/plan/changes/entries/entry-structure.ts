// Checks an entry of cn=config against its classes, and says where an attribute belongs.
import { createEntry } from '@/lib/ldap/entry';
import { allowsAttribute, checkEntryStructure } from '@/lib/ldap/entry-schema';
import type { SchemaViolation } from '@/lib/ldap/schema-violation';
import { fromJsonValue } from '@/lib/ldap/json-value';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { AttributeType, ObjectClass } from '@/lib/ldap/schema/types';
import type { Entry } from '@/lib/ldap/entry';
import { BACKENDS, OVERLAYS, classInRelease } from '@/lib/config/catalog/modules';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { ServerEntry } from '../../types';
import type { ConfigNode } from '../../model/tree';
import type { ConfigState } from '../config-state';
import type { ConfigRequest } from '../request';
import { type CheckedAttribute, isClassList } from '../values/sent-values';

function asEntry({ dn, attributes }: ServerEntry, schema: Schema): Entry | undefined {
  const values = Object.entries(attributes).map(([name, all]) => [name, all.map(fromJsonValue)] as const);
  const entry = createEntry(dn, Object.fromEntries(values), schema);
  return entry.ok ? entry.value : undefined;
}

export function violationOf(entry: ServerEntry, schema: Schema): SchemaViolation | undefined {
  const read = asEntry(entry, schema);
  return read && checkEntryStructure(read, schema);
}

function allows(entry: ServerEntry, type: AttributeType, schema: Schema): boolean {
  const read = asEntry(entry, schema);
  return !!read && allowsAttribute(read, type, schema);
}

/** The class that an entry of this name has besides the general one. */
function ownClassOf(node: ConfigNode, schema: Schema): ObjectClass | undefined {
  if (node.is('frontend')) return schema.objectClass('olcFrontendConfig');
  const info = (node.type === 'olcoverlay' ? OVERLAYS : BACKENDS).get(node.name.toLowerCase());
  return schema.objectClass((info && classInRelease(info, node.release)) ?? '');
}

function refuseStray(
  state: ConfigState,
  request: ConfigRequest,
  node: ConfigNode,
  sent: CheckedAttribute,
): never {
  const { schema, root } = state;
  const { type, name } = sent.description;
  const { change, record } = request;
  const refuse = (advice: string, fix?: Parameters<ConfigRequest['refuse']>[3]): never =>
    request.refuse(
      RESULT.objectClassViolation,
      sent.opening,
      `${request.change.dn} cannot hold ${name}. ${advice}`,
      fix,
    );
  const own = ownClassOf(node, schema);
  if (own && [...own.must, ...own.may].includes(type)) {
    if (change.kind !== 'add')
      refuse(
        `It lacks the class ${own.name}, which a running slapd cannot add: the entry must be made anew.`,
      );
    refuse(
      `It needs the class ${own.name}.`,
      request.addingLine(request.lineNamed('objectclass'), `objectClass: ${own.name}`),
    );
  }
  const holders = root.all().filter((each) => each !== node && allows(each.toEntry(), type, schema));
  const withData = holders.filter((each) => each.get('olcSuffix'));
  const likely = withData.length > 0 ? withData : holders;
  const [only] = likely;
  const movesWhole = change.kind === 'modify' && request.attributes.length === 1 && likely.length === 1;
  if (only)
    refuse(
      `It belongs in ${likely
        .slice(0, 4)
        .map(({ dn }) => dn)
        .join(' or ')}.`,
      movesWhole ? request.rewriting(record.dnLine, `dn: ${only.dn}`) : undefined,
    );
  const owner = schema.objectClasses.find(({ must, may }) => must.includes(type) || may.includes(type));
  return refuse(
    owner && /^olc/i.test(owner.name)
      ? `It belongs in an entry of class ${owner.name}, and this server has none.`
      : 'It is no setting of slapd.',
  );
}

/** `entry` is what the request makes of `node`. */
export function refuseStructure(
  state: ConfigState,
  request: ConfigRequest,
  node: ConfigNode,
  entry: ServerEntry,
  { result, message }: SchemaViolation,
  attributes: readonly CheckedAttribute[],
): never {
  const { schema } = state;
  const written = attributes.filter(({ operation, values }) => operation !== 'delete' && values.length > 0);
  const stray = written.find(({ description }) => !allows(entry, description.type, schema));
  if (stray && message.includes(`allows the attribute`)) refuseStray(state, request, node, stray);
  const named = attributes.findLast(({ description }) => message.includes(`\`${description.type.name}\``));
  const line = (named ?? attributes.find(isClassList))?.opening ?? request.record.dnLine;
  return request.refuse(result, line, message);
}
