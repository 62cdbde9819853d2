'use client';
import { useMutation } from '@tanstack/react-query';
import { ArrowLeft, Pin } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { EXPECTATIONS_FILE } from '@/lib/analysis/expectations/file';
import { countOf } from '@/lib/base/plural';
import { capitalized } from '@/lib/base/sentence';
import type { Traffic } from '@/lib/traffic/digest-schema';
import { fileAt } from '@/lib/workspace/snapshot';
import { workspacePath } from '@/components/paths';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { SlowProgress } from '@/components/shared/simulation/Simulated';
import { useSimulation } from '@/components/shared/simulation/use-simulation';
import { Button, buttonClass } from '@/components/ui/Button';
import { Callout, ErrorCallout } from '@/components/ui/Callout';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { Facts } from '@/components/ui/layout/Facts';
import { Link } from '@/components/ui/Link';
import { formatCount } from '@/components/ui/text/figures';
import { Remarks } from '@/components/ui/text/Remarks';
import { withExpectations } from '@/components/workspace/questions/use-expectations';
import { Lead } from '@/components/workspace/questions/Lead';
import { TightenButton } from '../tighten/TightenButton';
import type { ClientRow } from './client-figures';
import { Identity } from './ClientTable';
import { RequestChart } from './RequestChart';
import { ShapeList } from './ShapeList';

function summaryOf({ name, type, requests, shapes, errors }: ClientRow): string {
  const failed = errors > 0 ? `, of which ${formatCount(errors)} failed` : '';
  const who = type === 'account' ? name : capitalized(name);
  return `${who} made ${countOf(requests, 'request')} of ${countOf(shapes.length, 'kind')}${failed}.`;
}

function Addresses({ client: { addresses, fromOtherAddresses } }: { client: ClientRow }): ReactNode {
  return (
    <ul className="flex flex-wrap gap-x-4 text-xs leading-5 text-muted">
      {addresses.map(({ address, count }) => (
        <li key={address}>
          <code className="text-ink">{address}</code> ({formatCount(count)})
        </li>
      ))}
      {fromOtherAddresses > 0 && <li>other or unknown addresses ({formatCount(fromOtherAddresses)})</li>}
    </ul>
  );
}

function usePin(clientId: string): { button: ReactNode; outcome: ReactNode } {
  const { id, base, store } = useWorkspace();
  const { run } = useSimulation();
  const pin = useMutation({
    mutationFn: async () => {
      const currentText = (): string | undefined => fileAt(store.current().draft, EXPECTATIONS_FILE)?.text;
      const text = currentText();
      const pinned = await run('pinClient', { saved: base, clientId, text });
      if (currentText() !== text)
        throw new Error('The expectations have changed meanwhile. Pin the client again.');
      if (pinned.added > 0) store.edit((draft) => withExpectations(draft, pinned.text));
      return pinned;
    },
  });
  const { data: pinned, error, isPending } = pin;
  const toExpectations = (
    <Link href={workspacePath(id, 'expectations')} className={buttonClass('secondary', 'sm')}>
      Open Expectations
    </Link>
  );
  return {
    button: (
      <Button icon={Pin} busy={isPending} title="Expect its answers from now on" onClick={() => pin.mutate()}>
        Pin this client
      </Button>
    ),
    outcome: (
      <>
        <SlowProgress isActive={isPending} />
        <ErrorCallout error={error} />
        {pinned && (
          <Callout tone={pinned.added > 0 ? 'ok' : 'neutral'} action={toExpectations}>
            <p role="status">
              {pinned.added > 0
                ? `Added ${countOf(pinned.added, 'expectation')} to your draft.`
                : 'There is nothing new to pin.'}
            </p>
            <Remarks notes={pinned.notes} />
          </Callout>
        )}
      </>
    ),
  };
}

interface ClientViewProps {
  client: ClientRow;
  timeline: Traffic['timeline'];
  children: ReactNode;
}

export function ClientView({ client, timeline, children }: ClientViewProps): ReactNode {
  const { canEdit } = useWorkspace();
  const [, update] = useUrlState();
  const pin = usePin(client.id);
  const back = useRef<HTMLButtonElement>(null);
  // The row that had the focus is gone, and the page may be scrolled to where it was.
  useEffect(() => back.current?.focus(), []);
  const { type, unprotectedPasswords, exposedPasswords } = client;
  return (
    <>
      <div className="flex flex-col items-start gap-2">
        <Button
          ref={back}
          size="sm"
          variant="ghost"
          icon={ArrowLeft}
          className="-ml-2 scroll-mt-8"
          onClick={() => update({ client: undefined }, 'push')}
        >
          All clients
        </Button>
        <div className="flex w-full flex-wrap items-center gap-2">
          <div className="min-w-64 flex-1">
            <Lead sentence={summaryOf(client)} />
          </div>
          {canEdit && pin.button}
          {canEdit && (type === 'account' || type === 'anonymous') && <TightenButton client={client} />}
        </div>
        <Facts facts={{ Who: <Identity client={client} />, From: <Addresses client={client} /> }} />
      </div>
      {pin.outcome}
      {children}
      {unprotectedPasswords > 0 && (
        <Callout tone={exposedPasswords > 0 ? 'warn' : 'neutral'}>
          {countOf(unprotectedPasswords, 'password was', 'passwords were')} sent over TCP without TLS.{' '}
          {exposedPasswords > 0
            ? 'Use ldaps or StartTLS, so that nobody on the way can read them.'
            : 'The client connects only from the server’s own host, but a proxy there may carry requests from elsewhere.'}
        </Callout>
      )}
      <ShapeList client={client} />
      <RequestChart timeline={timeline} clients={[client]} />
    </>
  );
}
