// Grammars of the backends that pass requests to other servers.
import { type NormalDn, ROOT_DN, isWithin } from '@/lib/ldap/normal-dn';
import type { Grammar, GrammarContext } from '../grammar';
import type { Setting } from '../model/types';
import { selectDatabase } from '../model/select';
import { isAtLeast } from '../release';
import { sliceWord } from '../syntax/word';
import { BIND_OPTIONS, TLS_OPTIONS, authzRule } from './bind-options';
import { dn, dnInDatabase, ldapUrl, partOfUrl, pattern } from './names';
import { decimal, duration, unsigned } from './numbers';
import {
  type Option,
  type Piece,
  afterSuffix,
  checked,
  each,
  findOption,
  grammar,
  hasSetting,
  invalid,
  listOf,
  needing,
  one,
  oneOf,
  option,
  piece,
  refined,
  sequence,
  wordOr,
} from './pieces';

const isUri = ({ entry }: Setting): boolean => entry.attribute === 'olcDbURI';

/** The settings of the current target: meta and chain begin a new one at each `uri`. */
function targetSettings({ siblings: { settings } }: GrammarContext): readonly Setting[] {
  const start = settings.findLastIndex((setting) => isUri(setting) && setting.entry.opensTarget);
  return settings.slice(Math.max(start, 0));
}

export const uriListGrammar = one(listOf(ldapUrl, ', \t'));

export const chainUriGrammar = checked(uriListGrammar, (urls, { siblings }, { args }) => {
  if (urls.length !== 1) return 'Each chain-uri line takes exactly one URL.';
  const server = (text = ''): string => text.toLowerCase().replace(/(?<=\/\/[^/]*)\/.*/, '');
  const isRepeated = siblings.settings.some(
    (setting) => isUri(setting) && server(setting.directive.args[0]?.value) === server(args[0]?.value),
  );
  return isRepeated && 'This server already has a chain-uri line.';
});

/** What chain takes before its first chain-uri, for all servers. */
export function isChainDefault(keyword: string): boolean {
  return /^chain-(timeout|tls|rebind-as-user|chase-referrals|t-f-support|proxy-whoami)$/.test(keyword);
}

/** cn=config has no such rule, and slapd itself writes every setting into the entry for all servers. */
export function afterChainUri<T>(base: Grammar<T>): Grammar<T> {
  return needing(
    base,
    ({ siblings, format }) => format === 'cn-config' || siblings.settings.some(isUri),
    'a chain-uri line',
  );
}

export const tlsGrammar = sequence(
  oneOf('none', 'start', 'try-start', 'propagate', 'try-propagate', 'ldaps'),
  option(TLS_OPTIONS),
);

export const bindOptionsGrammar = each(option(BIND_OPTIONS));

const OBSOLETE_FLAGS = ['obsolete-proxy-authz', 'obsolete-encoding-workaround'];
const assertionFlags = refined(
  listOf(
    oneOf(
      ...['override', 'prescriptive', 'non-prescriptive', 'proxy-authz-critical', 'proxy-authz-non-critical'],
      ...['dn-none', 'dn-authzid', 'dn-whoami', ...OBSOLETE_FLAGS],
    ),
  ),
  (flags) =>
    OBSOLETE_FLAGS.every((flag) => flags.includes(flag)) && 'The two obsolete-… flags exclude each other.',
);

export const identityAssertionGrammar: Grammar<Option[]> = checked(
  each(
    option({
      ...BIND_OPTIONS,
      'mode=': oneOf('legacy', 'self', 'anonymous', 'none'),
      'authz=': oneOf('proxyAuthz', 'native'),
      'flags=': assertionFlags,
    }),
  ),
  (own, context) => {
    // A second line adds to the first.
    const earlier = targetSettings(context).filter(({ entry }) => entry.attribute === 'olcDbIDAssertBind');
    const options = [...earlier.flatMap(({ value }) => (value ?? []) as Option[]), ...own];
    const native = options.findIndex(({ name, value }) => name === 'authz=' && value === 'native');
    if (native >= 0 && findOption(options.slice(0, native), 'bindmethod=')?.value !== 'sasl') {
      return 'authz=native needs bindmethod=sasl before it.';
    }
    const isComplete = findOption(options, 'binddn=') && findOption(options, 'credentials=');
    const isSimple = findOption(options, 'bindmethod=')?.value === 'simple';
    return isSimple && !isComplete && 'bindmethod=simple needs both binddn= and credentials=.';
  },
  'missing-argument',
);

const EVERYONE = /^(\*|dn:\*|dn\.regex:\.\*)$/i;

export const assertedIdentitiesGrammar = checked(one(authzRule), (_rule, context, { args }) => {
  const isEveryone = EVERYONE.test(args[0]?.value ?? '');
  const isMixed = targetSettings(context).some(
    ({ entry, directive }) =>
      entry.attribute === 'olcDbIDAssertAuthzFrom' &&
      EVERYONE.test(directive.args[0]?.value ?? '') !== isEveryone,
  );
  return isMixed && 'A rule for everyone cannot be combined with narrower rules.';
});

const operationTimeout = option(
  Object.fromEntries(
    ['bind', 'add', 'delete', 'modrdn', 'modify', 'compare', 'search'].map((name) => [`${name}=`, unsigned]),
  ),
);

export const timeoutGrammar = each(
  piece<unknown>(
    (word, context) => (/^\d/.test(word.value) ? unsigned : operationTimeout)(word, context),
    operationTimeout.expects,
  ),
);

const retryStep: Piece<string> = (word, context) => {
  const comma = word.value.indexOf(',');
  if (comma < 0) return invalid(word, context, 'Expected <interval>,<attempts>.');
  if (duration()(sliceWord(word, 0, comma), context) === undefined) return undefined;
  return wordOr(['+'], decimal())(sliceWord(word, comma + 1), context)?.toString();
};

export const quarantineGrammar = checked(
  one(
    refined(listOf(retryStep, ' ;'), (counts) =>
      counts.length === 0
        ? 'Expected <interval>,<attempts>.'
        : counts.slice(0, -1).includes('+') && 'Only the last step may repeat for ever.',
    ),
  ),
  (_steps, context) => {
    const { settings } = context.siblings;
    const shared = settings.slice(0, Math.max(settings.findIndex(isUri), 0));
    const inherited = context.database?.type.endsWith('meta') ? shared : [];
    const isRepeated = [...inherited, ...targetSettings(context)].some(
      ({ entry }) => entry.attribute === 'olcDbQuarantine',
    );
    return isRepeated && 'The quarantine is already set.';
  },
  'duplicate-definition',
);

export function inTarget<T>(base: Grammar<T>): Grammar<T> {
  return needing(base, ({ siblings }) => siblings.settings.some(isUri), 'a uri line');
}

export function beforeTargets<T>(base: Grammar<T>): Grammar<T> {
  return checked(
    base,
    (_value, { siblings }, { keyword }) =>
      hasSetting(siblings, 'uri') && `${keyword.value} must come before the first uri.`,
  );
}

export const targetTlsGrammar = checked(
  tlsGrammar,
  (values, { siblings }) =>
    values.length > 1 && !hasSetting(siblings, 'uri') && 'TLS options belong after a uri line.',
  'missing-prerequisite',
);

const targetBase: Piece<NormalDn> = piece((word, context) => {
  const url = ldapUrl(word, context);
  if (!url) return undefined;
  if (url.scope === 'base' || url.scope === 'one')
    return invalid(word, context, "A target's scope must be sub or children.");
  return dnInDatabase(partOfUrl(word, url.dn), context);
}, ldapUrl.expects);

const standbyUrl = refined(ldapUrl, (url) => !!url.dn && 'Only the first URL of a target may have a DN.');

/** Its value is the DN that the target serves. */
export const targetUriGrammar: Grammar<NormalDn> = afterSuffix(
  grammar(({ args }, context) => {
    const [first, ...others] = args.flatMap((word) => listOf((part) => part, '\t')(word, context) ?? []);
    for (const word of others) standbyUrl(word, context);
    const target = first ?? args[0];
    return target && targetBase(target, context);
  }, each(ldapUrl).expects),
);

const subtreeRule: Piece<unknown> = piece<unknown>(
  (word, context) => {
    const style = /^dn(?:\.(subtree|children|sub|regex))?:/i.exec(word.value);
    if (!style && /^dn/i.test(word.value))
      return invalid(word, context, 'Expected dn.subtree:, dn.children: or dn.regex:.');
    const rest = sliceWord(word, style?.[0].length ?? 0);
    if (style?.[1]?.toLowerCase() === 'regex') return pattern(rest, context);
    const base = (context.siblings.settings.findLast(isUri)?.value ?? ROOT_DN) as NormalDn;
    return refined(dn, (name) => !isWithin(name, base) && "This DN must lie within the target's own.")(
      rest,
      context,
    );
  },
  () => ({ words: ['dn.subtree:', 'dn.children:', 'dn.regex:'], names: ['dn'] }),
);

export function subtreeGrammar(excludedName: string): Grammar<unknown> {
  return checked(
    inTarget(one(subtreeRule)),
    (_rule, context) =>
      hasSetting({ settings: targetSettings(context) }, excludedName) &&
      'A target cannot have both subtree-include and subtree-exclude.',
  );
}

export const defaultTargetGrammar = checked(
  one<number | string>(wordOr(['none'], decimal(0)), 'this'),
  (target, { siblings }) => {
    const count = siblings.settings.filter(isUri).length;
    if (target === 'this')
      return count === 0 && 'Without a number, default-target needs a uri line before it.';
    return (
      typeof target === 'number' &&
      target >= count - 2 &&
      'slapd takes only a number at least three below the count of targets so far.'
    );
  },
  'missing-prerequisite',
);

export const pseudoRootDnGrammar = checked(inTarget(one(dn, ROOT_DN)), (_dn, context) => {
  if (!isAtLeast(context.release, '2.5')) return undefined;
  const isUsable =
    hasSetting(context.section, 'rootdn') &&
    hasSetting({ settings: targetSettings(context) }, 'idassert-bind');
  return !isUsable && 'pseudorootdn no longer works by itself. Use idassert-bind and idassert-authzFrom.';
});

export function afterPseudoRoot<T>(base: Grammar<T>): Grammar<T> {
  return needing(
    base,
    (context) => hasSetting({ settings: targetSettings(context) }, 'pseudorootdn', 'idassert-bind'),
    'pseudorootdn',
  );
}

export const relayGrammar = checked(afterSuffix(one(dn, ROOT_DN)), (target, { database, databases }) => {
  if ((database?.suffixes.length ?? 0) > 1)
    return 'A relay database with a fixed target can have only one suffix.';
  return selectDatabase(databases, target) === database && 'A database cannot relay to itself.';
});
