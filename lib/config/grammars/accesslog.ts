import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import {
  type WordParser,
  withLineCheck,
  invalid,
  listOf,
  one,
  oneOf,
  wordParser,
  sequence,
} from './combinators';
import { dn } from './names';

export const loggedOperation = oneOf(
  ...['writes', 'reads', 'session', 'all', 'add', 'delete', 'modify', 'modrdn', 'compare', 'search'],
  ...['bind', 'unbind', 'abandon', 'extended', 'unknown'],
);

export const logBaseGrammar = sequence(
  wordParser(
    (word, context) =>
      /^\||\|\||\|$|^$/.test(word.value)
        ? invalid(word, context, 'Expected operations joined by |.')
        : listOf(loggedOperation, '|')(word, context),
    listOf(loggedOperation, '|').expects,
  ),
  dn,
);

/** `[days+]hh:mm[:ss]`. slapd checks only where the colons stand, and that the result is not zero. */
export const logAge: WordParser<string> = (word, context) => {
  const [, days = '0', clock] = /^(?:(\d*)\+)?(..:..(?::..)?)$/.exec(word.value) ?? [];
  const parts = [days, ...(clock?.split(':') ?? [])].map((part) => parseInt(part, 10) || 0);
  const fits = clock !== undefined && Number(days) <= 25_000 && parts.some((part) => part > 0);
  return fits ? word.value : invalid(word, context, 'Expected a time above zero as [days+]hh:mm[:ss].');
};

export const logSourceGrammar = withLineCheck(one(dn, ROOT_DN), (_source, context, { keyword }) => {
  if (!context.schema.attributeType('reqType')) {
    context.warn(
      'module-not-loaded',
      keyword.span,
      'Unless accesslog is compiled into slapd, this needs "moduleload accesslog" before it.',
    );
  }
  return undefined;
});
