'use client';
import { ListPlus } from 'lucide-react';
import type { ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import type { ShownAnswer } from '@/lib/explore/ask';
import { IdentityList } from '@/components/shared/simulation/IdentityList';
import { Button } from '@/components/ui/Button';
import { Disclosure } from '@/components/ui/layout/Disclosure';
import { Panel } from '@/components/ui/layout/Panel';
import { useCurrentAction } from '@/components/workspace/questions/use-current-action';

const RECORDS_SHOWN = 500;
const ROW = 'px-3 py-2';

/** What a question would write, the overlays' work included. */
export function Effects({
  answer: { effects, sideEffects = [] },
  onKeep,
}: {
  answer: ShownAnswer;
  onKeep: () => void;
}): ReactNode {
  const keepCurrent = useCurrentAction(() => Promise.resolve(onKeep()));
  if (!effects) return null;
  const keep = (
    <Button
      size="sm"
      icon={ListPlus}
      title="Ask the next questions as if this had happened"
      onClick={() => void keepCurrent()}
    >
      Keep this change
    </Button>
  );
  const records = effects.split('\n\n');
  const left = records.length - RECORDS_SHOWN;
  return (
    <Panel title="What it changes" description="In the simulation" actions={keep} flush>
      <ul className="divide-y">
        {sideEffects.map(({ sentence, entries }) => (
          <li
            key={sentence}
            className={`grid gap-x-6 gap-y-1 ${ROW} ${entries.length > 0 ? 'md:grid-cols-2' : ''}`}
          >
            <p className="wrap-anywhere">{sentence}</p>
            {entries.length > 0 && <IdentityList label={sentence} dns={entries} />}
          </li>
        ))}
        <li className={ROW}>
          <Disclosure summary="As LDIF" className="text-muted hover:text-ink">
            <div
              role="group"
              aria-label="The changes as LDIF"
              tabIndex={0}
              className="mt-1 ml-5 max-h-72 overflow-auto"
            >
              <pre className="font-mono text-xs leading-5 wrap-anywhere whitespace-pre-wrap">
                {records.slice(0, RECORDS_SHOWN).join('\n\n')}
                {left > 0 && `\n\n# … and ${countOf(left, 'more record')}`}
              </pre>
            </div>
          </Disclosure>
        </li>
      </ul>
    </Panel>
  );
}
