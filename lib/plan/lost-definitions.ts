// Schema definitions that a change takes away from under the entries that use them.
import { escapeFilterValue } from '@/lib/ldap/filter';
import { definitionsOf } from './definitions';
import type { Loaded } from './server-config';
import type { ConfigNode } from './tree';

export interface LostDefinition {
  /** The entry of cn=config that holds it. */
  readonly node: ConfigNode;
  readonly attribute: string;
  /** Finds the entries that use it. */
  readonly filter: string;
  /** What the change does to those. */
  readonly warning: string;
}

/** slapd stores the names of attributes and classes in its entries, and their values in normal form. */
export function lostDefinitions(live: Loaded, target: Loaded): LostDefinition[] {
  const [before, after] = [live.config.schema, target.config.schema];
  return definitionsOf(live.root, before).flatMap(({ node, attribute, name }) => {
    const lost = (filter: string, warning: string): LostDefinition[] => [
      { node, attribute, filter, warning },
    ];
    if (attribute === 'olcObjectClasses' && before.objectClass(name) && !after.objectClass(name))
      return lost(
        `(objectClass=${escapeFilterValue(name)})`,
        `Entries of the class ${name} can no longer be changed once it is gone. Take it off them first.`,
      );
    const [old, now] = [before, after].map((schema) => schema.attributeType(name));
    if (attribute !== 'olcAttributeTypes' || !old) return [];
    if (!now)
      return lost(
        `(${name}=*)`,
        `Entries that hold ${name} fail with error 80 once its type is gone. Delete it from them first.`,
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
