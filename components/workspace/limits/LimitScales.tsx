'use client';
import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import type { Verdicts } from '@/lib/simulator/answers';
import { LineLink } from '@/components/shared/simulation/LineLink';

type Limits = Verdicts['limits'];
type Amount = Limits['size']['soft'];
type Source = Limits['sources']['size.soft'];

const SIZES = {
  soft: 'A search returns',
  hard: 'A client may ask for',
  pr: 'One page holds',
  prtotal: 'All pages together',
  unchecked: 'Candidates examined',
};
const TIMES = { soft: 'A search may take', hard: 'A client may ask for' };
const SOURCES: Record<Source['source'], string> = {
  default: 'slapd’s default',
  global: 'global',
  database: 'database',
  limits: 'limits',
  rootdn: 'rootdn',
};
const GRID =
  'grid grid-cols-[14rem_minmax(0,1fr)_4.5rem_7.5rem] lg:grid-cols-[16rem_minmax(0,1fr)_6rem_9rem] items-center gap-x-4 px-3';

function decadesFor(amounts: readonly Amount[]): number {
  return Math.max(
    3,
    ...amounts.map((amount) => (typeof amount === 'number' ? Math.floor(Math.log10(amount || 1)) + 1 : 0)),
  );
}

/** A logarithmic scale, with one more step at its end for "unlimited". */
function percent(amount: Amount, decades: number): number {
  if (typeof amount !== 'number') return amount === 'unlimited' ? 100 : 0;
  return (100 * Math.log10(amount || 1)) / (decades + 1);
}

function Axis({ title, decades }: { title: string; decades: number }): ReactNode {
  const compact = new Intl.NumberFormat('en', { notation: 'compact' });
  return (
    <div className={clsx(GRID, 'h-6 text-xs text-muted')}>
      <h3 className="font-medium">{title}</h3>
      <div aria-hidden className="relative h-4">
        {Array.from({ length: decades + 2 }, (_, step) => (
          <span
            key={step}
            style={{ left: `${(100 * step) / (decades + 1)}%` }}
            className="absolute -translate-x-1/2"
          >
            {step > decades ? '∞' : compact.format(10 ** step)}
          </span>
        ))}
      </div>
    </div>
  );
}

interface ScaleProps<Name extends string> {
  title: string;
  kind: 'size' | 'time';
  meanings: Record<Name, string>;
  amounts: Record<Name, Amount>;
  sourceOf: (name: Name) => Source;
}

function Scale<Name extends string>({
  title,
  kind,
  meanings,
  amounts,
  sourceOf,
}: ScaleProps<Name>): ReactNode {
  const decades = decadesFor(Object.values(amounts));
  return (
    <div className="py-2">
      <Axis title={title} decades={decades} />
      <ul>
        {(Object.keys(meanings) as Name[]).map((name) => {
          const amount = amounts[name];
          const source = sourceOf(name);
          return (
            <li key={name} aria-label={`${kind}.${name}`} className={clsx(GRID, 'h-7')}>
              <span className="flex items-baseline justify-between gap-2">
                {meanings[name]} <code className="text-xs text-muted">{name}</code>
              </span>
              <span aria-hidden className="h-3 bg-hover">
                <span
                  style={{ width: `${percent(amount, decades)}%` }}
                  className={clsx(
                    'block h-full',
                    typeof amount === 'number' ? 'border-r-2 border-accent bg-accent/45' : 'bg-accent/15',
                  )}
                />
              </span>
              <span
                className={clsx(
                  'text-right tabular-nums',
                  typeof amount === 'number' ? 'font-semibold' : 'text-muted',
                )}
              >
                {amount.toLocaleString('en')}
              </span>
              <span className="flex items-center justify-end gap-2 text-xs text-muted">
                {SOURCES[source.source]} {source.source !== 'default' && <LineLink place={source} />}
              </span>
            </li>
          );
        })}
      </ul>
    </div>
  );
}

export function LimitScales({
  size,
  time,
  sources,
  unindexed,
}: Limits & { unindexed: readonly string[] }): ReactNode {
  return (
    <div className="divide-y">
      <Scale
        title="Entries"
        kind="size"
        meanings={SIZES}
        amounts={size}
        sourceOf={(name) => sources[`size.${name}`]}
      />
      {typeof size.unchecked === 'number' && (
        <p className="px-3 py-2 text-xs text-muted">
          slapd refuses a search for which its indexes leave more than {size.unchecked.toLocaleString('en')}{' '}
          candidates.{' '}
          {unindexed.length > 0 ? (
            <span className="text-warn">No index serves {unindexed.join(', ')}.</span>
          ) : (
            'No attribute of this filter lacks an index.'
          )}
        </p>
      )}
      <Scale
        title="Seconds"
        kind="time"
        meanings={TIMES}
        amounts={time}
        sourceOf={(name) => sources[`time.${name}`]}
      />
    </div>
  );
}
