import type { ReactNode } from 'react';
import type { QuotedLine, SideName } from '@/lib/analysis/impact/types';
import { LineLink } from '@/components/shared/simulation/LineLink';

export const SIDE_TITLES = { before: 'Before', after: 'After' };

export function QuotedLines({ lines }: { lines: readonly (QuotedLine & { side?: SideName })[] }): ReactNode {
  return (
    <ul className="rounded-md bg-canvas px-2 py-1">
      {lines.map((line, index) => (
        <li key={index} className="flex items-start gap-3 text-xs leading-5">
          {line.side && <span className="w-10 shrink-0 text-muted">{SIDE_TITLES[line.side]}</span>}
          <code className="min-w-0 flex-1 wrap-anywhere whitespace-pre-wrap">{line.text}</code>
          <LineLink place={line} />
        </li>
      ))}
    </ul>
  );
}
