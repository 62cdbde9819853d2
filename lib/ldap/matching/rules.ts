import { inScope, type NormalDn, type Scope } from '../dn/normal-dn';
import type { Schema } from '../schema/schema';
import {
  isSubclass,
  type AttributeType,
  type MatchingRule,
  type SubstringPart,
  type Syntax,
} from '../schema/types';
import { compareValues, valuesEqual, type Value } from '../value';
import { soundsLike } from './approximate';
import { authzValue, dnValue, nameAndUidValue, rdnValue } from './dn-values';
import {
  OBJECT_CLASS_SYNTAX,
  specializes,
  standardOid,
  SYNTAX_OIDS,
  SYNTAXES,
  unimplementedSyntax,
} from './syntaxes';
import { compareIntegers, normalizeIa5, normalizePostalAddress, normalizeText } from './text';
import { normalizeCsn, normalizeTime } from './time';

type Normalize = MatchingRule['normalize'];
type Traits = Partial<MatchingRule>;

const OPENLDAP = '1.3.6.1.4.1.4203';
const ATTRIBUTE_CERTIFICATE = `${OPENLDAP}.666.11.10.2`;
const ACCESSLOG_CONTROL = `${OPENLDAP}.666.11.5.3.1`;
const UNEVALUATED: Traits = { matches: undefined, indexable: false };

function ofText(normalize: (text: string, part?: SubstringPart) => string | undefined): Normalize {
  return (value, _schema, part) => (typeof value === 'string' ? normalize(value, part) : undefined);
}

function onText<T>(
  operation: (value: string, assertion: string) => T,
): (value: Value, assertion: Value) => T {
  return (value, assertion) => operation(String(value), String(assertion));
}

function rule(
  oid: number | string,
  name: string,
  syntax: number | string,
  traits: Traits = {},
): MatchingRule {
  const syntaxOid = typeof syntax === 'number' ? standardOid(syntax) : syntax;
  return {
    oid: typeof oid === 'number' ? `2.5.13.${oid}` : oid,
    name,
    usage: 'equality',
    syntax: SYNTAXES.get(syntaxOid) ?? unimplementedSyntax(syntaxOid, name),
    compatibleSyntaxes: [],
    extensible: true,
    indexable: true,
    normalize: (value) => value,
    matches: valuesEqual,
    ...traits,
  };
}

function ordering(traits: Traits, compare: NonNullable<Traits['compare']> = compareValues): Traits {
  const matches = (value: Value, assertion: Value): boolean => compare(value, assertion) < 0;
  return { ...traits, usage: 'ordering', approximate: undefined, indexable: false, compare, matches };
}

function substrings(traits: Traits): Traits {
  return { ...traits, usage: 'substrings', approximate: undefined, extensible: false };
}

function extensibleOnly(matches: (value: string, assertion: string) => boolean, traits?: Traits): Traits {
  return { ...traits, usage: 'extensible', indexable: false, matches: onText(matches) };
}

const approximate: Traits = { usage: 'approximate', matches: onText(soundsLike) };
const TEXT_APPROXIMATE = rule(`${OPENLDAP}.666.4.4`, 'directoryStringApproxMatch', 15, approximate);
const IA5_APPROXIMATE = rule(`${OPENLDAP}.666.4.5`, 'IA5StringApproxMatch', 26, approximate);

const directoryString = (ignoreCase: boolean): Traits => ({
  normalize: ofText((text, part) => normalizeText(text, ignoreCase, part)),
  compatibleSyntaxes: [11, 44, 50].map(standardOid),
  approximate: TEXT_APPROXIMATE,
});
const ia5 = (ignoreCase: boolean): Traits => ({
  normalize: ofText((text) => normalizeIa5(text, ignoreCase)),
  approximate: IA5_APPROXIMATE,
});
const dn: Traits = { normalize: (value, schema) => dnValue(value, schema, 'normal') };
const numeric: Traits = { normalize: ofText((text) => text.replaceAll(' ', '') || ' ') };
const telephone: Traits = { normalize: ofText((text) => text.replace(/[ -]/g, '') || ' ') };
const postal: Traits = { normalize: ofText(normalizePostalAddress) };
const time: Traits = { normalize: ofText(normalizeTime) };
const csn: Traits = { normalize: ofText(normalizeCsn) };
const uuid: Traits = {
  normalize: ofText((text) => text.toLowerCase()),
  extensible: false,
  keepsDnValue: true,
};
const firstComponent = (syntaxes: string[]): Traits => ({
  normalize: ofText((text) => /^[({] *([^ )}]*)/.exec(text)?.[1]),
  keepsAssertion: true,
  compatibleSyntaxes: syntaxes,
  indexable: false,
});
// Serial numbers and issuers are not read out of certificates: equal bytes are the only match that is known.
const certificate = (syntax: string): Traits => ({ compatibleSyntaxes: [syntax] });

const dnScope = (scope: Scope): Traits =>
  extensibleOnly(
    (value, base) => (scope !== 'one' || base !== '') && inScope(value as NormalDn, base as NormalDn, scope),
    dn,
  );
const dnAbove = extensibleOnly(
  (value, below) => inScope(below as NormalDn, value as NormalDn, 'children'),
  dn,
);

function bitwise(test: (common: bigint, wanted: bigint) => boolean): Traits {
  const isInteger = (text: string): boolean =>
    /^-?\d+$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text);
  return extensibleOnly(
    (value, wanted) =>
      isInteger(value) && isInteger(wanted) && test(BigInt(value) & BigInt(wanted), BigInt(wanted)),
  );
}

// Without its `Z`, a time sorts before the same time with a fraction.
const compareTimes = onText((a, b) => compareValues(a.slice(0, -1), b.slice(0, -1)));

export const CASE_IGNORE_MATCH = rule(2, 'caseIgnoreMatch', 15, directoryString(true));
export const CASE_IGNORE_SUBSTRINGS_MATCH = rule(
  4,
  'caseIgnoreSubstringsMatch',
  58,
  substrings(directoryString(true)),
);

/** objectIdentifierMatch as it acts on objectClass: by name or OID, and true for subclasses. */
export const OBJECT_CLASS_MATCH = rule(0, 'objectIdentifierMatch', 38, {
  syntax: OBJECT_CLASS_SYNTAX,
  keepsDnValue: true,
  normalize: (value, schema) => OBJECT_CLASS_SYNTAX.pretty?.(value, schema),
  matches: (value, assertion, schema) => {
    if (value === assertion) return true;
    const held = schema.objectClass(String(value));
    const wanted = schema.objectClass(String(assertion));
    return held !== undefined && wanted !== undefined && isSubclass(held, wanted);
  },
});

/** objectIdentifierMatch as ppolicy makes it act on pwdAttribute: a stored name counts as its OID, but a filter needs the OID. */
export const ATTRIBUTE_NAME_MATCH = rule(0, 'objectIdentifierMatch', 38, {
  normalize: (value, schema) => (typeof value === 'string' ? schema.describe(value)?.type.oid : undefined),
});

export const MATCHING_RULES: readonly MatchingRule[] = [
  rule(0, 'objectIdentifierMatch', 38),
  rule(1, 'distinguishedNameMatch', 12, dn),
  CASE_IGNORE_MATCH,
  rule(3, 'caseIgnoreOrderingMatch', 15, ordering(directoryString(true))),
  CASE_IGNORE_SUBSTRINGS_MATCH,
  rule(5, 'caseExactMatch', 15, directoryString(false)),
  rule(6, 'caseExactOrderingMatch', 15, ordering(directoryString(false))),
  rule(7, 'caseExactSubstringsMatch', 58, substrings(directoryString(false))),
  rule(8, 'numericStringMatch', 36, numeric),
  rule(9, 'numericStringOrderingMatch', 36, ordering(numeric)),
  rule(10, 'numericStringSubstringsMatch', 58, substrings(numeric)),
  rule(11, 'caseIgnoreListMatch', 41, postal),
  rule(12, 'caseIgnoreListSubstringsMatch', 58, { ...substrings(postal), evaluatedSince: '2.5' }),
  rule(13, 'booleanMatch', 7),
  rule(14, 'integerMatch', 27),
  rule(15, 'integerOrderingMatch', 27, ordering({}, onText(compareIntegers))),
  rule(16, 'bitStringMatch', 6),
  rule(17, 'octetStringMatch', 40),
  rule(18, 'octetStringOrderingMatch', 40, ordering({})),
  rule(19, 'octetStringSubstringsMatch', 40, substrings({})),
  rule(20, 'telephoneNumberMatch', 50, telephone),
  rule(21, 'telephoneNumberSubstringsMatch', 58, substrings(telephone)),
  rule(22, 'presentationAddressMatch', 43, UNEVALUATED),
  rule(23, 'uniqueMemberMatch', 34, {
    normalize: (value, schema) => nameAndUidValue(value, schema, 'normal'),
  }),
  rule(24, 'protocolInformationMatch', 42, UNEVALUATED),
  rule(27, 'generalizedTimeMatch', 24, time),
  rule(28, 'generalizedTimeOrderingMatch', 24, ordering(time, compareTimes)),
  rule(29, 'integerFirstComponentMatch', 27, firstComponent([27, 17].map(standardOid))),
  rule(
    30,
    'objectIdentifierFirstComponentMatch',
    38,
    firstComponent([...[38, 3, 16, 54, 30, 31, 35, 37].map(standardOid), ACCESSLOG_CONTROL]),
  ),
  rule(34, 'certificateExactMatch', '1.3.6.1.1.15.1', certificate(standardOid(8))),
  rule(35, 'certificateMatch', '1.3.6.1.1.15.2', UNEVALUATED),
  rule(38, 'certificateListExactMatch', '1.3.6.1.1.15.5', certificate(standardOid(9))),
  rule(39, 'certificateListMatch', '1.3.6.1.1.15.6', UNEVALUATED),
  rule(
    45,
    'attributeCertificateExactMatch',
    `${ATTRIBUTE_CERTIFICATE}.2`,
    certificate(`${ATTRIBUTE_CERTIFICATE}.1`),
  ),
  rule(46, 'attributeCertificateMatch', `${ATTRIBUTE_CERTIFICATE}.3`, UNEVALUATED),
  rule('1.3.6.1.4.1.1466.109.114.1', 'caseExactIA5Match', 26, ia5(false)),
  rule('1.3.6.1.4.1.1466.109.114.2', 'caseIgnoreIA5Match', 26, ia5(true)),
  rule('1.3.6.1.4.1.1466.109.114.3', 'caseIgnoreIA5SubstringsMatch', 26, substrings(ia5(true))),
  rule(`${OPENLDAP}.1.2.1`, 'caseExactIA5SubstringsMatch', 26, substrings(ia5(false))),
  rule(
    '1.2.840.113556.1.4.803',
    'integerBitAndMatch',
    27,
    bitwise((common, wanted) => common === wanted),
  ),
  rule(
    '1.2.840.113556.1.4.804',
    'integerBitOrMatch',
    27,
    bitwise((common) => common !== 0n),
  ),
  rule('1.2.36.79672281.1.13.3', 'rdnMatch', SYNTAX_OIDS.rdn, {
    normalize: (value, schema) => rdnValue(value, schema, 'normal'),
  }),
  rule('1.3.6.1.1.16.2', 'UUIDMatch', SYNTAX_OIDS.uuid, uuid),
  rule('1.3.6.1.1.16.3', 'UUIDOrderingMatch', SYNTAX_OIDS.uuid, ordering(uuid)),
  TEXT_APPROXIMATE,
  IA5_APPROXIMATE,
  rule(`${OPENLDAP}.666.4.2`, 'OpenLDAPaciMatch', `${OPENLDAP}.666.2.1`, {
    extensible: false,
    indexable: false,
  }),
  rule(`${OPENLDAP}.666.4.8`, 'dnOneLevelMatch', 12, dnScope('one')),
  rule(`${OPENLDAP}.666.4.9`, 'dnSubtreeMatch', 12, dnScope('sub')),
  rule(`${OPENLDAP}.666.4.10`, 'dnSubordinateMatch', 12, dnScope('children')),
  rule(`${OPENLDAP}.666.4.11`, 'dnSuperiorMatch', 12, dnAbove),
  rule(`${OPENLDAP}.666.4.12`, 'authzMatch', SYNTAX_OIDS.authz, {
    normalize: (value, schema) => authzValue(value, schema, 'normal'),
    extensible: false,
    indexable: false,
  }),
  rule(`${OPENLDAP}.666.4.13`, 'privateKeyMatch', SYNTAX_OIDS.privateKey, {
    extensible: false,
    indexable: false,
  }),
  rule(`${OPENLDAP}.666.11.2.2`, 'CSNMatch', SYNTAX_OIDS.csn, { ...csn, extensible: false }),
  rule(`${OPENLDAP}.666.11.2.3`, 'CSNOrderingMatch', SYNTAX_OIDS.csn, ordering(csn)),
  rule(`${OPENLDAP}.666.11.2.5`, 'CSNSIDMatch', SYNTAX_OIDS.serverId, {
    normalize: ofText((text) => (normalizeCsn(text)?.split('#')[2] ?? text).toLowerCase()),
    compatibleSyntaxes: [SYNTAX_OIDS.csn],
  }),
];

const BY_KEY = new Map(
  MATCHING_RULES.flatMap((each) => [each.oid, each.name.toLowerCase()].map((key) => [key, each] as const)),
);

export function findMatchingRule(nameOrOid: string): MatchingRule | undefined {
  return BY_KEY.get(nameOrOid.toLowerCase());
}

const BEFORE_EVALUATED = new Map(
  MATCHING_RULES.filter((each) => each.evaluatedSince).map((each) => [each, { ...each, ...UNEVALUATED }]),
);

/** A rule as a release of slapd has it. With no release, the newest. */
export function inRelease(matchingRule: MatchingRule, release: string | undefined): MatchingRule {
  const isEarlier = !!release && release < (matchingRule.evaluatedSince ?? release);
  return (isEarlier && BEFORE_EVALUATED.get(matchingRule)) || matchingRule;
}

/** Whether an attribute of this syntax may name the rule in its definition. */
export function servesSyntax(matchingRule: MatchingRule, syntax: Syntax): boolean {
  return matchingRule.syntax.oid === syntax.oid || matchingRule.compatibleSyntaxes.includes(syntax.oid);
}

/** Whether an extensible filter, or `val/rule=` in an access rule, may apply the rule to the attribute. */
export function isUsableWith(matchingRule: MatchingRule, type: AttributeType): boolean {
  if (matchingRule.compatibleSyntaxes.includes(type.syntax.oid)) return true;
  if (!matchingRule.extensible) return false;
  if (matchingRule === type.equality || matchingRule === type.equality?.approximate) return true;
  return matchingRule.syntax === type.syntax || specializes(type.syntax, matchingRule.syntax);
}

/** Validates and normalises a value to be matched. Undefined where slapd would refuse it. */
export function assertionValue(
  matchingRule: MatchingRule,
  value: Value,
  schema: Schema,
  part?: SubstringPart,
): Value | undefined {
  if (!matchingRule.matches || !matchingRule.syntax.validate(value, schema)) return undefined;
  return matchingRule.keepsAssertion ? value : matchingRule.normalize(value, schema, part);
}
