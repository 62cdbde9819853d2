// Finds the schema definitions that a change removes or tightens although entries may use them.
import type { AttributeName } from '@/lib/config/catalog/names';
import { valueText } from '@/lib/config/meaning/values';
import { escapeFilterValue } from '@/lib/ldap/filter/filter';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { AttributeType } from '@/lib/ldap/schema/types';
import { definitionsOf } from '../model/definitions';
import type { LoadedTree } from '../model/server-config';
import type { ConfigNode } from '../model/tree';

export interface LostDefinition {
  /** The entry of cn=config that holds it. */
  readonly node: ConfigNode;
  readonly attribute: AttributeName;
  /** Finds the entries that use it. */
  readonly filter: string;
  /** What the change does to those entries. */
  readonly warning: string;
}

type Loss = readonly [filter: string, warning: string];

/** The attributes that a changed class no longer allows, and those that it newly requires. */
function stricterRules(name: string, before: Schema, after: Schema): Loss[] {
  const [old, now] = [before.objectClass(name), after.objectClass(name)];
  if (!old || !now) return [];
  const without = (types: readonly AttributeType[], others: readonly AttributeType[]): string[] =>
    types.filter(({ oid }) => !others.some((other) => other.oid === oid)).map((type) => type.name);
  const ofClass = (filter: string): string => `(&(objectClass=${escapeFilterValue(name)})${filter})`;
  const forbidden = without([...old.must, ...old.may], [...now.must, ...now.may]);
  return [
    ...forbidden
      .filter((type) => after.attributeType(type))
      .map((type): Loss => [
        ofClass(`(${type}=*)`),
        `Entries of the class ${name} that hold ${type} can no longer be changed, unless another of their classes allows it.`,
      ]),
    ...without(now.must, old.must).map((type): Loss => [
      ofClass(`(!(${type}=*))`),
      `Entries of the class ${name} that lack ${type} can no longer be changed until they get it.`,
    ]),
  ];
}

/** slapd stores the names of attributes and classes in its entries, and their values in normal form. */
export function lostDefinitions(live: LoadedTree, target: LoadedTree): LostDefinition[] {
  const [before, after] = [live.config.schema, target.config.schema];
  const kept = new Set(target.root.all().flatMap((node) => node.texts('olcObjectClasses')));
  return definitionsOf(live.root, before).flatMap(({ node, attribute, name, item }) => {
    const lost = (filter: string, warning: string): LostDefinition[] => [
      { node, attribute, filter, warning },
    ];
    if (attribute === 'olcObjectClasses' && before.objectClass(name) && !after.objectClass(name))
      return lost(
        `(objectClass=${escapeFilterValue(name)})`,
        `Entries of the class ${name} can no longer be changed once it is gone. Take it off them first.`,
      );
    // A subclass changes with its superior, whose warning covers it.
    if (attribute === 'olcObjectClasses' && !kept.has(valueText(item)))
      return stricterRules(name, before, after).flatMap((loss) => lost(...loss));
    const [old, now] = [before, after].map((schema) => schema.attributeType(name));
    if (attribute !== 'olcAttributeTypes' || !old) return [];
    if (!now)
      return lost(
        `(${name}=*)`,
        `Entries that hold ${name} can no longer be changed once its type is gone, and reading them may fail. Delete it from them first.`,
      );
    const isRedefined = old.syntax.oid !== now.syntax.oid || old.equality?.oid !== now.equality?.oid;
    return isRedefined
      ? lost(
          `(${name}=*)`,
          `Stored values of ${name} keep their old syntax and matching, so searches may miss them until slapcat and slapadd have run.`,
        )
      : [];
  });
}
