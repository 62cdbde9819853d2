import type { SimulatedPath } from '@/lib/check/explain/types';
import type { UrlQuery } from '@/components/paths';

/** The query that opens Access on the same question. */
export function accessQuery(question: SimulatedPath['question']): UrlQuery {
  const { connection } = question;
  switch (question.kind) {
    case 'access': {
      const { as, entry, attribute, level } = question;
      return { as, entry, attribute, level, ...connection };
    }
    case 'bind':
      return { operation: 'bind', as: question.entry, ...connection };
    case 'search': {
      const { as, base, scope, filter = '', attributes } = question;
      return {
        operation: 'search',
        as,
        base,
        scope,
        filter,
        attributes: attributes?.join(' '),
        ...connection,
      };
    }
    case 'change': {
      const { as, ldif } = question;
      return { operation: /^changetype: delete/m.test(ldif) ? 'delete' : 'modify', as, ldif, ...connection };
    }
  }
}
