// Grammars of the meta backends, whose lines belong to the target that the last `uri` began.
import { type NormalDn, ROOT_DN, isWithin } from '@/lib/ldap/dn/normal-dn';
import type { CurrentName } from '../catalog/names';
import type { Grammar } from '../grammar';
import { hasSetting, lastSetting } from '../model/settings';
import { isAtLeast } from '../release';
import { sliceWord } from '../syntax/word';
import {
  type WordParser,
  afterSuffix,
  withLineCheck,
  each,
  grammar,
  invalid,
  listOf,
  withPrerequisite,
  one,
  wordParser,
  withWordCheck,
  wordOr,
} from './combinators';
import { dn, dnInDatabase, ldapUrl, partOfUrl, pattern } from './names';
import { decimal } from './numbers';
import { isUri, serverUrl, targetSettings, tlsGrammar } from './proxy';

export function inTarget<T>(base: Grammar<T>): Grammar<T> {
  return withPrerequisite(base, ({ siblings }) => siblings.settings.some(isUri), 'a uri line');
}

export function beforeTargets<T>(base: Grammar<T>): Grammar<T> {
  return withLineCheck(
    base,
    (_value, { siblings }, { keyword }) =>
      hasSetting(siblings, 'uri') && `${keyword.value} must come before the first uri.`,
  );
}

export const targetTlsGrammar: typeof tlsGrammar = withLineCheck(
  tlsGrammar,
  (values, { siblings }) =>
    values.length > 1 && !hasSetting(siblings, 'uri') && 'TLS options belong after a uri line.',
  'missing-prerequisite',
);

const targetBase: WordParser<NormalDn> = wordParser((word, context) => {
  const url = serverUrl(word, context);
  if (!url) return undefined;
  if (url.scope === 'base' || url.scope === 'one')
    return invalid(word, context, "A target's scope must be sub or children.");
  return dnInDatabase(partOfUrl(word, url.dn), context);
}, ldapUrl.expects);

const standbyUrl = withWordCheck(
  serverUrl,
  (url) => !!url.dn && 'Only the first URL of a target may have a DN.',
);

/** Its value is the DN that the target serves. */
export const targetUriGrammar: Grammar<NormalDn> = afterSuffix(
  grammar(({ args }, context) => {
    const [first, ...others] = args.flatMap((word) => listOf((part) => part, '\t')(word, context) ?? []);
    for (const word of others) standbyUrl(word, context);
    const target = first ?? args[0];
    return target && targetBase(target, context);
  }, each(ldapUrl).expects),
);

const subtreeRule: WordParser<unknown> = wordParser<unknown>(
  (word, context) => {
    const style = /^dn(?:\.(subtree|children|sub|regex))?:/i.exec(word.value);
    if (!style && /^dn/i.test(word.value))
      return invalid(word, context, 'Expected dn.subtree:, dn.children: or dn.regex:.');
    const rest = sliceWord(word, style?.[0].length ?? 0);
    if (style?.[1]?.toLowerCase() === 'regex') return pattern(rest, context);
    const uri = lastSetting(context.siblings, 'uri')?.value;
    const base = typeof uri === 'string' ? uri : ROOT_DN;
    return withWordCheck(dn, (name) => !isWithin(name, base) && "This DN must lie within the target's own.")(
      rest,
      context,
    );
  },
  () => ({ words: ['dn.subtree:', 'dn.children:', 'dn.regex:'], names: ['dn'] }),
);

function subtreeGrammar(excludedName: CurrentName): Grammar<unknown> {
  return withLineCheck(
    inTarget(one(subtreeRule)),
    (_rule, context) =>
      hasSetting({ settings: targetSettings(context) }, excludedName) &&
      'A target cannot have both subtree-include and subtree-exclude.',
  );
}

export const subtreeExcludeGrammar: Grammar<unknown> = subtreeGrammar('subtree-include');
export const subtreeIncludeGrammar: Grammar<unknown> = subtreeGrammar('subtree-exclude');

export const defaultTargetGrammar = withLineCheck(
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

/** 2.4 has the keyword and its attribute, but refuses every value. */
export const pagingGrammar = withLineCheck(
  one(wordOr(['accept-unsolicited', 'disable'], decimal(-1))),
  (_size, { release }) =>
    !isAtLeast(release, '2.5') && `OpenLDAP ${release} refuses client-pr: it works in 2.5 and later.`,
  'unknown-directive',
);

export const pseudoRootDnGrammar: Grammar<NormalDn> = withLineCheck(
  inTarget(one(dn, ROOT_DN)),
  (_dn, context) => {
    if (!isAtLeast(context.release, '2.4')) return undefined;
    const isUsable =
      hasSetting(context.section, 'rootdn') &&
      hasSetting({ settings: targetSettings(context) }, 'idassert-bind');
    return !isUsable && 'pseudorootdn no longer works by itself. Use idassert-bind and idassert-authzFrom.';
  },
);

export function afterPseudoRoot<T>(base: Grammar<T>): Grammar<T> {
  return withPrerequisite(
    base,
    (context) => hasSetting({ settings: targetSettings(context) }, 'pseudorootdn', 'idassert-bind'),
    'pseudorootdn',
  );
}
