// Access rules in plain words, for traces, lints and the editor.
import { countOf } from '@/lib/base/plural';
import { listed } from '@/lib/base/sentence';
import { ALL_PRIVILEGES, type Grant, formatPrivileges } from '@/lib/config/grammars/access/privileges';
import type { Template } from '@/lib/config/grammars/access/template';
import type {
  AccessClause,
  AccessTarget,
  AttributeSelector,
  Condition,
  DnSelector,
  ValueSelector,
} from '@/lib/config/grammars/access/types';
import { formatFilter } from '@/lib/ldap/filter/filter';
import { describeNetwork, describePatternAsNetwork } from './network-words';

const SCOPE_WORDS = {
  base: '',
  one: 'directly below ',
  sub: 'at or below ',
  children: 'below ',
  ending: 'ending in ',
};

const FIELD_WORDS = {
  peername: "the client's address",
  sockname: "the server's address",
  sockurl: "the listener's URL",
  domain: "the client's host name",
  ssf: "the connection's strength",
  transport_ssf: "the transport's strength",
  tls_ssf: 'the TLS strength',
  sasl_ssf: 'the SASL strength',
};

/** Completes "the DN is …". */
export function describeDnSelector(selector: DnSelector): string {
  if (selector.style === 'regex') return `matched by ${selector.pattern.source}`;
  return SCOPE_WORDS[selector.style] + (selector.dn || 'the root DSE');
}

/** Completes "the value is …". */
export function describeValueSelector(selector: ValueSelector): string {
  return selector.style === 'equal' ? `"${String(selector.value)}"` : describeDnSelector(selector);
}

export function describeAttributes(selectors: readonly AttributeSelector[]): string {
  return listed(
    selectors.map((selector) => {
      if (selector.kind === 'class')
        return `the attributes ${selector.excluded ? 'outside' : 'of'} ${selector.objectClass.name}`;
      return selector.kind === 'attribute' ? selector.attribute.name : selector.name;
    }),
  );
}

export function describeTarget({ dn, filter, attributes, value, operations }: AccessTarget): string {
  const what = attributes ? describeAttributes(attributes.selectors) : 'every attribute';
  const entries = !dn
    ? 'any entry'
    : dn.style === 'base'
      ? describeDnSelector(dn)
      : `entries ${describeDnSelector(dn)}`;
  return [
    `${what} of ${entries}`,
    filter && `where ${formatFilter(filter.filter)} holds`,
    value && `for values that are ${describeValueSelector(value)}`,
    operations && `in ${listed(operations.names)} operations`,
  ]
    .filter(Boolean)
    .join(', ');
}

function written(text: string | Template): string {
  return typeof text === 'string' ? text : text.source;
}

function describeSelf(level: number): string {
  if (level === 0) return 'the entry itself';
  return `${countOf(Math.abs(level), 'level')} ${level > 0 ? 'below' : 'above'} the entry`;
}

/** Completes "the requester is …". */
export function describePredicate(
  condition: Exclude<Condition, { kind: 'network' }>,
  expanded: string | undefined,
): string {
  switch (condition.kind) {
    case 'everyone':
      return 'anyone at all';
    case 'anonymous':
      return 'anonymous';
    case 'users':
      return 'signed in';
    case 'self':
      return describeSelf(condition.level);
    case 'dn': {
      const { scope } = condition;
      return (
        (typeof scope === 'number' ? `${countOf(scope, 'level')} below ` : SCOPE_WORDS[scope]) +
        (expanded ?? written(condition.dn))
      );
    }
    case 'dn-regex':
      return `matched by ${expanded ?? condition.pattern.source}`;
    case 'dnattr':
      return `listed in the entry's ${condition.attribute.name}`;
    case 'group':
      return `a member of ${expanded ?? written(condition.dn)}`;
    case 'set':
      return `admitted by the set ${expanded ?? condition.expression.source}`;
    case 'address': {
      const lead = { exact: '', regex: 'matched by ', subtree: 'in ', path: 'the socket ' }[condition.style];
      return lead + (expanded ?? condition.text.source);
    }
    case 'strength':
      return `at least ${condition.minimum}`;
    case 'dynacl':
      return `admitted by dynacl/${condition.name}`;
  }
}

/** A statement such as "the requester is not a member of …". */
export function describeCondition(condition: Condition, holds = true, expanded?: string): string {
  if (condition.kind === 'network') return describeNetwork(condition.network, holds);
  const network = condition.kind === 'address' && describePatternAsNetwork(condition, holds);
  if (network) return network;
  const field = 'field' in condition ? condition.field : undefined;
  const person = 'real' in condition && condition.real ? 'the one who authenticated' : 'the requester';
  return `${field ? FIELD_WORDS[field] : person} is ${holds ? '' : 'not '}${describePredicate(condition, expanded)}`;
}

function describeGrant({ adds, removes }: Grant): string {
  if ((adds | removes) === ALL_PRIVILEGES) return adds === 0 ? 'no access' : formatPrivileges(adds);
  if (adds === 0 && removes === 0) return 'nothing more';
  return adds === 0 ? `less by ${formatPrivileges(removes)}` : `${formatPrivileges(adds)} in addition`;
}

export const CONTROL_WORDS = {
  stop: '',
  continue: ', and the next clause is tried',
  break: ', and later rules are tried',
};

export function describeClause({ conditions, ownValueOnly, grant, control }: AccessClause): string {
  const narrowing = conditions
    .filter(({ kind }) => kind !== 'everyone')
    .map((condition) => describeCondition(condition));
  if (ownValueOnly) narrowing.push("the value is the requester's own DN");
  const who = narrowing.length === 0 ? 'Everyone who gets this far gets' : `If ${listed(narrowing)}:`;
  return `${who} ${describeGrant(grant)}${CONTROL_WORDS[control]}.`;
}
