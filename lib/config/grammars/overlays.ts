// Grammars of the overlays that need only a few.
import { type NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { Grammar } from '../grammar';
import { settingsOf, hasSetting } from '../model/settings';
import {
  withLineCheck,
  each,
  grammar,
  hasSuffix,
  listOf,
  mapped,
  one,
  oneOf,
  option,
  withWordCheck,
  sequence,
  text,
  wordOr,
} from './combinators';
import { attribute, dn } from './names';
import { decimal, signed } from './numbers';

export const collectGrammar: Grammar<[NormalDn?, AttributeDescription[]?]> = withLineCheck(
  sequence(dn, listOf(attribute)),
  ([ancestor], { siblings }) =>
    settingsOf(siblings, 'collectinfo').some(({ value }) => value[0] === ancestor) &&
    'This DN already has a collectinfo line.',
  'duplicate-definition',
);

const RESULT_CODES = new Map(
  `success=0 operationsError=1 protocolError=2 timelimitExceeded=3 sizelimitExceeded=4 compareFalse=5 compareTrue=6
  authMethodNotSupported=7 strongAuthNotSupported=7 strongAuthRequired=8 strongerAuthRequired=8 partialResults=9
  referral=10 adminlimitExceeded=11 unavailableCriticalExtension=12 confidentialityRequired=13 saslBindInProgress=14
  noSuchAttribute=16 undefinedType=17 inappropriateMatching=18 constraintViolation=19 typeOrValueExists=20
  invalidSyntax=21 noSuchObject=32 aliasProblem=33 invalidDnSyntax=34 isLeaf=35 aliasDerefProblem=36
  proxyAuthzFailure=47 inappropriateAuth=48 invalidCredentials=49 insufficientAccess=50 busy=51 unavailable=52
  unwillingToPerform=53 loopDetect=54 namingViolation=64 objectClassViolation=65 notAllowedOnNonleaf=66
  notAllowedOnRdn=67 alreadyExists=68 noObjectClassMods=69 resultsTooLarge=70 affectsMultipleDsas=71 other=80
  cupResourcesExhausted=113 cupSecurityViolation=114 cupInvalidData=115 cupUnsupportedScheme=116
  cupReloadRequired=117 cancelled=118 noSuchOperation=119 tooLate=120 cannotCancel=121 assertionFailed=122
  proxiedAuthorizationDenied=123 syncRefreshRequired=4096 noOperation=16654`
    .split(/\s+/)
    .map((pair) => [pair.replace(/=.*/, ''), Number(pair.replace(/.*=/, ''))]),
);

export const resultCodeGrammar: Grammar<number> = mapped(
  one(wordOr([...RESULT_CODES.keys()], signed)),
  (code) => (typeof code === 'string' ? RESULT_CODES.get(code) : code),
);

const retcodeOption = option({
  'op=': listOf(
    oneOf(
      'add',
      'bind',
      'compare',
      'delete',
      'modify',
      'rename',
      'modrdn',
      'search',
      'extended',
      'auth',
      'read',
      'write',
      'all',
    ),
  ),
  'text=': text,
  'matched=': dn,
  'ref=': text,
  'sleeptime=': decimal(),
  'unsolicited=': text,
  'flags=': oneOf('disconnect', 'pre-disconnect', 'post-disconnect'),
});

export const retcodeItemGrammar: Grammar<unknown[]> = withLineCheck(
  sequence(
    withWordCheck(dn, (name) => name.includes(',') && 'Expected one RDN, not a whole DN.'),
    signed,
    retcodeOption,
  ),
  (_values, context, { args }) => {
    if (!context.isModification && !hasSuffix(context) && !hasSetting(context.siblings, 'retcode-parent'))
      return 'This needs retcode-parent or a suffix before it.';
    const names = args
      .slice(2)
      .flatMap(
        ({ value }) => /^(text|matched|ref|sleeptime|unsolicited)=/i.exec(value)?.[0].toLowerCase() ?? [],
      );
    return new Set(names).size < names.length && 'An option is given twice.';
  },
);

const sortOrder = oneOf('alpha-ascend', 'alpha-descend', 'numeric-ascend', 'numeric-descend', 'weighted');
const NUMERIC_SYNTAXES = ['1.3.6.1.4.1.1466.115.121.1.27', '1.3.6.1.4.1.1466.115.121.1.36'];

export interface ValueSort {
  readonly attribute: AttributeDescription;
  readonly base: NormalDn;
  readonly isWeighted: boolean;
  /** Of all values, or of those with the same weight. */
  readonly order: string | undefined;
}

/** Its value is false for a line that slapd ignores. */
export const valueSortGrammar: Grammar<ValueSort | false> = grammar(
  (directive, context) => {
    const [name, , first] = directive.args;
    const sorted = name && attribute(name, context);
    if (!sorted) return undefined;
    const { type } = sorted;
    if (type.singleValue) {
      context.warn(
        'ineffective-value',
        name.span,
        `${type.name} holds a single value, so slapd ignores this line.`,
      );
      return false;
    }
    const order = withWordCheck(
      sortOrder,
      (value) =>
        value.startsWith('numeric') &&
        !NUMERIC_SYNTAXES.includes(type.syntax.oid) &&
        `${type.name} does not hold numbers.`,
    );
    const isWeighted = first?.value.toLowerCase() === 'weighted';
    const [, base, ...orders] =
      sequence(text, dn, order, isWeighted ? order : text)(directive, context) ?? [];
    if (base === undefined) return undefined;
    const plain = orders[isWeighted ? 1 : 0];
    return { attribute: sorted, base, isWeighted, order: plain === 'weighted' ? undefined : plain };
  },
  sequence(attribute, dn, sortOrder).expects,
);

const chainingChoice = oneOf(
  'chainingPreferred',
  'chainingRequired',
  'referralsPreferred',
  'referralsRequired',
);

export const chainingGrammar = each(
  wordOr(['critical'], option({ 'resolve=': chainingChoice, 'continuation=': chainingChoice })),
);
