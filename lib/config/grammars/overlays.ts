// Grammars of the overlays whose languages are short.
import { type NormalDn, ROOT_DN } from '@/lib/ldap/normal-dn';
import { type Grammar, settingsOf } from '../grammar';
import { isAtLeast } from '../release';
import type { Word } from '../syntax/types';
import { sliceWord, splitWord } from '../syntax/word';
import { attribute, dn, dnInDatabase, filter, localUrl, objectClass, pattern, urlAttribute } from './names';
import { decimal, signed } from './numbers';
import {
  type Piece,
  allRead,
  checked,
  each,
  grammar,
  hasSetting,
  hasSuffix,
  invalid,
  listOf,
  matching,
  one,
  oneOf,
  option,
  piece,
  refined,
  sequence,
  text,
  unchecked,
  wordOr,
} from './pieces';

export const loggedOperation = oneOf(
  ...['writes', 'reads', 'session', 'all', 'add', 'delete', 'modify', 'modrdn', 'compare', 'search'],
  ...['bind', 'unbind', 'abandon', 'extended', 'unknown'],
);

export const logBaseGrammar = sequence(
  piece(
    (word, context) =>
      /^\||\|\||\|$|^$/.test(word.value)
        ? invalid(word, context, 'Expected operations joined by |.')
        : listOf(loggedOperation, '|')(word, context),
    listOf(loggedOperation, '|').expects,
  ),
  dn,
);

/** `[days+]hh:mm[:ss]`. slapd checks only where the colons stand, and that the result is not zero. */
export const logAge: Piece<string> = (word, context) => {
  const [, days = '0', clock] = /^(?:(\d*)\+)?(..:..(?::..)?)$/.exec(word.value) ?? [];
  const parts = [days, ...(clock?.split(':') ?? [])].map((part) => parseInt(part, 10) || 0);
  const fits = clock !== undefined && Number(days) <= 25_000 && parts.some((part) => part > 0);
  return fits ? word.value : invalid(word, context, 'Expected a time above zero as [days+]hh:mm[:ss].');
};

export const logSourceGrammar = checked(one(dn, ROOT_DN), (_source, context, { keyword }) => {
  if (!context.schema.attributeType('reqType')) {
    context.warn(
      'module-not-loaded',
      keyword.span,
      'Unless accesslog is compiled into slapd, this needs "moduleload accesslog" before it.',
    );
  }
  return undefined;
});

export const collectGrammar: Grammar<[NormalDn?, unknown?]> = checked(
  sequence(dn, listOf(attribute)),
  ([ancestor], { siblings }) =>
    settingsOf(siblings, collectGrammar).some(({ value }) => value[0] === ancestor) &&
    'This DN already has a collectinfo line.',
  'duplicate-definition',
);

const amount = matching(/^\s*[+-]?\d*$/, 'a number');
// slapd looks only at the brackets of this filter until it uses it.
const laterFilter: Piece<unknown> = (word, context) =>
  /^\(.*[^)]$|^\($/s.test(word.value)
    ? filter(word, context)
    : unchecked(filter, 'The constraint will fail.')(word, context);

const CONSTRAINTS: Readonly<Record<string, Piece<unknown>>> = {
  regex: pattern,
  negregex: pattern,
  size: amount,
  count: amount,
  uri: localUrl({ attributes: 'required', filter: laterFilter }),
  set: text,
};
const constraintType = oneOf(...Object.keys(CONSTRAINTS));
const restriction = option({ 'restrict=': localUrl({ attributes: 'refused', base: dnInDatabase }) });

function constraintOf(type = ''): Grammar<unknown> {
  return sequence(listOf(attribute), constraintType, CONSTRAINTS[type.toLowerCase()] ?? text, restriction);
}

export const constraintGrammar: Grammar<unknown> = grammar(
  (directive, context) => constraintOf(directive.args[1]?.value)(directive, context),
  (before, partial) => constraintOf(before[1]).expects?.(before, partial) ?? {},
);

/** `[mapped:]member[+memberOf[@class][*]]` */
const dynamicMember: Piece<unknown> = piece(
  (word, context) => {
    const shape = isAtLeast(context.release, '2.5')
      ? /^(?:([^:]*):)?([^+]*)(?:\+([^@*]*)(?:@([^*]*))?(?:\*[^*]*)?)?$/d
      : /^(?:([^:]*):)?(.*)$/d;
    const groups = shape.exec(word.value)?.indices?.slice(1);
    if (!groups) return invalid(word, context, 'Expected [mapped:]member[+memberOf[@class][*]].');
    return allRead(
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

const dynamicListUrl = refined(
  localUrl({ attributes: 'refused' }),
  (url) => !!url.extensions.length && 'This URL must not have extensions.',
);

function dynamicListOf(second = ''): Grammar<unknown[]> {
  return /^ldap:\/\//i.test(second)
    ? checked(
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

export const retcodeItemGrammar = checked(
  sequence(
    refined(dn, (name) => name.includes(',') && 'Expected one RDN, not a whole DN.'),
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

const filterAttribute = unchecked(attribute, 'No entry will match it.');

const uniqueUrl = refined(
  localUrl({
    attributes: 'allowed',
    base: dnInDatabase,
    filter: (word, context) => {
      const names = [...word.value.matchAll(/(?<=^|\()[\w;.-]+(?=[~<>]?=)/g)];
      for (const { 0: name, index } of names)
        filterAttribute(sliceWord(word, index, index + name.length), context);
      return filter(word, context);
    },
  }),
  (url) => url.scope === 'base' && 'A scope of base leaves nothing to compare with.',
);

const uniqueDomain: Piece<unknown> = piece(
  (word: Word, context) => {
    const keywords =
      /^(ignore (serialize )?(strict )?|(serialize )?(strict (ignore )?)?)/i.exec(word.value)?.[0] ?? '';
    return allRead(splitWord(sliceWord(word, keywords.length), ' ').map((part) => uniqueUrl(part, context)));
  },
  () => ({ words: ['ldap:///'] }),
);

const OLD_UNIQUE_NAMES = ['unique_base', 'unique_attributes', 'unique_ignore', 'unique_strict'];
const MIXED_STYLES = 'unique_uri cannot be combined with the older unique_… directives.';

const ignoredDomain: Piece<string> = (word, context) => {
  context.warn(
    'ineffective-value',
    word.span,
    'slapd reads only the first argument. Put them all in one pair of quotes.',
  );
  return word.value;
};

export const uniqueUriGrammar = checked(
  sequence(uniqueDomain, ignoredDomain),
  (_domain, { siblings }) => hasSetting(siblings, ...OLD_UNIQUE_NAMES) && MIXED_STYLES,
);

export function oldUniqueGrammar<T>(base: Grammar<T>, excludedName = ''): Grammar<T> {
  return checked(base, (_value, { siblings }) => {
    if (hasSetting(siblings, 'unique_uri')) return MIXED_STYLES;
    return hasSetting(siblings, excludedName) && 'unique_attributes and unique_ignore exclude each other.';
  });
}

export const uniqueBaseGrammar = oldUniqueGrammar(one(dnInDatabase, ROOT_DN));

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
    const order = refined(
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
