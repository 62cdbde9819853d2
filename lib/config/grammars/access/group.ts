import { SYNTAX_OIDS } from '@/lib/ldap/matching/syntaxes';
import type { Schema } from '@/lib/ldap/schema/schema';
import { type AttributeType, isSubclass } from '@/lib/ldap/schema/types';
import type { GrammarContext } from '../../grammar';
import type { Word } from '../../syntax/types';
import { opaqueWord, sliceWord } from '../../syntax/word';
import { attribute, objectClass } from '../names';
import type { GroupSelector } from './types';

/** Reads `group[/class[/attribute]]`. */
export function readGroupSelector(word: Word, context: GrammarContext): GroupSelector | undefined {
  const [, head = '', className = '', attributeName = ''] =
    /^([^/]*\/?)([^/]*)\/?(.*)$/s.exec(word.value) ?? [];
  const classEnd = head.length + className.length;
  const groupClass = objectClass(
    className ? sliceWord(word, head.length, classEnd) : opaqueWord('groupOfNames', word.span),
    context,
  );
  const member = attribute(
    attributeName ? sliceWord(word, classEnd + 1) : opaqueWord('member', word.span),
    context,
  );
  return groupClass && member && { objectClass: groupClass, attribute: member };
}

/** Whether the attribute holds DNs, with or without a UID after them. */
export function holdsDns({ syntax }: AttributeType): boolean {
  return syntax.oid === SYNTAX_OIDS.dn || syntax.oid === SYNTAX_OIDS.nameAndUid;
}

/** Whether the attribute holds URLs that describe the members, as `memberURL` does. */
export function holdsUrls(type: AttributeType | undefined): boolean {
  return type !== undefined && (type.name === 'labeledURI' || holdsUrls(type.superior));
}

/** Why an access rule cannot use this kind of group, if it cannot. */
export function groupProblem(
  { objectClass: groupClass, attribute: { type } }: GroupSelector,
  schema: Schema,
): string | undefined {
  const unsuitable = ['referral', 'alias'].find((name) => {
    const special = schema.objectClass(name);
    return special && isSubclass(groupClass, special);
  });
  if (unsuitable) return `An entry of class ${unsuitable} cannot be a group.`;
  if (!holdsDns(type) && !holdsUrls(type)) return `${type.name} holds neither DNs nor member URLs.`;
  const isListed = groupClass.kind !== 'abstract' && [...groupClass.must, ...groupClass.may].includes(type);
  if (isListed || type.operational || groupClass.name === 'extensibleObject') return undefined;
  return `The class ${groupClass.name} does not allow ${type.name}. Name both: group/CLASS/ATTRIBUTE.`;
}
