// Names a pinned answer by all that tells it from its neighbours.
import { countOf } from '@/lib/base/plural';
import { listed, shortened } from '@/lib/base/sentence';
import { leadingRdn } from '@/lib/ldap/dn/normal-dn';
import { parseChange } from '@/lib/ldap/ldif/change';
import { valueOrThrow } from '@/lib/ldap/parsed';
import type { Answer } from '@/lib/simulator/answers';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { ConnectionInput, FullQuestion } from '@/lib/simulator/questions';

const SCOPE_WORDS = { base: 'at', one: 'just below', sub: 'under', children: 'below' };

const identityName = (dn: string): string => leadingRdn(dn) || 'anonymous';
const entryName = (dn: string): string => leadingRdn(dn) || 'the root DSE';

function attributeName({ attribute, value, entry }: FullQuestion<'access' | 'compare'>): string {
  const quoted = typeof value === 'string' ? ` "${shortened(value)}"` : '';
  return `${attribute}${quoted} of ${entryName(entry)}`;
}

function changeName(ldif: string): string {
  const change = valueOrThrow(parseChange(ldif));
  const entry = entryName(change.dn);
  if (change.kind === 'modrdn') return `A rename of ${entry} to ${change.newRdn}`;
  if (change.kind !== 'modify') return `${change.kind === 'add' ? 'An add' : 'A delete'} of ${entry}`;
  return `A modify of ${listed([...new Set(change.modifications.map(({ attribute }) => attribute))])} in ${entry}`;
}

function claimOf(question: FullQuestion, answer: Answer): string {
  const who = 'as' in question ? identityName(question.as) : '';
  const can = 'allowed' in answer && answer.allowed ? 'can' : 'cannot';
  const ends = 'resultName' in answer ? `ends with ${answer.resultName}` : 'is undetermined';
  switch (question.kind) {
    case 'access':
      return `${who} ${can} ${question.level} ${attributeName(question)}`;
    case 'bind':
      return `A bind as ${identityName(question.entry)} ${ends}`;
    case 'compare':
      return `A compare of ${attributeName(question)} by ${who} ${ends}`;
    case 'change':
      return `${changeName(question.ldif)} by ${who} ${ends}`;
    case 'password':
      return `A password change of ${entryName(question.entry || question.as)} by ${who} ${ends}`;
    case 'search': {
      const { filter, scope, base, attributes, deref = 'never' } = question;
      const asking = attributes.length > 0 ? `, asking for ${shortened(listed(attributes))},` : '';
      const aliases = deref === 'never' ? '' : `, with deref=${deref}`;
      const isSuccess = 'entries' in answer && answer.result === RESULT.success;
      const outcome = isSuccess ? `finds ${countOf(answer.entries.length, 'entry', 'entries')}` : ends;
      return `A search by ${who} for ${shortened(filter)} ${SCOPE_WORDS[scope]} ${entryName(base)}${asking} ${outcome}${aliases}`;
    }
    case 'limits':
      return `The limits of ${who} under ${entryName(question.base)}`;
    case 'identity': {
      const { user, realm, mechanism } = question;
      return `${shortened(user)}${realm ? ` of ${realm}` : ''} signs in by ${mechanism} as ${identityName(('dn' in answer && answer.dn) || '')}`;
    }
    case 'proxy':
      return `${who} ${can} act as ${question.to || 'anonymous'}`;
  }
}

/** Such as ", with ssf=128", or empty for the default connection. */
export function connectionWords(connection: ConnectionInput = {}): string {
  const facts = Object.entries(connection).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${value}`,
  );
  return facts.length > 0 ? `, with ${listed(facts)}` : '';
}

export function pinName(question: FullQuestion, answer: Answer): string {
  const time = question.at === undefined ? '' : `, as of ${question.at}`;
  return claimOf(question, answer) + time + connectionWords(question.connection);
}
