// Turns wanted values into changes that the schema would take.
import { valueAt } from '@/lib/base/memo';
import { formatRdn } from '@/lib/ldap/dn/dn';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { type Entry, findAttribute, objectClassesOf } from '@/lib/ldap/entry';
import { isAllowedBy } from '@/lib/ldap/entry-schema';
import type { Change, Modification } from '@/lib/ldap/ldif/change';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { Value } from '@/lib/ldap/value';
import { tryNormalizeDn } from '@/lib/simulator/identity/map';
import { MEMBER_ATTRIBUTES } from '../trusts/levers';
import type { Plan, Situation } from '../search/situation';
import { type Actor, effectiveDn } from '../search/steps';

export interface Edit {
  readonly dn: NormalDn;
  readonly attribute: AttributeDescription;
  readonly operation: 'add' | 'delete';
  /** Left out, any value is added, or all are deleted. */
  readonly value?: Value;
}

/** Nobody writes memberOf: one changes the group. */
function throughGroup({ dataset, index: { server } }: Situation, edit: Edit): Edit {
  if (edit.attribute.name !== 'memberOf' || edit.value === undefined) return edit;
  const group = dataset.get(tryNormalizeDn(server, String(edit.value)) ?? edit.dn);
  const attribute = group?.attributes.find(({ description }) => MEMBER_ATTRIBUTES.includes(description.name));
  if (!group || !attribute) return edit;
  return {
    ...edit,
    dn: group.normalDn,
    attribute: attribute.description,
    value: dataset.get(edit.dn)?.dn ?? edit.dn,
  };
}

function modifyOf(situation: Situation, entry: Entry, edits: readonly Edit[], replaces: boolean): Change {
  const { schema } = situation.index.server;
  const modifications = edits.map(({ attribute: { name, type }, operation, value }): Modification => {
    const other = situation.madeUpValueOf(type, entry.dn);
    if (replaces && name !== 'objectClass')
      return { operation: 'replace', attribute: name, values: [(operation === 'add' && value) || other] };
    return {
      operation,
      attribute: name,
      values: value !== undefined ? [value] : operation === 'add' ? [other] : [],
    };
  });
  const added = edits.filter(({ operation }) => operation === 'add');
  const newClasses = added.flatMap(({ attribute, value }) =>
    attribute.name === 'objectClass' ? (schema.objectClass(String(value)) ?? []) : [],
  );
  for (const type of newClasses.flatMap(({ must }) => must)) {
    const isGiven = [
      ...entry.attributes.map(({ description }) => description),
      ...added.map(({ attribute }) => attribute),
    ];
    if (!isGiven.some((each) => each.type === type))
      modifications.push({
        operation: 'add',
        attribute: type.name,
        values: [situation.madeUpValueOf(type, entry.dn)],
      });
  }
  const classes = [...objectClassesOf(entry, schema), ...newClasses];
  if (
    added.some(({ attribute }) => !findAttribute(entry, attribute) && !isAllowedBy(classes, attribute.type))
  )
    modifications.unshift({ operation: 'add', attribute: 'objectClass', values: ['extensibleObject'] });
  return { kind: 'modify', dn: entry.dn, modifications };
}

/** The edits as changes: one modify for each entry. Undefined if an entry is missing. */
export function changesFor(
  situation: Situation,
  edits: readonly Edit[],
  replaces = false,
): Change[] | undefined {
  const byEntry = new Map<Entry | undefined, Edit[]>();
  for (const edit of edits.map((each) => throughGroup(situation, each))) {
    if (edit.attribute.type.noUserModification) return undefined;
    valueAt(byEntry, situation.dataset.get(edit.dn), () => []).push(edit);
  }
  if (byEntry.size === 0 || byEntry.has(undefined)) return undefined;
  return [...byEntry].flatMap(([entry, own]) => (entry ? modifyOf(situation, entry, own, replaces) : []));
}

/** The ways to send the edits, the gentlest first. */
export function* plansFor(situation: Situation, edits: readonly Edit[], actor: Actor): Generator<Plan> {
  for (const replaces of [false, true]) {
    const changes = changesFor(situation, edits, replaces);
    if (changes) yield { changes, actor };
  }
  // A rename adds the values of the new RDN, and needs no access to their attributes.
  const [only, ...more] = edits;
  if (
    only?.operation === 'add' &&
    only.value !== undefined &&
    more.length === 0 &&
    only.dn === effectiveDn(actor)
  ) {
    const newRdn = formatRdn([{ type: only.attribute.name, value: only.value }]);
    yield {
      changes: [{ kind: 'modrdn', dn: situation.nameOf(only.dn), newRdn, deleteOldRdn: false }],
      actor,
    };
  }
}
