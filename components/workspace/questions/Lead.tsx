import type { ReactNode } from 'react';
import { Prose } from '@/components/ui/text/Prose';
import { Remarks } from '@/components/ui/text/Remarks';

/** A tab's answer in one sentence, and what qualifies it. */
export function Lead({ sentence, notes = [] }: { sentence: string; notes?: readonly string[] }): ReactNode {
  return (
    <div>
      <p role="status" className="text-base font-medium wrap-anywhere">
        <Prose text={sentence} />
      </p>
      <Remarks notes={notes} />
    </div>
  );
}
