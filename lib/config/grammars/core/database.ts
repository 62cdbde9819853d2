// Grammars of the directives that every database has.
import { type NormalDn, ROOT_DN, isWithin } from '@/lib/ldap/dn/normal-dn';
import { BACKENDS } from '../../catalog/modules';
import { isDirective } from '../../catalog/names';
import type { Grammar, GrammarContext } from '../../grammar';
import { CONFIG_SUFFIX, selectDatabase } from '../../model/select';
import { hasSetting, isOn } from '../../model/settings';
import { isAtLeast } from '../../release';
import { afterSuffix, withLineCheck, withPrerequisite, one, oneOf, text } from '../combinators';
import { dn } from '../names';
import { onOff } from '../numbers';
import { referralUrl } from './server';

function suffixProblem(
  suffix: NormalDn,
  { database, databases, release }: GrammarContext,
): string | undefined {
  if (!database || database.type === 'config' || database.type === 'monitor') {
    return `The ${database?.type ?? 'frontend'} database cannot be given a suffix.`;
  }
  if (database.suffixes.length > 0 && BACKENDS.get(database.type)?.oneSuffix && isAtLeast(release, '2.4')) {
    return `A database of type ${database.type} can have only one suffix.`;
  }
  if (isOn(database, 'hidden')) return undefined;
  if (isWithin(suffix, CONFIG_SUFFIX)) return 'cn=config belongs to the config database.';
  const owner = selectDatabase(databases, suffix);
  if (!owner) return undefined;
  return owner === database
    ? 'This database already serves that suffix.'
    : `An earlier ${owner.type} database already serves this DN. An inner suffix must come before its outer one.`;
}

export const suffixGrammar: Grammar<NormalDn> = withLineCheck(
  one(dn, ROOT_DN),
  (suffix, context, { args }) =>
    args[0]?.value.toLowerCase() === 'cn=monitor'
      ? 'cn=Monitor belongs to the monitor database.'
      : suffixProblem(suffix, context),
  'suffix-conflict',
);

export const rootDnGrammar = one(dn, ROOT_DN);

export const rootPasswordGrammar: Grammar<string> = withLineCheck(
  one(text),
  (_password, { database, databases }) => {
    if (!database) return 'rootpw belongs in a database.';
    if (isOn(database, 'hidden')) return undefined;
    const isUnread = database.settings.some(
      ({ entry, value }) => isDirective(entry, 'rootdn', 'suffix') && value === undefined,
    );
    if (isUnread || selectDatabase(databases, database.rootDn ?? ROOT_DN) === database) return undefined;
    return database.rootDn
      ? "rootpw needs a rootdn that lies within this database's suffix, both set before it."
      : 'rootpw needs a rootdn before it.';
  },
  'missing-prerequisite',
);

export const subordinateGrammar = afterSuffix(one(oneOf('advertise', 'TRUE'), 'TRUE'));

const isReplica = ({ section }: GrammarContext): boolean => hasSetting(section, 'syncrepl', 'updatedn');

export const updateDnGrammar = withLineCheck(one(dn, ROOT_DN), (_dn, context) => {
  if (!context.database || context.database.type === 'monitor') return 'This database cannot be a replica.';
  return isReplica(context) && 'This database is already a replica, by syncrepl or another updatedn.';
});

export const updateReferralGrammar = withPrerequisite(one(referralUrl), isReplica, 'syncrepl or updatedn');

export const multiProviderGrammar = withLineCheck(
  one(onOff),
  (takesWrites, context, { keyword }) =>
    takesWrites && !isReplica(context) && `${keyword.value} needs a syncrepl line before it.`,
  'missing-prerequisite',
);
