import type { Schema } from './schema';
import { type AttributeType, type MatchingRule, type ObjectClass, type Syntax, lineageOf } from './types';

/** No real schema is this deep. Without a limit, a very long chain would list each ancestor many times. */
const MAX_ANCESTORS = 32;

export type ElementKind = 'class' | 'attribute' | 'rule' | 'syntax';

/** A titled list of other elements, all of one kind. */
interface Relation {
  readonly title: string;
  readonly kind: ElementKind;
  readonly names: readonly string[];
}

/** A part of a schema with all its cross-references, as plain data. */
export interface OutlineElement {
  readonly kind: ElementKind;
  readonly name: string;
  readonly aliases: readonly string[];
  readonly oid: string;
  readonly description?: string;
  readonly traits: readonly string[];
  readonly relations: readonly Relation[];
}

type Named = { readonly name: string };
type Use = 'must' | 'may';

function byName(a: Named, b: Named): number {
  return a.name.localeCompare(b.name, 'en');
}

function relation(
  title: string,
  kind: ElementKind,
  targets: readonly (Named | undefined)[] = [],
): Relation[] {
  const names = targets.flatMap((target) => target?.name ?? []);
  return names.length === 0 ? [] : [{ title, kind, names }];
}

/** From each target to the elements that name it. */
function invert<From, To>(
  elements: readonly From[],
  targetsOf: (element: From) => readonly (To | undefined)[],
): Map<To, From[]> {
  const users = new Map<To, From[]>();
  for (const element of elements)
    for (const target of new Set(targetsOf(element)))
      if (target && !users.get(target)?.push(element)) users.set(target, [element]);
  return users;
}

function identity({
  name,
  names,
  oid,
  description,
}: AttributeType | ObjectClass): Pick<OutlineElement, 'name' | 'aliases' | 'oid' | 'description'> {
  return { name, aliases: names.slice(1), oid, description };
}

function traitsOf(flags: Readonly<Record<string, boolean>>): string[] {
  return Object.keys(flags).filter((trait) => flags[trait]);
}

/** The syntax as a server publishes it. Internally, `objectClass` has a variant of its own. */
function syntaxOf({ syntax }: AttributeType, schema: Schema): Syntax {
  return schema.syntax(syntax.oid) ?? syntax;
}

/** Nearest first. */
function ancestorsOf(objectClass: ObjectClass): ObjectClass[] {
  return [...lineageOf(objectClass, MAX_ANCESTORS)].slice(1);
}

function supertypesOf({ superior }: AttributeType, remaining = MAX_ANCESTORS): AttributeType[] {
  return superior && remaining > 0 ? [superior, ...supertypesOf(superior, remaining - 1)] : [];
}

/** What is required is not also listed as allowed. */
function attributesOf(objectClass: ObjectClass, use: Use): readonly AttributeType[] {
  return use === 'must'
    ? objectClass.must
    : objectClass.may.filter((type) => !objectClass.must.includes(type));
}

/** Grouped by the class that brings them in. */
function attributeRelations(objectClass: ObjectClass, use: Use, title: string): Relation[] {
  return [objectClass, ...ancestorsOf(objectClass)].flatMap((source) => {
    const own = attributesOf(objectClass, use).filter(
      (type) =>
        source[use].includes(type) && !source.superiors.some((superior) => superior[use].includes(type)),
    );
    return relation(
      source === objectClass ? title : `${title}, from ${source.name}`,
      'attribute',
      own.sort(byName),
    );
  });
}

function outlineClasses(classes: readonly ObjectClass[], schema: Schema): OutlineElement[] {
  const subclasses = invert(classes, ({ superiors }) => superiors);
  return classes.map((objectClass) => {
    const rule = schema.contentRule(objectClass);
    return {
      kind: 'class',
      ...identity(objectClass),
      traits: traitsOf({ [objectClass.kind]: true, obsolete: objectClass.obsolete }),
      relations: [
        ...relation('Inherits from', 'class', ancestorsOf(objectClass)),
        ...relation('Extended by', 'class', subclasses.get(objectClass)),
        ...attributeRelations(objectClass, 'must', 'Requires'),
        ...attributeRelations(objectClass, 'may', 'Allows'),
        ...relation('Its content rule admits', 'class', rule?.auxiliaries),
        ...relation('Its content rule requires', 'attribute', rule?.must),
        ...relation('Its content rule allows', 'attribute', rule?.may),
        ...relation('Its content rule forbids', 'attribute', rule?.not),
      ],
    };
  });
}

function outlineAttributes(
  types: readonly AttributeType[],
  classes: readonly ObjectClass[],
  schema: Schema,
): OutlineElement[] {
  const subtypes = invert(types, ({ superior }) => [superior]);
  const requiredBy = invert(classes, (objectClass) => attributesOf(objectClass, 'must'));
  const allowedBy = invert(classes, (objectClass) => attributesOf(objectClass, 'may'));
  return types.map((type) => ({
    kind: 'attribute',
    ...identity(type),
    traits: traitsOf({
      [type.singleValue ? 'one value' : 'many values']: true,
      operational: type.operational,
      'set by the server': type.noUserModification,
      collective: type.collective,
      ordered: type.ordered,
      obsolete: type.obsolete,
    }),
    relations: [
      ...relation('Inherits from', 'attribute', supertypesOf(type)),
      ...relation('Extended by', 'attribute', subtypes.get(type)),
      ...relation('Syntax', 'syntax', [syntaxOf(type, schema)]),
      ...relation('Equality', 'rule', [type.equality]),
      ...relation('Ordering', 'rule', [type.ordering]),
      ...relation('Substrings', 'rule', [type.substrings]),
      ...relation('Used by, as required', 'class', requiredBy.get(type)),
      ...relation('Used by, as allowed', 'class', allowedBy.get(type)),
    ],
  }));
}

function outlineUsed(
  kind: ElementKind,
  types: readonly AttributeType[],
  partsOf: (type: AttributeType) => (MatchingRule | Syntax | undefined)[],
): OutlineElement[] {
  const users = invert(types, (type) => partsOf(type).map((part) => part?.oid));
  const parts = new Map(types.flatMap(partsOf).flatMap((part) => (part ? [[part.oid, part] as const] : [])));
  return [...parts.values()].sort(byName).map(({ name, oid }) => ({
    kind,
    name,
    oid,
    aliases: [],
    traits: [],
    relations: relation('Used by', 'attribute', users.get(oid)),
  }));
}

/** Every class and attribute, then the matching rules and syntaxes that they use. */
export function outlineSchema(schema: Schema): OutlineElement[] {
  const classes = [...schema.objectClasses].sort(byName);
  const types = [...schema.attributeTypes].sort(byName);
  return [
    ...outlineClasses(classes, schema),
    ...outlineAttributes(types, classes, schema),
    ...outlineUsed('rule', types, ({ equality, ordering, substrings }) => [equality, ordering, substrings]),
    ...outlineUsed('syntax', types, (type) => [syntaxOf(type, schema)]),
  ];
}

export function isNamed({ name, aliases, oid }: OutlineElement, text: string): boolean {
  return [name, ...aliases, oid].some((each) => each.toLowerCase() === text.toLowerCase());
}

/** Exact names first, then names that start with the text, that hold it, and descriptions that do. */
export function searchOutline(elements: readonly OutlineElement[], text: string): OutlineElement[] {
  const wanted = text.trim().toLowerCase();
  const rankOf = (element: OutlineElement): number => {
    const names = [element.name, ...element.aliases, element.oid].map((name) => name.toLowerCase());
    return [
      names.includes(wanted),
      names.some((name) => name.startsWith(wanted)),
      names.some((name) => name.includes(wanted)),
      element.description?.toLowerCase().includes(wanted),
    ].indexOf(true);
  };
  return elements
    .map((element) => ({ element, rank: rankOf(element) }))
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank)
    .map(({ element }) => element);
}
