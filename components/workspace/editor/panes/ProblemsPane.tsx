import { CircleAlert, CircleCheck, Info, TriangleAlert, Wrench } from 'lucide-react';
import type { ReactNode } from 'react';
import { DiagnosticSeverity } from 'vscode-languageserver-types';
import { countOf } from '@/lib/base/plural';
import type { Problem, Problems } from '@/lib/language/problems';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Badge } from '@/components/ui/Badge';
import { Button } from '@/components/ui/Button';
import { ErrorCallout } from '@/components/ui/Callout';
import { Pane } from '@/components/ui/layout/Panel';
import { Prose } from '@/components/ui/text/Prose';
import { fromRange } from '@/components/workspace/language/convert';
import type { EditorSession } from '../editor-session';

const MAX_ROWS = 200;

function SeverityIcon({ severity }: Pick<Problem, 'severity'>): ReactNode {
  const shape = 'mt-0.75 size-3.5 shrink-0';
  if (severity === DiagnosticSeverity.Error)
    return <CircleAlert aria-label="Error" className={`${shape} text-danger`} />;
  if (severity === DiagnosticSeverity.Warning)
    return <TriangleAlert aria-label="Warning" className={`${shape} text-warn`} />;
  return <Info aria-label="Note" className={`${shape} text-accent`} />;
}

interface ProblemRowProps {
  problem: Problem;
  /** A fix holds places in the text, so it is good only for the text that was checked. */
  isCurrent: boolean;
  session?: EditorSession;
}

function ProblemRow({ problem, isCurrent, session }: ProblemRowProps): ReactNode {
  const { uri, range, message, code, severity, fixes } = problem;
  const [fix] = fixes;
  const show = (): void => session?.show(uri, fromRange(range));
  const applyFix = (): void => {
    show();
    if (fix) session?.applyFix(fix);
  };
  return (
    <li className="flex items-start gap-2 pr-2 hover:bg-hover">
      <button type="button" onClick={show} className="flex min-w-0 flex-1 gap-2 py-1 pl-3 text-left">
        <SeverityIcon severity={severity} />
        <span className="min-w-0 wrap-anywhere">
          <Prose text={message} />{' '}
          <span className="inline-block font-mono text-xs text-muted">
            {uri}:{range.start.line + 1} {code}
          </span>
        </span>
      </button>
      {fix && (
        <Button
          size="sm"
          icon={Wrench}
          title={fix.title}
          disabled={!isCurrent}
          onClick={applyFix}
          className="mt-0.5 max-w-64"
        >
          <span className="truncate">{fix.title}</span>
        </Button>
      )}
    </li>
  );
}

interface ProblemsPaneProps extends Omit<ProblemRowProps, 'problem'> {
  problems?: Problems;
  error: Error | null;
}

export function ProblemsPane({ problems, error, ...row }: ProblemsPaneProps): ReactNode {
  const { draft } = useWorkspace();
  const { list = [], total = 0, errors = 0, warnings = 0 } = problems ?? {};
  const summary = (
    <span role="status" className="flex items-center gap-1.5">
      {!problems && !error && 'Checking…'}
      {errors > 0 && <Badge tone="danger">{countOf(errors, 'error')}</Badge>}
      {warnings > 0 && <Badge tone="warn">{countOf(warnings, 'warning')}</Badge>}
      {problems && total === 0 && (
        <>
          <CircleCheck aria-hidden className="size-3.5 text-ok" />
          None found for OpenLDAP {draft.release}
        </>
      )}
    </span>
  );
  return (
    <Pane title="Problems" description={summary} className="max-h-48 shrink-0 border-t">
      <ErrorCallout error={error} className="mx-3" />
      {total > 0 && (
        <ul className="pb-2">
          {list.slice(0, MAX_ROWS).map((problem, index) => (
            <ProblemRow key={index} problem={problem} {...row} />
          ))}
        </ul>
      )}
      {total > MAX_ROWS && (
        <p className="px-3 py-1 text-muted">And {countOf(total - MAX_ROWS, 'more problem')}.</p>
      )}
    </Pane>
  );
}
