// Grammars of the directives that set up the server as a whole.
import { PASSWORD_SCHEMES, moduleFileIn, moduleOfScheme } from '../../catalog/modules';
import type { Grammar, GrammarContext } from '../../grammar';
import { lastSetting, settingsOf } from '../../model/settings';
import { isAtLeast } from '../../release';
import { withSuggestion } from '../../suggest';
import { CERTIFICATE_CHECKS } from '../bind-options';
import {
  type WordParser,
  afterPrefix,
  withLineCheck,
  each,
  grammar,
  invalid,
  listOf,
  one,
  oneOf,
  wordParser,
  withWordCheck,
  sequence,
} from '../combinators';
import { attribute, hasLdapScheme, ldapUrl } from '../names';
import { decimal, integer, parseInteger, signed } from '../numbers';

const logLevelName = oneOf(
  ...(['stats', 'stats2', 'sync', 'acl', 'config', 'filter', 'conns', 'args'] as const),
  ...(['packets', 'trace', 'ber', 'shell', 'parse', 'pcache', 'none', 'any'] as const),
);

export const logLevelGrammar = each(
  wordParser<string | number>((word, context) => {
    if (/^[\d-]/.test(word.value)) return signed(word, context);
    const name = logLevelName(word, context);
    const isMissing = name === 'pcache' && !context.modules.has('pcache');
    if (isMissing)
      context.warn('module-not-loaded', word.span, 'This level exists only once pcache is loaded.');
    return name;
  }, logLevelName.expects),
);

const serverNumber: WordParser<number> = (word, context) => {
  const hex = /^\+?(?:0x)?([\da-f]+)$/i.exec(word.value)?.[1];
  const value = Number(parseInteger(word.value, false) ?? (hex && parseInt(hex, 16)) ?? NaN);
  return value >= 0 && value <= 4095 ? value : invalid(word, context, 'Expected a server ID from 0 to 4095.');
};

export const serverIdGrammar: Grammar<[number?, unknown?]> = withLineCheck(
  sequence(serverNumber, ldapUrl),
  ([, url], { global }) => {
    const [first] = settingsOf(global, 'serverID');
    return first && !(url && first.value[1]) && 'There can be several serverID lines only if each has a URL.';
  },
);

/** Any URL; an LDAP one may name only a server. */
export const referralUrl: WordParser<unknown> = wordParser<unknown>((word, context) => {
  if (hasLdapScheme(word.value, context.release)) return serverOnlyUrl(word, context);
  if (!/^https?:\/\//i.test(word.value)) {
    context.warn('ineffective-value', word.span, 'This is not an LDAP URL, so clients cannot follow it.');
  }
  return word.value;
}, ldapUrl.expects);

const serverOnlyUrl = withWordCheck(
  ldapUrl,
  (url) =>
    !!(url.dn || url.attributes.length || url.scope || url.filter) &&
    'A referral may name only a host and a port.',
);

const SASL_FLAGS = ['none', 'noanonymous', 'noplain', 'noactive', 'nodict', 'forwardsec', 'passcred'];
const saslProperty = oneOf(...SASL_FLAGS, 'minssf=', 'maxssf=', 'maxbufsize=');

export const saslPropertiesGrammar = one(
  listOf(
    wordParser((word, context) => {
      if (/^(minssf|maxssf|maxbufsize)=\d+$/i.test(word.value)) return word.value;
      const name = saslProperty(word, context);
      return name?.endsWith('=') ? invalid(word, context, `${name} needs a number.`) : name;
    }, saslProperty.expects),
  ),
);

export const tcpBufferGrammar: Grammar<number> = grammar(
  ({ keyword, args }, context) => {
    if (!isAtLeast(context.release, '2.5')) {
      context.warn(
        'ineffective-value',
        keyword.span,
        `OpenLDAP ${context.release} ignores this: it works in 2.5 and later.`,
      );
      return undefined;
    }
    const listener = args[0] && afterPrefix(args[0], 'listener=');
    if (listener) ldapUrl(listener, context);
    const size = args[listener ? 1 : 0];
    if (size) return signed(afterPrefix(size, 'read=') ?? afterPrefix(size, 'write=') ?? size, context);
    context.error('missing-argument', keyword.span, 'tcp-buffer needs a size.');
    return undefined;
  },
  () => ({ words: ['listener=', 'read=', 'write='] }),
);

export function isSchemeAvailable(scheme: string, modules: GrammarContext['modules']): boolean {
  const module = moduleOfScheme(scheme);
  return module === 'built-in' || (module !== undefined && modules.has(module));
}

const MOVE_HASH = 'Move olcPasswordHash to the frontend entry, olcDatabase={-1}frontend,cn=config.';

/** slapd skips schemes that it lacks, and refuses the line only if that leaves it with none. */
export const passwordHashGrammar: Grammar<string[]> = grammar(
  ({ keyword, args }, context) => {
    const usable = args.filter(({ value }) => isSchemeAvailable(value, context.modules));
    const hasOne = usable.length > 0 || !!lastSetting(context.global, 'password-hash');
    // A running slapd has its modules already, so it takes the change and fails at its next start.
    const report =
      hasOne || context.hasUnknownModule || context.isModification ? context.warn : context.error;
    if (context.isInTopEntry && usable.length === args.length && isAtLeast(context.release, '2.6'))
      context.warn(
        'wrong-section',
        keyword.span,
        `In the entry cn=config this is deprecated, and a module's scheme would keep slapd from starting. ${MOVE_HASH}`,
      );
    for (const word of args.filter((candidate) => !usable.includes(candidate))) {
      const module = moduleOfScheme(word.value);
      if (module && context.isInTopEntry)
        report(
          'wrong-section',
          word.span,
          `${word.value} comes with the module ${moduleFileIn(module, context.release)}, but slapd reads the entry cn=config before it loads any module. ${MOVE_HASH}`,
        );
      else if (module)
        report(
          'unknown-scheme',
          word.span,
          `${word.value} needs "moduleload ${moduleFileIn(module, context.release)}" before it.`,
        );
      else
        report(
          'unknown-scheme',
          word.span,
          ...withSuggestion(`slapd has no scheme ${word.value}.`, word, PASSWORD_SCHEMES),
        );
    }
    return usable.map(({ value }) => value);
  },
  () => ({ words: PASSWORD_SCHEMES }),
);

export const sortValuesGrammar = each(
  withWordCheck(
    attribute,
    ({ type }) => type.singleValue && `${type.name} holds a single value, so there is nothing to sort.`,
  ),
);

/** Since 2.6 slapd does not compare the two lengths while it reads a slapd.conf. */
function comparesLengths({ release, format, isModification }: GrammarContext): boolean {
  return format === 'cn-config' ? !isModification : !isAtLeast(release, '2.6');
}

export const substringMinimumGrammar: Grammar<number> = withLineCheck(
  one(integer(0, 2 ** 32 - 1)),
  (length, context) => {
    const maximum = lastSetting(context.global, 'index_substr_if_maxlen')?.value ?? 4;
    return (
      comparesLengths(context) &&
      length > maximum &&
      `This is above index_substr_if_maxlen, which is ${maximum} at this point.`
    );
  },
);

export const substringMaximumGrammar: Grammar<number> = withLineCheck(
  one(integer(0, 2 ** 32 - 1)),
  (length, context) => {
    const minimum = lastSetting(context.global, 'index_substr_if_minlen')?.value ?? 2;
    return (
      comparesLengths(context) &&
      length < minimum &&
      `This is below index_substr_if_minlen, which is ${minimum} at this point.`
    );
  },
);

const certificateCheck = oneOf(...CERTIFICATE_CHECKS);

export const verifyClientGrammar = one(
  wordParser<string | number>(
    (word, context) => (/^\d/.test(word.value) ? decimal(0, 4) : certificateCheck)(word, context),
    certificateCheck.expects,
  ),
);

/** Refuses a second line of a directive that slapd takes only once. */
export function onlyOnce<T>(base: Grammar<T>): Grammar<T> {
  const once: Grammar<T> = withLineCheck(
    base,
    (_value, { siblings }, { keyword }) =>
      siblings.settings.some(({ entry, value }) => entry.grammar === once && value !== undefined) &&
      `${keyword.value} may be given only once.`,
    'duplicate-definition',
  );
  return once;
}
