'use client';
import type { ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import type { Place } from '@/lib/simulator/trace';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { useSimulated } from '@/components/shared/simulation/use-simulation';
import { DnText } from '@/components/ui/text/DnText';
import { readableDn } from '@/components/ui/text/readable-dn';

const NOUNS = { entries: 'entry', identities: 'identity' };

/** Whom and what the `access` or `limits` directive on a line matches in the dataset. Nothing for other lines. */
export function DirectiveMatchCounts({ file, line }: Place): ReactNode {
  const { dataset } = useWorkspace();
  const reach = useSimulated('directiveMatches', dataset && { file, line }).data;
  if (!reach) return null;
  return (
    <section aria-label="Matches in the dataset" className="flex flex-col gap-2 text-xs">
      <h3 className="font-semibold text-muted">Matches in the dataset</h3>
      {reach.parts.map(({ text, of, count, undetermined, examples }, index) => (
        <div key={index} className="flex flex-col gap-0.5">
          {index === 1 && reach.entry && (
            <p className="mb-1 wrap-anywhere text-muted">
              The clauses are tried on {readableDn(reach.entry)}.
            </p>
          )}
          <p className="truncate font-mono" title={text}>
            {text}
          </p>
          <p className="font-medium">
            {countOf(count, NOUNS[of], of)}
            {undetermined > 0 && `, and ${undetermined.toLocaleString('en')} undetermined`}
          </p>
          {examples.map((dn) => (
            <DnText key={dn} dn={readableDn(dn) || 'anonymous'} className="text-muted" />
          ))}
        </div>
      ))}
    </section>
  );
}
