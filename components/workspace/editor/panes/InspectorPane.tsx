import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import type { Inspection } from '@/lib/language/help/inspect';
import { Pane } from '@/components/ui/layout/Panel';
import { WrappedDnText } from '@/components/ui/text/WrappedDnText';
import { useLanguage } from '@/components/workspace/language/use-language';
import type { Cursor } from '../editor-session';
import { DirectiveMatchCounts } from './DirectiveMatchCounts';

/** Only these match anything in the dataset, so only they are worth loading it for. */
const MATCHING_DIRECTIVES = ['access', 'limits'];

function Explanation({ title, usage, help, sentences, facts, place }: Inspection): ReactNode {
  return (
    <div className="flex flex-col gap-4 px-3 pb-4 wrap-anywhere">
      <div>
        <h3 className={clsx('font-semibold', usage !== undefined && 'font-mono')}>{title}</h3>
        {usage && <p className="font-mono text-xs text-muted">{usage}</p>}
        <p className="mt-1.5">{help}</p>
      </div>
      {sentences.length > 0 && (
        <ol aria-label="In plain words" className="divide-y overflow-hidden rounded-md border bg-surface">
          {sentences.map(({ text, isCurrent }, index) => (
            <li key={index} aria-current={isCurrent} className="px-2.5 py-1.5 aria-current:bg-accent-soft">
              <WrappedDnText text={text} />
            </li>
          ))}
        </ol>
      )}
      {place && MATCHING_DIRECTIVES.includes(title) && <DirectiveMatchCounts {...place} />}
      <dl className="flex flex-col gap-2 border-t pt-3 text-xs">
        {facts.map(({ label, value }, index) => (
          <div key={index}>
            <dt className="text-muted">{label}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
    </div>
  );
}

export function InspectorPane({ cursor: { path, position } }: { cursor: Cursor }): ReactNode {
  const { data } = useLanguage(['inspect', path, position], (language) => language.inspect(path, position));
  return (
    <Pane title="Inspector" className="w-60 shrink-0 border-l bg-canvas min-[1400px]:w-72 2xl:w-96">
      {data && <Explanation {...data} />}
    </Pane>
  );
}
