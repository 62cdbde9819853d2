// The addition of an entry to cn=config.
import { BACKENDS, OVERLAYS, moduleOf } from '@/lib/config/catalog/modules';
import { attributeFromInput } from '@/lib/config/catalog/names';
import { toJsonValue } from '@/lib/ldap/json-value';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { AttributeType, ObjectClass } from '@/lib/ldap/schema/types';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { ConfigNode } from '../../model/tree';
import type { ServerEntry } from '../../types';
import type { ConfigState } from '../config-state';
import { refuseStructure, violationOf } from './entry-structure';
import { childNamed, requireEntry } from './find-entry';
import { placeEntry } from './new-entry-place';
import { checkOpening } from './opening';
import { ChangeRefused, type ConfigRequest } from '../request';
import { type CheckedAttribute, type SentValue, isClassList } from '../values/sent-values';
import { SettingsPass } from '../values/settings';
import { assumesCompiledIn, howToLoad } from '../values/unknown-names';
import { newItem, positionOf } from '../values/value-lists';

function asServerEntry(node: ConfigNode, dn: string, attributes: readonly CheckedAttribute[]): ServerEntry {
  const given = attributes.map(
    ({ description, lines }) => [description.name, lines.map(({ value }) => toJsonValue(value))] as const,
  );
  const [type = '', value = ''] = node.rdn.split(/=(.*)/s);
  const entry = Object.fromEntries(given);
  // slapd adds the value of the RDN to an entry that lacks it, and a number counts in only one of the two places.
  const others = type === 'cn' ? (entry[type] ?? []).filter((each) => each !== value) : [];
  entry[type] = [value, ...others];
  return { dn, attributes: entry };
}

function requireOwnName(
  request: ConfigRequest,
  node: ConfigNode,
  attributes: readonly CheckedAttribute[],
): void {
  const [given] =
    attributes.find(({ description }) => description.name.toLowerCase() === node.type)?.values ?? [];
  if (!given || node.type === 'cn') return;
  const isSame =
    node.is(String(given.value).trim().toLowerCase()) &&
    (given.index === undefined || node.number === undefined || given.index === String(node.number));
  if (
    !isSame &&
    String(given.line.value).toLowerCase() !== node.rdn.slice(node.type.length + 1).toLowerCase()
  )
    request.refuse(
      RESULT.namingViolation,
      given.line,
      `This differs from the entry’s DN, which starts with ${node.rdn}.`,
      request.rewriting(given.line, node.rdn.replace('=', ': ')),
    );
}

function withSuperiors(objectClass: ObjectClass): ObjectClass[] {
  return [...objectClass.superiors.flatMap(withSuperiors), objectClass];
}

/** slapd reads the attributes in the order in which their classes list them, whatever the record's order is. */
function inClassOrder(
  attributes: readonly CheckedAttribute[],
  classes: readonly ObjectClass[],
): CheckedAttribute[] {
  const order: AttributeType[] = classes.flatMap(withSuperiors).flatMap(({ must, may }) => [...must, ...may]);
  return attributes.toSorted((a, b) => order.indexOf(a.description.type) - order.indexOf(b.description.type));
}

function inValueOrder(request: ConfigRequest, { values, name }: CheckedAttribute): readonly SentValue[] {
  const odd = values.find(({ index }) => (index === undefined) !== (values[0]?.index === undefined));
  if (odd)
    request.refuse(
      RESULT.invalidAttributeSyntax,
      odd.line,
      `In a new entry, either all values of ${name} begin with {n}, or none does.`,
    );
  return values.toSorted((a, b) => positionOf(a.index ?? '0') - positionOf(b.index ?? '0'));
}

function classesOf(attributes: readonly CheckedAttribute[], schema: Schema): ObjectClass[] {
  return (
    attributes.find(isClassList)?.values.flatMap(({ value }) => schema.objectClass(String(value)) ?? []) ?? []
  );
}

/** Without a class of its own, nothing has yet shown that the overlay's or backend's module is missing. */
function missingModule(state: ConfigState, request: ConfigRequest, node: ConfigNode): string | undefined {
  if (node.kind === 'other' || node.type === 'cn') return undefined;
  const info = (node.kind === 'overlay' ? OVERLAYS : BACKENDS).get(node.name);
  const module = info?.releases.includes(node.release) ? moduleOf(info, node.release) : undefined;
  const { modules } = state.reader;
  if (!module || modules.has(module) || (module === 'dyngroup' && modules.has('dynlist'))) return undefined;
  return assumesCompiledIn(state, request, request.record.dnLine, module) ? undefined : module;
}

function readSettings(
  state: ConfigState,
  request: ConfigRequest,
  node: ConfigNode,
  attributes: readonly CheckedAttribute[],
  position: number,
): void {
  const { dnLine } = request.record;
  const pass = new SettingsPass(state, request, node);
  const module = missingModule(state, request, node);
  if (module)
    pass.defer(
      request.refusal(
        RESULT.other,
        dnLine,
        `The module ${module} is not loaded. ${howToLoad(state, module)}`,
      ),
    );
  const reader = state.readerAt(node.parent ?? node);
  const naming = attributes.find(({ description }) => description.name.toLowerCase() === node.type);
  if (node.type !== 'cn' && node.kind !== 'other') {
    const description = state.schema.builtIn(node.rdn.slice(0, node.type.length));
    const line = naming?.opening ?? { ...dnLine, name: description.name, value: node.name, isBase64: true };
    const opening = { operation: 'add', name: description.name, opening: line, lines: [line] } as const;
    pass.read(reader, {
      ...opening,
      description,
      attribute: attributeFromInput(description.name),
      values: [{ line, value: node.name }],
    });
    // The DN's number places the entry, but only the attribute's places the database itself.
    const isPlaced = !naming || naming.values[0]?.index !== undefined;
    if (node.kind === 'database' && isPlaced) reader.placeDatabase(position - 1);
  }
  for (const sent of attributes.filter((each) => each !== naming && !isClassList(each))) {
    const values = inValueOrder(request, sent);
    pass.read(reader, sent, values);
    node.set(
      sent.attribute,
      values.map((value) => newItem(state, request, value)),
    );
  }
  pass.finish();
}

function refuseTwin(request: ConfigRequest, twin: ConfigNode): never {
  const advice =
    twin.kind === 'schema' ? 'This schema is loaded.' : 'To change it, use `changetype: modify`.';
  return request.refuse(
    RESULT.entryAlreadyExists,
    request.record.dnLine,
    `${twin.dn} exists already. ${advice}`,
  );
}

/** A schema that is added again gets a new number, so it fails only at its first definition. */
function withLoadedSchema(refusal: ChangeRefused, node: ConfigNode): ChangeRefused {
  const { diagnostic } = refusal;
  const loaded = node.parent?.children.find((child) => child.is(node.name.toLowerCase()));
  if (node.kind !== 'schema' || !loaded || diagnostic.code !== 'duplicate-definition') return refusal;
  const message = `This schema is already loaded, as ${loaded.dn}. ${diagnostic.message}`;
  return new ChangeRefused({ ...diagnostic, message });
}

/** `path` holds the RDNs of the new entry from the top down. */
export function addEntry(
  state: ConfigState,
  request: ConfigRequest,
  path: readonly string[],
  attributes: readonly CheckedAttribute[],
): void {
  const { root, schema } = state;
  const node = new ConfigNode(path.at(-1) ?? '', root.release);
  const entry = asServerEntry(node, path.toReversed().join(), attributes);
  requireOwnName(request, node, attributes);
  if (!attributes.some(isClassList))
    request.refuse(
      RESULT.objectClassViolation,
      request.record.dnLine,
      'A new entry needs an objectClass. To change an entry, add `changetype: modify`.',
    );
  const violation = violationOf(entry, schema);
  if (violation) refuseStructure(state, request, node, entry, violation, attributes);
  if (path.length === 1) refuseTwin(request, root);
  const parent = (node.parent = requireEntry(state, request, path.slice(0, -1), node.rdn));
  const twin = childNamed(parent, node.rdn);
  // slapd ignores a write to the entry that shows its own schema.
  if (twin?.kind === 'schema' && parent === root) return;
  if (twin && !['database', 'overlay', 'modules'].includes(twin.kind)) refuseTwin(request, twin);
  const classes = classesOf(attributes, schema);
  node.fixed = { objectClass: entry.attributes.objectClass ?? [] };
  const position = placeEntry(request, node, classes.flatMap(withSuperiors));
  const [type = ''] = node.rdn.split('=');
  node.fixed = { ...node.fixed, [type]: [node.rdn.slice(type.length + 1)] };
  if (position === undefined) {
    for (const sent of attributes.filter((each) => !isClassList(each) && each.description.name !== type))
      node.set(
        sent.attribute,
        sent.values.map((value) => newItem(state, request, value)),
      );
    return parent.insert(node);
  }
  try {
    readSettings(state, request, node, inClassOrder(attributes, classes), position);
  } catch (error) {
    throw error instanceof ChangeRefused ? withLoadedSchema(error, node) : error;
  }
  checkOpening(state, request);
  const earlier = node.kind === 'overlay' && node.siblings().find((each) => each.is(node.name));
  if (earlier)
    request.surprise(
      request.record.dnLine,
      `This database has ${node.name} already, as \`${earlier.rdn}\`. slapd adds a second one, as it does each time that this record is sent.`,
    );
  parent.insert(node, position);
}
