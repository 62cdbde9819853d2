import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { BACKENDS } from '../../catalog/modules';
import type { LoaderCode } from '../../codes';
import type { Grammar, GrammarContext } from '../../grammar';
import { hasSetting } from '../../model/settings';
import { isAtLeast } from '../../release';
import type { Directive } from '../../syntax/types';
import { splitWord } from '../../syntax/word';
import { BIND_OPTIONS } from '../bind-options';
import {
  type Option,
  type WordParser,
  allOrNone,
  withLineCheck,
  each,
  findOption,
  grammar,
  invalid,
  listOf,
  newOption,
  oneOf,
  option,
  wordParser,
  withWordCheck,
  suggesting,
  text,
  warnOnly,
  withNewWords,
  wordOr,
} from '../combinators';
import {
  adviceOnDefiners,
  attributeOrClass,
  dn,
  dnInDatabase,
  filter,
  isInDatabase,
  ldapUrl,
} from '../names';
import { decimal, duration } from '../numbers';

export const searchScope = oneOf(
  'sub',
  'one',
  'base',
  'children',
  'subtree',
  'onelevel',
  'subord',
  'subordinate',
);

/** Pairs of seconds and attempts; slapd reads no further than an attempt count of `+`. */
const retry: WordParser<string> = (word, context) => {
  if (word.value.toLowerCase() === 'undefined') return word.value;
  const parts = splitWord(word, ' ,\t');
  if (parts.length % 2 === 1)
    return invalid(word, context, 'Expected pairs of seconds and attempts, such as "5 10 60 +".');
  for (const [index, part] of parts.entries()) {
    if (index % 2 === 1 && part.value.startsWith('+')) break;
    if ((index % 2 === 1 ? decimal(1) : decimal(0, 2n ** 64n - 1n))(part, context) === undefined)
      return undefined;
  }
  return word.value;
};

const interval: WordParser<unknown> = (word, context) => {
  if (!word.value.includes(':')) return duration()(word, context);
  const [, hours, minutes, seconds] = /^\+?\d+:(\d+):(\d+):(\d+)$/.exec(word.value)?.map(Number) ?? [];
  const fits = Number(hours) <= 24 && Number(minutes) <= 60 && Number(seconds) <= 60;
  return fits ? word.value : invalid(word, context, 'Expected an interval as days:hours:minutes:seconds.');
};

function attributes(wildcards: readonly string[]): WordParser<unknown> {
  const list = listOf(wordOr(wildcards, attributeOrClass), ' ,\t');
  return wordParser<unknown>(
    (word, context) => (/^:include:/i.test(word.value) ? word.value : list(word, context)),
    list.expects,
  );
}

const SYNC_TYPES = ['refreshOnly', 'refreshAndPersist', 'dirSync'];

/** slapd compares only the beginning of the type. */
const syncType: WordParser<string> = wordParser(
  (word, context) =>
    SYNC_TYPES.find((type) => word.value.toLowerCase().startsWith(type.toLowerCase())) ??
    oneOf(...SYNC_TYPES)(word, context),
  () => ({ words: SYNC_TYPES }),
);

const limit = wordOr(['unlimited'], decimal(0));

const syncreplOption = option({
  'rid=': decimal(0, 999),
  'provider=': ldapUrl,
  'searchbase=': dn,
  'type=': withNewWords(syncType, '2.5', 'dirSync'),
  // Read once the type is known.
  'interval=': suggesting('00:00:05:00'),
  'retry=': wordParser(retry, () => ({ words: ['"5 10 60 +"'] })),
  'filter=': filter,
  'scope=': searchScope,
  'attrs=': attributes(['*', '+']),
  'exattrs=': attributes([]),
  attrsonly: text,
  'schemachecking=': warnOnly(oneOf('on', 'off'), 'slapd takes it as on, unless it begins with "off".'),
  'sizelimit=': limit,
  'timelimit=': limit,
  'manageDSAit=': decimal(0, 1),
  'suffixmassage=': dnInDatabase,
  'syncdata=': warnOnly(
    withNewWords(oneOf('default', 'accesslog', 'changelog'), '2.5', 'changelog'),
    'Replication will not use the log.',
  ),
  'logbase=': dn,
  'logfilter=': filter,
  strictrefresh: text,
  lazycommit: newOption('2.5', text),
  ...BIND_OPTIONS,
  'version=': withWordCheck(
    oneOf('2', '3'),
    (version) => version === '2' && 'syncrepl needs LDAP version 3.',
  ),
});

function checkPlace({ keyword }: Directive, context: GrammarContext): void {
  const { database } = context;
  const refuse = (code: LoaderCode, message: string): void => context.error(code, keyword.span, message);
  if (!database || BACKENDS.get(database.type)?.readOnly) {
    refuse('wrong-section', 'syncrepl needs a database that can be written to.');
  } else if (hasSetting(database, 'updatedn')) {
    refuse('conflicting-directive', 'A database cannot have both updatedn and syncrepl.');
  } else if (!hasRootDn(context) && isAtLeast(context.release, '2.3')) {
    refuse('missing-prerequisite', 'syncrepl needs a rootdn before it.');
  }
}

function hasRootDn({ database }: GrammarContext): boolean {
  return (
    !!database?.rootDn ||
    !!database?.settings.some(({ entry, value }) => entry.name === 'rootdn' && value !== '')
  );
}

function checkOptions(options: readonly Option[], { keyword }: Directive, context: GrammarContext): void {
  let type: unknown;
  for (const { name, value, word } of options) {
    if (name === 'type=') type = value;
    if (name === 'interval=' && type !== 'refreshAndPersist') option({ [name]: interval })(word, context);
  }
  const required = isAtLeast(context.release, '2.4')
    ? ['rid=', 'provider=', 'searchbase=']
    : ['rid=', 'provider='];
  const missing = required.filter((name) => !findOption(options, name));
  if (missing.length > 0)
    context.error('missing-argument', keyword.span, `syncrepl lacks ${missing.join(' and ')}.`);
  const base = findOption(options, 'searchbase=');
  if (base && !findOption(options, 'suffixmassage=') && !isInDatabase(base.value as NormalDn, context)) {
    context.error(
      'invalid-value',
      base.word.span,
      "searchbase must lie within the database's suffix, set before it.",
    );
  }
}

/** Replication from Active Directory or a changelog needs an attribute of that server's schema. */
const NEEDED_ATTRIBUTES: ReadonlyMap<unknown, string> = new Map([
  ['dirSync', 'objectGUID'],
  ['changelog', 'nsUniqueId'],
]);

function checkSchema(options: readonly Option[], context: GrammarContext): void {
  if (!isAtLeast(context.release, '2.5')) return;
  for (const { name, value, word } of options) {
    const needed = /^(type|syncdata)=$/.test(name) && NEEDED_ATTRIBUTES.get(value);
    if (needed && !context.schema.attributeType(needed)) {
      const message = `This needs the attribute ${needed} before it. ${adviceOnDefiners(needed, context.release)}`;
      context.unknownName('missing-prerequisite', word.span, message);
    }
  }
}

/** With an error in one of these options, 2.4 still starts, but ignores the line. It parses filters last. */
const TOLERATED_IN_2_4 = /^(retry|manageDSAit|sizelimit|timelimit|(?:log)?filter)=/i;
const toleratedOption = warnOnly(syncreplOption, 'OpenLDAP 2.4 starts, but does not replicate by this line.');

/** The options that slapd reads, and whether one of them made it give up the line without an error. */
function readOptions(
  { args }: Directive,
  context: GrammarContext,
): { options?: Option[]; isIgnored: boolean } {
  const options: (Option | undefined)[] = [];
  let isIgnored = false;
  for (const word of args) {
    const isTolerated = context.release === '2.4' && TOLERATED_IN_2_4.test(word.value);
    const read = (isTolerated ? toleratedOption : syncreplOption)(word, context);
    if (typeof read !== 'string') options.push(read);
    else if (/^\w*filter=/i.test(read)) isIgnored = true;
    else return { isIgnored: true };
  }
  return { options: allOrNone(options), isIgnored };
}

export const syncreplGrammar: Grammar<Option[]> = grammar((directive, context) => {
  checkPlace(directive, context);
  const { options, isIgnored } = readOptions(directive, context);
  if (options) {
    checkOptions(options, directive, context);
    checkSchema(options, context);
  }
  return isIgnored ? undefined : options;
}, each(syncreplOption).expects);

const replicaOption = option({
  'host=': text,
  'suffix=': dn,
  'attr=': listOf(attributeOrClass),
  'attrs=': listOf(attributeOrClass),
  'attr!=': listOf(attributeOrClass),
  'attrs!=': listOf(attributeOrClass),
  'tls=': text,
  ...BIND_OPTIONS,
  'uri=': ldapUrl,
});

/** slurpd's line. slapd itself needs only the host, and leaves the rest to slurpd. */
export const replicaGrammar = withLineCheck(
  each(warnOnly(replicaOption, 'slurpd will not understand it.')),
  (_options, { release }, { args }) =>
    !isAtLeast(release, '2.4') &&
    !args.some(({ value }) => /^(host|uri)=/i.test(value)) &&
    'replica needs host= or uri=.',
  'missing-argument',
);
