// Grammars of the overlays that need only a few.
import { type NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { Grammar } from '../grammar';
import { settingsOf, hasSetting } from '../model/settings';
import { isAtLeast } from '../release';
import { sliceWord } from '../syntax/word';
import {
  type WordParser,
  allOrNone,
  withLineCheck,
  each,
  grammar,
  hasSuffix,
  invalid,
  listOf,
  matching,
  one,
  oneOf,
  option,
  wordParser,
  withWordCheck,
  sequence,
  text,
  warnOnly,
  withNewWords,
  wordOr,
} from './combinators';
import { attribute, dn, dnInDatabase, filter, localUrl, objectClass, pattern, urlAttribute } from './names';
import { decimal, signed } from './numbers';

export const collectGrammar: Grammar<[NormalDn?, unknown?]> = withLineCheck(
  sequence(dn, listOf(attribute)),
  ([ancestor], { siblings }) =>
    settingsOf(siblings, 'collectinfo').some(({ value }) => value[0] === ancestor) &&
    'This DN already has a collectinfo line.',
  'duplicate-definition',
);

const amount = matching(/^\s*[+-]?\d*$/, 'a number');
// slapd looks only at the brackets of this filter until it uses it.
const constraintFilter: WordParser<unknown> = (word, context) =>
  /^\(.*[^)]$|^\($/s.test(word.value)
    ? filter(word, context)
    : warnOnly(filter, 'The constraint will fail.')(word, context);

const CONSTRAINTS: Readonly<Record<string, WordParser<unknown>>> = {
  regex: pattern,
  negregex: pattern,
  size: amount,
  count: amount,
  uri: localUrl({ attributes: 'required', filter: constraintFilter }),
  set: text,
};
const constraintType = withNewWords(oneOf(...Object.keys(CONSTRAINTS)), '2.5', 'negregex');
const restriction = option({ 'restrict=': localUrl({ attributes: 'refused', base: dnInDatabase }) });

function constraintOf(type = ''): Grammar<unknown> {
  return sequence(listOf(attribute), constraintType, CONSTRAINTS[type.toLowerCase()] ?? text, restriction);
}

export const constraintGrammar: Grammar<unknown> = grammar(
  (directive, context) => constraintOf(directive.args[1]?.value)(directive, context),
  (before, partial) => constraintOf(before[1]).expects?.(before, partial) ?? {},
);

/** `[mapped:]member[+memberOf[@class][*]]` */
const dynamicMember: WordParser<unknown> = wordParser(
  (word, context) => {
    const shape = isAtLeast(context.release, '2.5')
      ? /^(?:([^:]*):)?([^+]*)(?:\+([^@*]*)(?:@([^*]*))?(?:\*[^*]*)?)?$/d
      : /^(?:([^:]*):)?(.*)$/d;
    const groups = shape.exec(word.value)?.indices?.slice(1);
    if (!groups) return invalid(word, context, 'Expected [mapped:]member[+memberOf[@class][*]].');
    return allOrNone(
      groups.map((range, index) =>
        range ? (index === 3 ? objectClass : attribute)(sliceWord(word, ...range), context) : '',
      ),
    );
  },
  (partial) => ({
    names: [partial.includes('@') ? 'class' : 'attribute'],
    offset: partial.search(/[^:+@]*$/),
  }),
);

const dynamicListUrl = withWordCheck(
  localUrl({ attributes: 'refused' }),
  (url) => !!url.extensions.length && 'This URL must not have extensions.',
);

function dynamicListOf(second = ''): Grammar<unknown[]> {
  return /^ldap:\/\//i.test(second)
    ? withLineCheck(
        sequence(objectClass, dynamicListUrl, urlAttribute, dynamicMember),
        (values) => values.length < 3 && 'The URL attribute is missing.',
        'missing-argument',
      )
    : sequence(objectClass, urlAttribute, dynamicMember);
}

export const dynamicListGrammar: Grammar<unknown[]> = grammar(
  (directive, context) => dynamicListOf(directive.args[1]?.value)(directive, context),
  (before, partial) => dynamicListOf(before[1]).expects?.(before, partial) ?? {},
);

const RESULT_NAMES =
  `success operationsError protocolError timelimitExceeded sizelimitExceeded compareFalse compareTrue
  authMethodNotSupported strongAuthNotSupported strongAuthRequired strongerAuthRequired partialResults referral
  adminlimitExceeded unavailableCriticalExtension confidentialityRequired saslBindInProgress noSuchAttribute
  undefinedType inappropriateMatching constraintViolation typeOrValueExists invalidSyntax noSuchObject aliasProblem
  invalidDnSyntax isLeaf aliasDerefProblem proxyAuthzFailure inappropriateAuth invalidCredentials insufficientAccess
  busy unavailable unwillingToPerform loopDetect namingViolation objectClassViolation notAllowedOnNonleaf
  notAllowedOnRdn alreadyExists noObjectClassMods resultsTooLarge affectsMultipleDsas other cupResourcesExhausted
  cupSecurityViolation cupInvalidData cupUnsupportedScheme cupReloadRequired cancelled noSuchOperation tooLate
  cannotCancel assertionFailed proxiedAuthorizationDenied syncRefreshRequired noOperation`.split(/\s+/);

export const resultCodeGrammar = one(wordOr(RESULT_NAMES, signed));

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
    if (!hasSuffix(context) && !hasSetting(context.siblings, 'retcode-parent'))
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

export const valueSortGrammar: Grammar<unknown> = grammar(
  (directive, context) => {
    const [name, , first] = directive.args;
    const type = name && attribute(name, context)?.type;
    if (!type) return undefined;
    if (type.singleValue) {
      context.warn(
        'ineffective-value',
        name.span,
        `${type.name} holds a single value, so slapd ignores this line.`,
      );
      return type;
    }
    const order = withWordCheck(
      sortOrder,
      (value) =>
        value.startsWith('numeric') &&
        !NUMERIC_SYNTAXES.includes(type.syntax.oid) &&
        `${type.name} does not hold numbers.`,
    );
    return sequence(
      text,
      dn,
      order,
      first?.value.toLowerCase() === 'weighted' ? order : text,
    )(directive, context);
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
