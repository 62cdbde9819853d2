// Grammars of the backends that pass requests to other servers.
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { DirectiveName } from '../catalog/names';
import type { Grammar, GrammarContext } from '../grammar';
import { selectDatabase } from '../model/select';
import { valueIf } from '../model/settings';
import type { Setting } from '../model/types';
import { sliceWord } from '../syntax/word';
import { BIND_OPTIONS, TLS_OPTIONS, authzRule } from './bind-options';
import {
  type Option,
  type WordParser,
  afterSuffix,
  withLineCheck,
  each,
  findOption,
  invalid,
  listOf,
  withPrerequisite,
  one,
  oneOf,
  option,
  wordParser,
  withWordCheck,
  sequence,
  withNewWords,
  wordOr,
} from './combinators';
import { onlyOnce } from './core/server';
import { dn, ldapUrl } from './names';
import { decimal, duration, unsigned } from './numbers';

export const isUri = ({ entry }: Setting): boolean => entry.attribute === 'olcDbURI';

/** The settings of the current target: meta and chain begin a new one at each `uri`. */
export function targetSettings({ siblings: { settings } }: GrammarContext): readonly Setting[] {
  const start = settings.findLastIndex((setting) => isUri(setting) && setting.entry.opensTarget);
  return settings.slice(Math.max(start, 0));
}

export const serverUrl = withWordCheck(
  ldapUrl,
  ({ port = 0 }) => (port < 0 || port > 65_535) && 'A port is a number up to 65535.',
);

export const uriListGrammar = one(listOf(serverUrl, ', \t'));

export const chainUriGrammar = withLineCheck(uriListGrammar, (urls, { siblings }, { args }) => {
  if (urls.length !== 1) return 'Each chain-uri line takes exactly one URL.';
  const server = (text = ''): string => text.toLowerCase().replace(/(?<=\/\/[^/]*)\/.*/, '');
  const isRepeated = siblings.settings.some(
    (setting) => isUri(setting) && server(setting.directive.args[0]?.value) === server(args[0]?.value),
  );
  return isRepeated && 'This server already has a chain-uri line.';
});

const CHAIN_DEFAULTS: readonly DirectiveName[] = [
  'chain-timeout',
  'chain-tls',
  'chain-rebind-as-user',
  'chain-chase-referrals',
  'chain-t-f-support',
  'chain-proxy-whoami',
];

/** What chain takes before its first chain-uri, for all servers. */
export function isChainDefault(keyword: DirectiveName): boolean {
  return CHAIN_DEFAULTS.includes(keyword);
}

/** cn=config has no such rule, and slapd itself writes every setting into the entry for all servers. */
export function afterChainUri<T>(base: Grammar<T>): Grammar<T> {
  return withPrerequisite(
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

const DN_FLAGS = ['dn-none', 'dn-authzid', 'dn-whoami'];
const OBSOLETE_FLAGS = ['obsolete-proxy-authz', 'obsolete-encoding-workaround'];
const assertionFlags = withWordCheck(
  listOf(
    withNewWords(
      oneOf(
        ...[
          'override',
          'prescriptive',
          'non-prescriptive',
          'proxy-authz-critical',
          'proxy-authz-non-critical',
        ],
        ...DN_FLAGS,
        ...OBSOLETE_FLAGS,
      ),
      '2.5',
      ...DN_FLAGS,
    ),
  ),
  (flags) =>
    OBSOLETE_FLAGS.every((flag) => flags.includes(flag)) && 'The two obsolete-… flags exclude each other.',
);

export const identityAssertionGrammar: Grammar<Option[]> = withLineCheck(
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
    const earlier = targetSettings(context).flatMap(
      (setting) => valueIf(setting, 'idassert-bind', 'chain-idassert-bind') ?? [],
    );
    const options = [...earlier, ...own];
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

export const assertedIdentitiesGrammar: Grammar<unknown> = withLineCheck(
  one(authzRule),
  (_rule, context, { args }) => {
    const isEveryone = EVERYONE.test(args[0]?.value ?? '');
    const isMixed = targetSettings(context).some(
      ({ entry, directive }) =>
        entry.attribute === 'olcDbIDAssertAuthzFrom' &&
        EVERYONE.test(directive.args[0]?.value ?? '') !== isEveryone,
    );
    return isMixed && 'A rule for everyone cannot be combined with narrower rules.';
  },
);

const operationTimeout = option(
  Object.fromEntries(
    ['bind', 'add', 'delete', 'modrdn', 'modify', 'compare', 'search'].map((name) => [`${name}=`, unsigned]),
  ),
);

export const timeoutGrammar = each(
  wordParser<unknown>(
    (word, context) => (/^\d/.test(word.value) ? unsigned : operationTimeout)(word, context),
    operationTimeout.expects,
  ),
);

const retryStep: WordParser<string> = (word, context) => {
  const comma = word.value.indexOf(',');
  if (comma < 0) return invalid(word, context, 'Expected <interval>,<attempts>.');
  if (duration()(sliceWord(word, 0, comma), context) === undefined) return undefined;
  return wordOr(['+'], decimal())(sliceWord(word, comma + 1), context)?.toString();
};

export const quarantineGrammar: Grammar<string[]> = withLineCheck(
  one(
    withWordCheck(listOf(retryStep, ' ;'), (counts) =>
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

const relayTarget = withLineCheck(afterSuffix(one(dn, ROOT_DN)), (target, { database, databases }) => {
  if ((database?.suffixes.length ?? 0) > 1)
    return 'A relay database with a fixed target can have only one suffix.';
  return selectDatabase(databases, target) === database && 'A database cannot relay to itself.';
});

export const relayGrammar = onlyOnce(relayTarget);
