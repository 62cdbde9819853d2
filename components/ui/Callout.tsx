import { clsx } from 'clsx';
import { CircleAlert, CircleCheck, Info, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { TONES, type Tone } from './Badge';
import { Prose } from './text/Prose';

const ICONS = { neutral: Info, accent: Info, ok: CircleCheck, warn: TriangleAlert, danger: CircleAlert };

interface CalloutProps {
  tone?: Tone;
  action?: ReactNode;
  className?: string;
  children: ReactNode;
}

export function Callout({ tone = 'neutral', action, className, children }: CalloutProps): ReactNode {
  const Icon = ICONS[tone];
  return (
    <div
      role={tone === 'danger' ? 'alert' : undefined}
      className={clsx('flex items-start gap-2 rounded-md px-3 py-2 max-sm:flex-wrap', TONES[tone], className)}
    >
      <Icon aria-hidden className="mt-0.5 size-4 shrink-0" />
      <div className="min-w-0 flex-1 wrap-anywhere text-ink">{children}</div>
      {action && (
        <div className="-my-0.5 flex gap-2 max-sm:w-full max-sm:flex-wrap max-sm:pl-6">{action}</div>
      )}
    </div>
  );
}

export function ErrorCallout({ error, className }: { error: Error | null; className?: string }): ReactNode {
  return (
    error && (
      <Callout tone="danger" className={className}>
        <Prose text={error.message} />
      </Callout>
    )
  );
}
