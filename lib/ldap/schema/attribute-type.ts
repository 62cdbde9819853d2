import {
  ATTRIBUTE_NAME_MATCH,
  CASE_IGNORE_MATCH,
  CASE_IGNORE_SUBSTRINGS_MATCH,
  OBJECT_CLASS_MATCH,
  servesSyntax,
} from '../matching/rules';
import { ATTRIBUTE_NAME_SYNTAX, OBJECT_CLASS_SYNTAX, OCTET_STRING, specializes } from '../matching/syntaxes';
import { createInterner } from './intern';
import type { Resolver } from './resolver';
import type { AttributeType, MatchingRule, Syntax } from './types';

const USER_USAGE = 'userApplications';
const USAGES = [USER_USAGE, 'directoryOperation', 'distributedOperation', 'dSAOperation'];
/** objectClass, structuralObjectClass and pwdAttribute take names, though their syntax allows only OIDs. */
const NAME_VALUED = new Map<string, { syntax: Syntax; equality: MatchingRule }>([
  ['2.5.4.0', { syntax: OBJECT_CLASS_SYNTAX, equality: OBJECT_CLASS_MATCH }],
  ['2.5.21.9', { syntax: OBJECT_CLASS_SYNTAX, equality: OBJECT_CLASS_MATCH }],
  ['1.3.6.1.4.1.42.2.27.8.1.1', { syntax: ATTRIBUTE_NAME_SYNTAX, equality: ATTRIBUTE_NAME_MATCH }],
]);
const RULE_USAGES = { EQUALITY: 'equality', ORDERING: 'ordering', SUBSTR: 'substrings' } as const;

const intern = createInterner<AttributeType>();

function resolveUsage(resolver: Resolver): string {
  const [token] = resolver.values('USAGE');
  const usage = token ? USAGES.find((name) => name.toLowerCase() === token.text.toLowerCase()) : USER_USAGE;
  if (!usage) resolver.refuse(token, `USAGE is one of ${USAGES.join(', ')}.`, 'malformed');
  else if (usage !== USER_USAGE && !resolver.isSystem) {
    resolver.refuse(token, 'Only slapd and its modules may define operational attributes.');
  }
  if (usage === USER_USAGE && resolver.has('NO-USER-MODIFICATION')) {
    resolver.refuse(
      resolver.keyword('NO-USER-MODIFICATION'),
      'Only an operational attribute can be closed to users.',
    );
  }
  if (resolver.has('COLLECTIVE') && resolver.has('SINGLE-VALUE')) {
    resolver.refuse(resolver.keyword('COLLECTIVE'), 'A collective attribute cannot be single-valued.');
  }
  return usage ?? USER_USAGE;
}

function resolveSuperior(resolver: Resolver, usage: string): AttributeType | undefined {
  const [token] = resolver.values('SUP');
  const superior = token && resolver.require(resolver.schema.attributeType(token.text), 'attribute', token);
  if (superior && superior.usage !== usage) {
    resolver.refuse(
      token,
      `\`${superior.name}\` has the usage ${superior.usage}, and a subtype must share it.`,
    );
  }
  if (superior?.obsolete && !resolver.has('OBSOLETE')) {
    resolver.refuse(token, `\`${superior.name}\` is obsolete, so its subtypes must be OBSOLETE too.`);
  }
  return superior;
}

function resolveSyntax(resolver: Resolver, superior: AttributeType | undefined): Syntax | undefined {
  const [token] = resolver.values('SYNTAX');
  if (!token) {
    if (!resolver.has('SUP'))
      resolver.refuse(undefined, 'An attribute needs a SYNTAX, or a SUP to inherit one from.');
    return superior?.syntax;
  }
  const oid = resolver.expandOid(token);
  const syntax =
    oid === undefined ? undefined : resolver.require(resolver.schema.syntax(oid), 'syntax', token);
  if (syntax && superior && specializes(superior.syntax, syntax)) {
    resolver.refuse(token, `${syntax.name} is wider than the syntax of \`${superior.name}\`.`);
  }
  return syntax;
}

function resolveRule(
  resolver: Resolver,
  keyword: keyof typeof RULE_USAGES,
  syntax: Syntax | undefined,
  equality?: MatchingRule,
): MatchingRule | undefined {
  const [token] = resolver.values(keyword);
  const rule = token && resolver.require(resolver.schema.matchingRule(token.text), 'matching rule', token);
  if (!rule) return undefined;
  const usage = rule.usage === 'approximate' ? 'equality' : rule.usage;
  // A substrings rule has an assertion syntax of its own, so the equality rule stands in for it.
  const ruleForSyntax = keyword === 'SUBSTR' ? equality : rule;
  if (usage !== RULE_USAGES[keyword])
    resolver.refuse(token, `\`${rule.name}\` is no ${RULE_USAGES[keyword]} rule.`);
  else if (keyword !== 'EQUALITY' && !equality) {
    if (resolver.problems.length === 0)
      resolver.refuse(token, `${keyword} needs an EQUALITY rule beside it.`);
  } else if (syntax && ruleForSyntax && !servesSyntax(ruleForSyntax, syntax)) {
    resolver.refuse(token, `\`${ruleForSyntax.name}\` does not apply to the syntax ${syntax.name}.`);
  }
  return rule;
}

export function resolveAttributeType(resolver: Resolver): AttributeType {
  const identity = resolver.identity();
  const usage = resolveUsage(resolver);
  const superior = resolveSuperior(resolver, usage);
  const syntax = resolveSyntax(resolver, superior);
  const equality = resolveRule(resolver, 'EQUALITY', syntax) ?? superior?.equality;
  const ordering = resolveRule(resolver, 'ORDERING', syntax, equality) ?? superior?.ordering;
  const substrings = resolveRule(resolver, 'SUBSTR', syntax, equality) ?? superior?.substrings;
  const byName = NAME_VALUED.get(identity.oid);
  const key = [
    identity.oid,
    superior?.id,
    syntax?.oid,
    syntax?.name,
    !substrings?.matches,
    resolver.definition.text,
  ].join('\n');
  return intern(key, (id) => ({
    id,
    ...identity,
    superior,
    syntax: byName?.syntax ?? syntax ?? OCTET_STRING,
    equality: byName?.equality ?? equality,
    ordering,
    substrings,
    singleValue: resolver.has('SINGLE-VALUE'),
    collective: resolver.has('COLLECTIVE'),
    noUserModification: resolver.has('NO-USER-MODIFICATION'),
    operational: usage !== USER_USAGE,
    usage,
    ordered: resolver.values('X-ORDERED')[0]?.text.toUpperCase() === 'VALUES',
    unknown: false,
  }));
}

/** A stand-in for an attribute that the schema lacks: it takes any value, and ignores case. */
export function unknownAttributeType(name: string): AttributeType {
  return intern(name.toLowerCase(), (id) => ({
    id,
    oid: name,
    name,
    names: [name],
    description: undefined,
    obsolete: false,
    superior: undefined,
    syntax: OCTET_STRING,
    equality: CASE_IGNORE_MATCH,
    ordering: undefined,
    substrings: CASE_IGNORE_SUBSTRINGS_MATCH,
    singleValue: false,
    collective: false,
    noUserModification: false,
    operational: false,
    usage: USER_USAGE,
    ordered: false,
    unknown: true,
  }));
}
