'use client';
import { LEVELS, type Level } from '@/lib/config/grammars/access/privileges';
import type { Examples } from '@/lib/explore/overview';
import type { AskedConnection } from '@/lib/explore/scenario';
import { isSecretName } from '@/lib/ldap/secret-values';
import type { Question } from '@/lib/simulator/questions';
import { useConnection } from '@/components/workspace/questions/use-connection';
import { useUrlParameters, type UrlParameter } from '@/components/workspace/questions/use-url-parameters';

export interface AccessFields {
  as: UrlParameter;
  entry: UrlParameter;
  attribute: UrlParameter;
  level: UrlParameter<Level>;
  /** Absent for a password: it must not get into a URL. */
  value: UrlParameter | undefined;
  connection: AskedConnection;
  question: Question<'access'>;
}

/** The question that all views of the Access screen share, so that it stays when the view changes. */
export function useAccessFields(examples: Examples): AccessFields {
  const { text, choice } = useUrlParameters();
  const connection = useConnection();
  const as = text('as', examples.as);
  const entry = text('entry', examples.entry);
  const typed = text('attribute', examples.attribute);
  const attribute = { ...typed, value: typed.value || 'entry' };
  const level = choice('level', LEVELS, 'read');
  const value = isSecretName(attribute.value) ? undefined : text('value');
  return {
    as,
    entry,
    attribute,
    level,
    value,
    connection,
    question: {
      kind: 'access',
      as: as.value,
      entry: entry.value,
      attribute: attribute.value,
      level: level.value,
      value: value?.value || undefined,
      connection,
    },
  };
}
