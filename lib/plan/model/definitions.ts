// Compares schema definitions, regardless of which entry of cn=config holds them.
import { type AttributeName, isAttribute } from '@/lib/config/catalog/names';
import { type ConfigValue, valueText } from '@/lib/config/meaning/values';
import { BUILTIN_SCHEMA_NAMES } from '@/lib/ldap/schema/builtin';
import { type DefinitionKind, parseDefinition } from '@/lib/ldap/schema/definition';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { ConfigNode } from './tree';

/** Each attribute with the kind of definition that it holds. An OID macro is no definition. */
const KINDS = new Map<AttributeName, DefinitionKind | undefined>([
  ['olcObjectIdentifier', undefined],
  ['olcLdapSyntaxes', 'ldapsyntax'],
  ['olcAttributeTypes', 'attributetype'],
  ['olcObjectClasses', 'objectclass'],
  ['olcDitContentRules', 'ditcontentrule'],
]);

export const SCHEMA_ATTRIBUTES = [...KINDS.keys()];

export interface SchemaDefinition {
  readonly node: ConfigNode;
  readonly attribute: AttributeName;
  readonly item: ConfigValue;
  readonly name: string;
  /** Its OID and its name: sharing either makes two definitions the same one. */
  readonly keys: readonly string[];
  readonly meaning: string;
  readonly description: string;
}

export function isSchemaAttribute(name: string): boolean {
  return isAttribute(name, ...SCHEMA_ATTRIBUTES);
}

/** Whether an entry is one of the schemas that OpenLDAP ships. */
export function isStandardSchema({ kind, name }: ConfigNode): boolean {
  return kind === 'schema' && BUILTIN_SCHEMA_NAMES.includes(name.toLowerCase());
}

function fieldMeaning(
  keyword: string,
  values: readonly string[],
  kind: DefinitionKind,
  schema: Schema,
): string[] {
  if (keyword === 'SYNTAX')
    return values.map((text) => text.replace(/^[^{]+/, (oid) => schema.expandOid(oid) ?? oid));
  if (keyword.startsWith('X-')) return [...values];
  const namesClasses = keyword === 'AUX' || (keyword === 'SUP' && kind === 'objectclass');
  const oidOf = (name: string): string | undefined =>
    (namesClasses ? schema.objectClass(name) : (schema.attributeType(name) ?? schema.matchingRule(name)))
      ?.oid;
  const names = values.map((name) => (keyword === 'NAME' ? undefined : oidOf(name)) ?? name.toLowerCase());
  return keyword === 'NAME' ? names : names.sort();
}

function read(
  text: string,
  kind: DefinitionKind | undefined,
  schema: Schema,
): Omit<SchemaDefinition, 'node' | 'attribute' | 'item'> {
  if (!kind) {
    const [name = '', oid = ''] = text.replaceAll('"', '').trim().split(/\s+/);
    return { name, keys: [name.toLowerCase()], meaning: schema.expandOid(oid) ?? oid, description: '' };
  }
  const definition = parseDefinition(text, kind);
  const fields = new Map(
    [...definition.fields].map(([key, { values }]) => [key, values.map((each) => each.text)]),
  );
  // slapd takes a name for a syntax, and forgets it.
  if (kind === 'ldapsyntax') fields.delete('NAME');
  const oid = schema.expandOid(definition.oid?.text ?? '') ?? definition.oid?.text ?? text;
  const description = fields.get('DESC')?.join().replace(/\s+/g, ' ') ?? '';
  const fieldMeanings = [...fields]
    .filter(
      ([key, [first]]) =>
        !/^(DESC|STRUCTURAL)$/.test(key) && !(key === 'USAGE' && /^userApp/i.test(first ?? '')),
    )
    .map(([key, values]) => [key, ...fieldMeaning(key, values, kind, schema)].join(' '));
  const name = fields.get('NAME')?.[0] ?? oid;
  return {
    name,
    keys: [oid, name.toLowerCase()],
    meaning: [oid, ...fieldMeanings.sort()].join('\n'),
    description,
  };
}

/** All definitions of a tree, in the order in which slapd reads them. */
export function definitionsOf(root: ConfigNode, schema: Schema): SchemaDefinition[] {
  return root
    .all()
    .filter(({ kind }) => kind === 'global' || kind === 'schema')
    .flatMap((node) =>
      [...KINDS].flatMap(([attribute, kind]) =>
        node.items(attribute).map((item) => {
          const { keys, ...rest } = read(valueText(item), kind, schema);
          return { node, attribute, item, ...rest, keys: keys.map((key) => `${attribute} ${key}`) };
        }),
      ),
    );
}

/** For each of `wanted`, the same definition among `present`. */
export function pairDefinitions(
  present: readonly SchemaDefinition[],
  wanted: readonly SchemaDefinition[],
): Map<SchemaDefinition, SchemaDefinition> {
  const byKey = new Map(
    present.flatMap((definition) => definition.keys.map((key) => [key, definition] as const)),
  );
  const pairs = new Map<SchemaDefinition, SchemaDefinition>();
  const taken = new Set<SchemaDefinition>();
  for (const at of [0, 1]) {
    for (const definition of wanted) {
      const match = byKey.get(definition.keys[at] ?? '');
      if (!match || taken.has(match) || pairs.has(definition)) continue;
      pairs.set(definition, match);
      taken.add(match);
    }
  }
  return pairs;
}

/** DESC is ignored for shipped schemas: it differs between their .schema and .ldif files, and our tables have none. */
export function definesTheSame(a: SchemaDefinition, b: SchemaDefinition): boolean {
  const ignoresDescription = isStandardSchema(a.node) || isStandardSchema(b.node);
  return a.meaning === b.meaning && (ignoresDescription || a.description === b.description);
}

function oidAndName(item: ConfigValue): string[] {
  const match = /^\s*\(\s*(\S+)(?:\s+NAME[\s(]+'([^']+)')?/i.exec(valueText(item).toLowerCase());
  return [valueText(item), ...(match?.slice(1).filter(Boolean) ?? [])];
}

/** `wanted`, plus the definitions of `present` that it drops, at their old positions. */
export function withDroppedDefinitions(
  present: readonly ConfigValue[],
  wanted: readonly ConfigValue[],
): ConfigValue[] {
  const items = [...wanted];
  const taken = new Set(wanted.flatMap(oidAndName));
  for (const [at, item] of present.entries())
    if (!oidAndName(item).some((key) => taken.has(key))) items.splice(at, 0, item);
  return items;
}
