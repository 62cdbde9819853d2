'use client';
import { clsx } from 'clsx';
import { ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ProxyEdge, ProxyParty } from '@/lib/explore/proxy-graph';
import { Badge, BADGE_SHAPE, TONES, type Tone } from '@/components/ui/Badge';
import { DnText } from '@/components/ui/text/DnText';
import { readableDn } from '@/components/ui/text/readable-dn';

const ROW = 38;
/** Where the arrows run, in percent of the width. */
const [FROM, LABEL_FROM, LABEL_TO, TO] = [34, 42, 54, 62];

function statusOf({ through, pairs, tried, allowed, undetermined }: ProxyEdge): { text: string; tone: Tone } {
  const sample = tried < pairs ? ` (${tried.toLocaleString('en')} tried)` : '';
  if (pairs === 0) return { text: `${through}, names nobody`, tone: 'neutral' };
  if (allowed === tried) return { text: through + sample, tone: 'accent' };
  if (undetermined > 0) return { text: `${through}, undetermined`, tone: 'warn' };
  if (allowed === 0) return { text: `${through}, refused${sample}`, tone: 'danger' };
  return { text: `${through}, ${allowed} of ${tried}`, tone: 'warn' };
}

/** Each party once, at the height of its first edge. */
function place(parties: readonly ProxyParty[]): Map<string, { party: ProxyParty; row: number }> {
  const placed = new Map<string, { party: ProxyParty; row: number }>();
  parties.forEach((party, row) => placed.has(party.label) || placed.set(party.label, { party, row }));
  return placed;
}

function curve(x1: number, row1: number, x2: number, row2: number): string {
  const [y1, y2, middle] = [(row1 + 0.5) * ROW, (row2 + 0.5) * ROW, (x1 + x2) / 2];
  return `${x1} ${y1} C${middle} ${y1} ${middle} ${y2} ${x2} ${y2}`;
}

function Node({
  party: { label, count = 1 },
  row,
  side,
}: {
  party: ProxyParty;
  row: number;
  side: 'actor' | 'target';
}): ReactNode {
  const position = side === 'actor' ? { left: 0, width: `${FROM}%` } : { left: `${TO}%`, right: 0 };
  return (
    <div
      style={{ top: row * ROW + 5, ...position }}
      className="absolute flex h-7 items-center justify-between gap-2 rounded-md border border-line-strong bg-raised px-2"
    >
      {side === 'target' && <ChevronRight aria-hidden className="absolute -left-3 size-4 text-faint" />}
      <DnText dn={readableDn(label)} />
      {count !== 1 && <Badge>{count.toLocaleString('en')}</Badge>}
    </div>
  );
}

interface ProxyGraphProps {
  edges: readonly ProxyEdge[];
  onOpen: (pair: NonNullable<ProxyEdge['example']>) => void;
}

/** Actors are on the left and targets on the right. Proxy authorization never chains, so two columns are enough. */
export function ProxyGraph({ edges: given, onOpen }: ProxyGraphProps): ReactNode {
  const order = place(given.map(({ actor }) => actor));
  const edges = given.toSorted(
    (a, b) => (order.get(a.actor.label)?.row ?? 0) - (order.get(b.actor.label)?.row ?? 0),
  );
  const actors = place(edges.map(({ actor }) => actor));
  const targets = place(edges.map(({ target }) => target));
  const height = edges.length * ROW;
  return (
    <div className="max-h-[50dvh] overflow-y-auto px-3 py-2">
      <div className="relative" style={{ height }}>
        <svg
          aria-hidden
          viewBox={`0 0 100 ${height}`}
          preserveAspectRatio="none"
          className="absolute size-full fill-none stroke-faint"
        >
          {edges.map(({ actor, target, allowed }, row) => (
            <path
              key={row}
              d={`M${curve(FROM, actors.get(actor.label)?.row ?? row, LABEL_FROM, row)} L${curve(LABEL_TO, row, TO, targets.get(target.label)?.row ?? row)}`}
              strokeDasharray={allowed === 0 ? '4 4' : undefined}
              vectorEffect="non-scaling-stroke"
            />
          ))}
        </svg>
        {[...actors.values()].map((node) => (
          <Node key={node.party.label} side="actor" {...node} />
        ))}
        {edges.map((edge, row) => {
          const { text, tone } = statusOf(edge);
          return (
            <button
              key={row}
              type="button"
              disabled={!edge.example}
              aria-label={`${edge.actor.label} as ${edge.target.label}: ${text}`}
              onClick={() => edge.example && onOpen(edge.example)}
              style={{ top: (row + 0.5) * ROW, left: `${(LABEL_FROM + LABEL_TO) / 2}%` }}
              className={clsx(BADGE_SHAPE, TONES[tone], 'absolute -translate-1/2 enabled:hover:ring-1')}
            >
              {text}
            </button>
          );
        })}
        {[...targets.values()].map((node) => (
          <Node key={node.party.label} side="target" {...node} />
        ))}
      </div>
    </div>
  );
}
