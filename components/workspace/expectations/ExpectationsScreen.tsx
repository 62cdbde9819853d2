'use client';
import { EyeOff, FileCode, Pin, PinOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { EXPECTATIONS_FILE } from '@/lib/analysis/expectations/file';
import { countOf } from '@/lib/base/plural';
import { UNREAD_FILE } from '@/lib/config/stand-ins';
import type { ExpectationReport, ShownResult } from '@/lib/explore/expectations';
import { fileAt } from '@/lib/workspace/snapshot';
import { editorPath, workspacePath } from '@/components/paths';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { LineLink } from '@/components/shared/simulation/LineLink';
import { Answered } from '@/components/shared/simulation/Answered';
import { TraceView } from '@/components/shared/simulation/TraceView';
import { Badge, type Tone } from '@/components/ui/Badge';
import { buttonClass, IconButton } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { Disclosure } from '@/components/ui/layout/Disclosure';
import { EmptyState } from '@/components/ui/layout/EmptyState';
import { Page } from '@/components/ui/layout/Page';
import { Panel } from '@/components/ui/layout/Panel';
import { Link } from '@/components/ui/Link';
import { Prose } from '@/components/ui/text/Prose';
import { CheckCommand } from '@/components/workspace/questions/AnswerView';
import { DraftBadge, SimulationNotices } from '@/components/workspace/questions/SimulationNotices';
import { useExpectations, useRewriteExpectations } from '@/components/workspace/questions/use-expectations';

const STATUSES: Record<ShownResult['status'], { label: string; tone: Tone; rank: number }> = {
  failed: { label: 'Broken', tone: 'danger', rank: 0 },
  undetermined: { label: 'Undetermined', tone: 'warn', rank: 1 },
  passed: { label: 'Holds', tone: 'ok', rank: 2 },
};

function ResultRow({ result, isCurrent }: { result: ShownResult; isCurrent: boolean }): ReactNode {
  const { name, status, message, line, start, blame, counterExample } = result;
  const rewrite = useRewriteExpectations();
  const unpin = (): Promise<void> =>
    rewrite((pins, text) => pins.withoutExpectation(text ?? '', start), 'Removed from your draft.');
  return (
    <li aria-label={name} className="flex items-start gap-3 px-3 py-2.5">
      <span className="flex w-24 shrink-0">
        <Badge tone={STATUSES[status].tone}>{STATUSES[status].label}</Badge>
      </span>
      <div className="flex min-w-0 flex-1 flex-col gap-1">
        <p className="font-medium wrap-anywhere">{name}</p>
        <p className="wrap-anywhere text-muted">
          <Prose text={message} /> {blame && <LineLink place={blame} />}
        </p>
        {counterExample && (
          <Disclosure summary={<span className="text-xs leading-5 text-muted">Counter-example</span>}>
            <div className="my-2 rounded-lg border">
              <TraceView steps={counterExample.trace ?? []} />
            </div>
            <CheckCommand command={counterExample.command} notes={counterExample.commandNotes} />
          </Disclosure>
        )}
      </div>
      <LineLink place={{ file: EXPECTATIONS_FILE, line }} />
      {useWorkspace().canEdit && (
        <IconButton
          icon={PinOff}
          label="Unpin"
          disabled={!isCurrent}
          onClick={() => void unpin()}
          className="-my-1"
        />
      )}
    </li>
  );
}

function NonePinned(): ReactNode {
  const ask = (
    <Link href={workspacePath(useWorkspace().id, 'access')} className={buttonClass('primary')}>
      Ask about access
    </Link>
  );
  return (
    <EmptyState icon={Pin} title="Nothing is pinned yet" action={ask}>
      Pin an answer that must stay true. It is checked each time the draft changes, and the editor marks the
      rule that breaks it.
    </EmptyState>
  );
}

function Report({ report, isCurrent }: { report: ExpectationReport; isCurrent: boolean }): ReactNode {
  const { results, problems } = report;
  if (results.length + problems.length === 0) return <NonePinned />;
  const held = results.filter(({ status }) => status === 'passed').length;
  const summary = (
    <span role="status">
      {held} of {countOf(results.length, 'expectation')}{' '}
      {held === 1 || results.length === 1 ? 'holds' : 'hold'}
    </span>
  );
  return (
    <>
      {problems.map(({ line, message }, index) => (
        <Callout key={index} tone="warn" action={<LineLink place={{ file: EXPECTATIONS_FILE, line }} />}>
          {message}
        </Callout>
      ))}
      {results.length > 0 && (
        <Panel title="Results" description={summary} flush>
          <ul className="divide-y">
            {results
              .toSorted((a, b) => STATUSES[a.status].rank - STATUSES[b.status].rank)
              .map((result) => (
                <ResultRow key={result.start} result={result} isCurrent={isCurrent} />
              ))}
          </ul>
        </Panel>
      )}
    </>
  );
}

export function ExpectationsScreen(): ReactNode {
  const { id, draft } = useWorkspace();
  const query = useExpectations();
  const file = fileAt(draft, EXPECTATIONS_FILE);
  const actions = (
    <>
      <DraftBadge />
      {file && (
        <Link href={editorPath(id, EXPECTATIONS_FILE)} className={buttonClass()}>
          <FileCode aria-hidden className="size-3.5" />
          Open the file
        </Link>
      )}
    </>
  );
  return (
    <Page title="Expectations" actions={actions}>
      <SimulationNotices />
      {file?.text === UNREAD_FILE ? (
        <EmptyState icon={EyeOff} title="The expectations are hidden">
          Their file has a mistake or uses aliases, so it cannot be masked for viewers. Ask an editor to mend
          it.
        </EmptyState>
      ) : file ? (
        <Answered query={query}>
          {(report) => <Report report={report} isCurrent={!query.isPlaceholderData} />}
        </Answered>
      ) : (
        <NonePinned />
      )}
    </Page>
  );
}
