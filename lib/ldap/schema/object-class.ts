import type { Token } from './definition';
import { createInterner } from './intern';
import type { Resolver } from './resolver';
import type { AttributeType, ClassKind, ContentRule, ObjectClass } from './types';

const KINDS: readonly ClassKind[] = ['abstract', 'structural', 'auxiliary'];
/** slapd's own classes that no content rule may name. */
const RESERVED_CLASSES = [
  'alias',
  'referral',
  'OpenLDAProotDSE',
  'subentry',
  'subschema',
  'glue',
  'syncConsumerSubentry',
  'syncProviderSubentry',
];

const internClass = createInterner<ObjectClass>();
const internRule = createInterner<ContentRule>();

function keyOf(resolver: Resolver, oid: string, ...references: (readonly { id: number }[])[]): string {
  return [oid, ...references.map((list) => list.map(({ id }) => id).join()), resolver.definition.text].join(
    '\n',
  );
}

function resolveKind(resolver: Resolver): ClassKind {
  const [kind = 'structural', second] = KINDS.filter((name) => resolver.has(name.toUpperCase()));
  if (second) {
    resolver.refuse(
      resolver.keyword(second.toUpperCase()),
      `A class cannot be both ${kind} and ${second}.`,
      'malformed',
    );
  }
  return kind;
}

function resolveSuperiors(resolver: Resolver, kind: ClassKind): ObjectClass[] {
  const top = resolver.schema.objectClass('top');
  if (resolver.values('SUP').length === 0) return kind === 'structural' && top ? [top] : [];
  return resolver.classes('SUP', (superior, token) => {
    if (superior.kind !== kind && superior.kind !== 'abstract') {
      resolver.refuse(
        token,
        `This class is ${kind}, so it cannot inherit from the ${superior.kind} \`${superior.name}\`.`,
      );
    } else if (superior.obsolete && !resolver.has('OBSOLETE')) {
      resolver.refuse(token, `\`${superior.name}\` is obsolete, so its subclasses must be OBSOLETE too.`);
    } else if (!resolver.isSystem && [...superior.must, ...superior.may].some((type) => type.operational)) {
      resolver.refuse(token, `\`${superior.name}\` has operational attributes, so only slapd may extend it.`);
    }
  });
}

export function resolveObjectClass(resolver: Resolver): ObjectClass {
  const identity = resolver.identity();
  const kind = resolveKind(resolver);
  const superiors = resolveSuperiors(resolver, kind);
  const ownMust = resolver.attributes('MUST');
  const ownMay = resolver.attributes('MAY');
  return internClass(keyOf(resolver, identity.oid, superiors, ownMust, ownMay), (id) => {
    const must = new Set([...superiors.flatMap((superior) => superior.must), ...ownMust]);
    const may = new Set([...superiors.flatMap((superior) => superior.may), ...ownMay]);
    return {
      id,
      ...identity,
      kind,
      superiors,
      must: [...must],
      may: [...may].filter((type) => !must.has(type)),
    };
  });
}

function checkRuleClass(resolver: Resolver, objectClass: ObjectClass, kind: ClassKind, token: Token): void {
  if (objectClass.kind !== kind)
    resolver.refuse(token, `\`${objectClass.name}\` is ${objectClass.kind}, not ${kind}.`);
  else if (RESERVED_CLASSES.includes(objectClass.name)) {
    resolver.refuse(token, `\`${objectClass.name}\` is slapd's own, and no content rule may name it.`);
  }
}

export function resolveContentRule(resolver: Resolver): ContentRule {
  const identity = resolver.identity();
  const token = resolver.definition.oid;
  const governed = token && resolver.require(resolver.schema.objectClass(identity.oid), 'class', token);
  if (governed) checkRuleClass(resolver, governed, 'structural', token);
  if (resolver.has('AUX') && resolver.values('AUX').length === 0)
    resolver.refuse(resolver.keyword('AUX'), 'AUX needs at least one class.', 'malformed');
  const auxiliaries = resolver.classes('AUX', (auxiliary, at) =>
    checkRuleClass(resolver, auxiliary, 'auxiliary', at),
  );

  const listed = new Set<AttributeType>();
  const listOnce = (type: AttributeType, at: Token): void => {
    if (listed.has(type)) resolver.refuse(at, `\`${type.name}\` stands twice in this content rule.`);
    listed.add(type);
  };
  const must = resolver.attributes('MUST', listOnce);
  const may = resolver.attributes('MAY', listOnce);
  const not = resolver.attributes('NOT', listOnce);
  const key = keyOf(resolver, identity.oid, auxiliaries, must, may, not);
  return internRule(key, (id) => ({ id, ...identity, auxiliaries, must, may, not }));
}
