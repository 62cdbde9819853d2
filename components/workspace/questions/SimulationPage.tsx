'use client';
import type { ReactNode } from 'react';
import type { Examples } from '@/lib/explore/overview';
import { Simulated } from '@/components/shared/simulation/Simulated';
import { useSimulated } from '@/components/shared/simulation/use-simulation';
import { Page } from '@/components/ui/layout/Page';
import { ConnectionPanel } from './ConnectionPanel';
import { DraftBadge, SimulationNotices } from './SimulationNotices';

interface SimulationPageProps {
  title: string;
  toolbar?: ReactNode;
  /** The answer covers them all, so there is none to choose. */
  everyConnection?: boolean;
  /** The examples are the defaults for what the URL leaves out. */
  children: (examples: Examples) => ReactNode;
}

/** The frame of a screen that asks about the draft. */
export function SimulationPage({
  title,
  toolbar,
  everyConnection,
  children,
}: SimulationPageProps): ReactNode {
  const overview = useSimulated('overview', null);
  const actions = (
    <>
      <DraftBadge />
      {!everyConnection && <ConnectionPanel />}
    </>
  );
  return (
    <Page title={title} toolbar={toolbar} actions={actions}>
      <SimulationNotices />
      <Simulated query={overview}>{({ examples }) => children(examples)}</Simulated>
    </Page>
  );
}

export function QuestionForm({
  label = 'Question',
  children,
}: {
  label?: string;
  children: ReactNode;
}): ReactNode {
  return (
    <div
      role="group"
      aria-label={label}
      className="flex flex-wrap items-start gap-3 rounded-lg border bg-surface p-3"
    >
      {children}
    </div>
  );
}
