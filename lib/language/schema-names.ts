import { isDirective } from '@/lib/config/catalog/names';
import type { Statement } from '@/lib/config/model/types';
import type { AttributeType, ObjectClass } from '@/lib/ldap/schema/types';
import type { Document } from './analysis';
import { argumentAt } from './argument';
import { nameAt, statementAt } from './cursor';

export function isDefinition({ entry }: Statement): boolean {
  return isDirective(entry, 'attributetype', 'objectclass', 'ditcontentrule');
}

/** The names that a schema definition gives itself, with their offsets in its text. */
export function definedNames(definition: string): { name: string; index: number }[] {
  const clause = /\bNAME\s*('[^']*'|\([^)]*\))/i.exec(definition);
  const names = clause ? [...clause[0].matchAll(/'([^']*)'/g)] : [];
  return names.map((match) => ({ name: match[1] ?? '', index: (clause?.index ?? 0) + match.index + 1 }));
}

/** The attribute or class named at the cursor, but not a path or a value that happens to be spelt like one. */
export function schemaElementAt(document: Document, offset: number): AttributeType | ObjectClass | undefined {
  const statement = statementAt(document, offset);
  if (!statement) return undefined;
  const { schema } = document.config;
  const { name, start, end } = nameAt(document, offset);
  const [type, objectClass] = [schema.attributeType(name), schema.objectClass(name)];
  if (isDefinition(statement)) {
    return name === name.toUpperCase() && name.length > 2 ? undefined : (type ?? objectClass);
  }
  const { before, typed } = argumentAt(statement, start);
  const names = statement.entry?.grammar.expects?.(before, typed).names ?? [];
  const isNamingType = document.file.text[end] === '=' && (typed !== '' || names.includes('dn'));
  if (/objectClass=$/i.test(typed)) return objectClass;
  if (isNamingType) return type;
  if (names.includes('attribute')) return type ?? objectClass;
  return names.includes('class') ? objectClass : undefined;
}
