import type { ReactNode } from 'react';
import type { PastedProblem } from '@/lib/plan/changes/draft-changes';
import { describeResultCode } from '@/lib/simulator/operations/result-codes';
import { Badge } from '@/components/ui/Badge';
import { Button } from '@/components/ui/Button';
import { Prose } from '@/components/ui/text/Prose';

const MAX_SHOWN = 50;
const LABELS = {
  error: ['Error', 'danger'],
  warning: ['Warning', 'warn'],
  info: ['Note', 'neutral'],
} as const;

interface PastedProblemsProps {
  problems: readonly PastedProblem[];
  onShow: (line: number) => void;
  /** Missing while the problems are those of an earlier text. */
  onFix?: (text: string) => void;
}

export function PastedProblems({ problems, onShow, onFix }: PastedProblemsProps): ReactNode {
  if (problems.length === 0) return null;
  const errorsFirst = problems.toSorted(
    (a, b) => Number(b.severity === 'error') - Number(a.severity === 'error'),
  );
  return (
    <ul aria-label="Problems of the change" className="divide-y rounded-lg border bg-surface">
      {errorsFirst.slice(0, MAX_SHOWN).map(({ severity, line, message, result, fix, fixedText }, index) => (
        <li key={index} className="flex items-start gap-2 px-3 py-2 max-sm:flex-wrap">
          <Badge tone={LABELS[severity][1]}>{LABELS[severity][0]}</Badge>
          <div className="min-w-0 flex-1 wrap-anywhere max-sm:order-last max-sm:basis-full">
            <Prose text={message} />
            {result !== undefined && (
              <p className="mt-0.5 text-xs text-muted">
                slapd answers {result}: {describeResultCode(result)}
              </p>
            )}
            {fix && fixedText !== undefined && (
              <p className="mt-1.5 flex items-center gap-2 text-xs text-muted">
                <Button
                  size="sm"
                  disabled={!onFix}
                  aria-label={`Fix line ${line}`}
                  onClick={() => onFix?.(fixedText)}
                >
                  Fix
                </Button>
                <span className="min-w-0">
                  <Prose text={fix} />
                </span>
              </p>
            )}
          </div>
          <Button size="sm" variant="ghost" onClick={() => onShow(line)}>
            Line {line}
          </Button>
        </li>
      ))}
      {problems.length > MAX_SHOWN && (
        <li className="px-3 py-2 text-muted">
          These are the first {MAX_SHOWN}. The command line prints all.
        </li>
      )}
    </ul>
  );
}
