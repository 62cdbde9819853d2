'use client';
import type { ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import type { ShownAnswer } from '@/lib/explore/ask';
import type { JsonValue } from '@/lib/ldap/json-value';
import { isSecretName } from '@/lib/ldap/secret-values';
import { Disclosure } from '@/components/ui/layout/Disclosure';
import { Panel } from '@/components/ui/layout/Panel';
import { readableDn } from '@/components/ui/text/readable-dn';

const VALUES_SHOWN = 20;

function valueLines(name: string, values: readonly JsonValue[]): string[] {
  const text = (value: JsonValue): string =>
    isSecretName(name)
      ? '(returned, and hidden here)'
      : typeof value === 'string'
        ? value.slice(0, 500)
        : '(binary)';
  const rest =
    values.length > VALUES_SHOWN ? [`… and ${countOf(values.length - VALUES_SHOWN, 'more value')}`] : [];
  return [...values.slice(0, VALUES_SHOWN).map((value) => `${name}: ${text(value)}`), ...rest];
}

/** What a simulated search returns. */
export function FoundEntries({
  answer: { entries = [], entryCount = 0 },
}: {
  answer: ShownAnswer;
}): ReactNode {
  if (entries.length === 0) return null;
  const total = countOf(entryCount, 'entry', 'entries');
  return (
    <Panel
      title="Returned"
      description={entries.length < entryCount ? `The first ${entries.length} of ${total}` : total}
      flush
    >
      <div className="max-h-72 overflow-auto p-1.5 font-mono text-xs leading-5">
        {entries.map(({ dn, attributes }) => (
          <Disclosure
            key={dn}
            startsOpen={entries.length === 1}
            className="px-2 py-0.5"
            summary={
              <span className="wrap-anywhere">
                {readableDn(dn)}{' '}
                <span className="ml-2 font-sans text-muted">
                  {countOf(Object.keys(attributes).length, 'attribute')}
                </span>
              </span>
            }
          >
            <pre className="mb-2 ml-7 wrap-anywhere whitespace-pre-wrap text-muted">
              {Object.entries(attributes)
                .flatMap(([name, values]) => valueLines(name, values))
                .join('\n')}
            </pre>
          </Disclosure>
        ))}
      </div>
    </Panel>
  );
}
