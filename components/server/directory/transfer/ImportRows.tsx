import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import type { DryRunVerdict } from '@/lib/check/data/dry-run';
import type { Change } from '@/lib/ldap/ldif/change';
import type { AppliedChange } from '@/lib/services/entries/changes';
import { RESULT, describeResultCode } from '@/lib/simulator/operations/result-codes';
import { VirtualList } from '@/components/ui/layout/VirtualList';
import { Prose } from '@/components/ui/text/Prose';
import { readableDn } from '@/components/ui/text/readable-dn';
import { ChangeRefusedError } from '../live-directory';
import { WhyLink } from '../RefusalCallout';

const ROW_HEIGHT = 28;

export interface ImportRow {
  readonly change: Change;
  readonly state: 'untried' | 'taken' | 'refused' | 'undetermined';
  readonly text: string;
  readonly hasWarning?: boolean;
  readonly refusal?: ChangeRefusedError;
}

/** The server's outcome, or in a dry run the verdict that counts the earlier records too. */
export function rowOf(
  change: Change,
  outcome: AppliedChange | undefined,
  verdict: DryRunVerdict | undefined,
): ImportRow {
  if (!outcome) return { change, state: 'untried', text: 'Not tried' };
  const { result, reason, isSimulated, warnings = [] } = verdict ?? { result: outcome.code };
  if (result === undefined) return { change, state: 'undetermined', text: `It cannot be told. ${reason}` };
  if (result === RESULT.success) {
    const text = verdict
      ? `Would succeed${isSimulated ? ' after the earlier records' : ''}`
      : (outcome.message ?? 'Done');
    const hasWarning = warnings.length > 0;
    const sentences = hasWarning ? [text.replace(/\.?$/, '.'), ...warnings] : [text];
    return { change, state: 'taken', text: sentences.join(' '), hasWarning };
  }
  const text = reason ?? outcome.message ?? describeResultCode(result);
  const refused = { ...(!isSimulated && outcome), status: 'refused', code: result, message: text } as const;
  return { change, state: 'refused', text, refusal: new ChangeRefusedError(change, refused) };
}

export function ImportRows({ rows }: { rows: readonly ImportRow[] }): ReactNode {
  return (
    <VirtualList
      role="group"
      aria-label="Records"
      items={rows}
      rowHeight={ROW_HEIGHT}
      hasGrowingRows
      className="h-72 rounded-md border"
    >
      {({ change, state, text, hasWarning, refusal }) => (
        <div className="flex min-h-7 items-center gap-3 border-b px-2 py-1 text-xs">
          <span className="w-12 shrink-0 text-muted">{change.kind}</span>
          <span title={change.dn} className="w-2/5 shrink-0 truncate font-mono">
            {readableDn(change.dn)}
          </span>
          <span
            className={clsx(
              'min-w-0 flex-1 wrap-break-word',
              state === 'refused'
                ? 'text-danger'
                : hasWarning || state === 'undetermined'
                  ? 'text-warn'
                  : 'text-muted',
            )}
          >
            <Prose text={text} />
          </span>
          {refusal && <WhyLink refusal={refusal} />}
        </div>
      )}
    </VirtualList>
  );
}
