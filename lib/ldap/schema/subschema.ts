import { parseDefinition, type Definition, type DefinitionKind } from './definition';
import { Schema } from './schema';

/** The definitions that a server publishes, under the names of their attributes. */
export interface Subschema {
  readonly ldapSyntaxes: readonly string[];
  readonly attributeTypes: readonly string[];
  readonly objectClasses: readonly string[];
  readonly dITContentRules: readonly string[];
}

/** LDAP promises no order of values, so each superior is added before what derives from it. */
function addAll(schema: Schema, kind: DefinitionKind, texts: readonly string[]): void {
  const definitions = texts.map((text) => parseDefinition(text, kind));
  const byName = new Map<string | undefined, Definition>();
  for (const definition of definitions)
    for (const token of [definition.oid, ...(definition.fields.get('NAME')?.values ?? [])])
      byName.set(token?.text.toLowerCase(), definition);
  const waiting = new Set(definitions);
  const add = (definition: Definition | undefined): void => {
    if (!definition || !waiting.delete(definition)) return;
    for (const { text } of definition.fields.get('SUP')?.values ?? []) add(byName.get(text.toLowerCase()));
    schema.add(kind, definition, true);
  };
  definitions.forEach(add);
}

/** Adds a server's definitions to `schema`, which keeps those that it has. */
export function schemaFromSubschema(subschema: Subschema, schema = new Schema()): Schema {
  addAll(schema, 'ldapsyntax', subschema.ldapSyntaxes);
  addAll(schema, 'attributetype', subschema.attributeTypes);
  addAll(schema, 'objectclass', subschema.objectClasses);
  addAll(schema, 'ditcontentrule', subschema.dITContentRules);
  return schema;
}
