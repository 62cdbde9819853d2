import { maskTypedSecrets } from '@/lib/ldap/ldif/typed-secrets';
import { isSecretName } from '@/lib/ldap/secret-values';
import type { Question } from '@/lib/simulator/questions';
import type { UrlQuery } from '@/components/paths';

type AskedQuestion = Question<'access' | 'bind' | 'compare' | 'search' | 'change' | 'password'>;

const OPERATIONS: Partial<Record<string, string>> = {
  add: 'add',
  delete: 'delete',
  modrdn: 'rename',
  moddn: 'rename',
};

function shownValue({ attribute = 'entry', value }: Question<'access' | 'compare'>): string | undefined {
  return typeof value === 'string' && !isSecretName(attribute) ? value : undefined;
}

function fieldsOf(question: AskedQuestion): UrlQuery {
  switch (question.kind) {
    case 'access': {
      const { entry, attribute, level } = question;
      return { entry, attribute, level, value: shownValue(question) };
    }
    case 'bind':
      return { operation: 'bind', as: question.entry };
    case 'compare': {
      const { entry, attribute } = question;
      return { operation: 'compare', entry, attribute, value: shownValue(question) };
    }
    case 'search': {
      const { base, scope, filter = '', attributes, deref, sizeLimit, pageSize } = question;
      const options = { deref, sizeLimit, pageSize };
      return { operation: 'search', base, scope, filter, attributes: attributes?.join(' '), ...options };
    }
    case 'change': {
      const changeType = /^changetype: *(\w+)/m.exec(question.ldif)?.[1] ?? '';
      return { operation: OPERATIONS[changeType] ?? 'modify', ldif: maskTypedSecrets(question.ldif) };
    }
    case 'password':
      return { operation: 'password', whose: question.entry };
  }
}

/** The query that opens Access on the same question. It holds no password. */
export function accessQuery(question: AskedQuestion): UrlQuery {
  return { as: ('as' in question && question.as) || '', ...fieldsOf(question), ...question.connection };
}
