import { clsx } from 'clsx';
import type { ReactNode } from 'react';

const TAIL_LENGTH = 12;

/** A DN on one line, shortened in the middle where it does not fit. */
export function DnText({ dn, className }: { dn: string; className?: string }): ReactNode {
  const characters = [...dn];
  const cut = Math.max(0, characters.length - TAIL_LENGTH);
  return (
    <span title={dn} className={clsx('inline-flex max-w-full min-w-0 font-mono text-xs', className)}>
      <span className="overflow-hidden text-ellipsis whitespace-pre">
        {characters.slice(0, cut).join('')}
      </span>
      <span className="shrink-0 whitespace-pre">{characters.slice(cut).join('')}</span>
    </span>
  );
}
