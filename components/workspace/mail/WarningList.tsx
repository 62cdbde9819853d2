import type { ReactNode } from 'react';
import type { AmavisQuery } from '@/lib/amavis/lookup/query';
import type { LookupWarning } from '@/lib/amavis/types';
import { countOf } from '@/lib/base/plural';
import type { UrlQuery } from '@/components/paths';
import { buttonClass } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { Link } from '@/components/ui/Link';
import { Prose } from '@/components/ui/text/Prose';

type Trace = NonNullable<LookupWarning['trace']>;
export type CauseOf = (trace: Trace) => { label: string; href: string };

const MAX_SHOWN = 12;

/** The question on the Access screen that shows a warning's cause. */
export function traceQuery(trace: Trace, { base, scope, filter }: AmavisQuery): UrlQuery {
  return trace === 'search' ? { operation: 'search', base, scope, filter } : { ...trace };
}

export function WarningList({
  warnings,
  causeOf,
}: {
  warnings: readonly LookupWarning[];
  causeOf: CauseOf;
}): ReactNode {
  if (warnings.length === 0) return null;
  return (
    <ul aria-label="Warnings" className="flex flex-col gap-1.5">
      {warnings.slice(0, MAX_SHOWN).map(({ code, message, trace }, at) => {
        const cause = trace && causeOf(trace);
        const link = cause && (
          <Link href={cause.href} className={`${buttonClass('secondary', 'sm')} text-ink`}>
            {cause.label}
          </Link>
        );
        return (
          <li key={at}>
            <Callout tone={code === 'search-fails' ? 'danger' : 'warn'} action={link}>
              <Prose text={message} />
            </Callout>
          </li>
        );
      })}
      {warnings.length > MAX_SHOWN && (
        <li className="px-3 text-muted">And {countOf(warnings.length - MAX_SHOWN, 'more warning')}.</li>
      )}
    </ul>
  );
}
