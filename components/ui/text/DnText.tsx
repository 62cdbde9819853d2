import { clsx } from 'clsx';
import type { ReactNode } from 'react';

const TAIL_LENGTH = 12;

/**
 * A DN on one line, shortened in the middle if it does not fit. Its visible end is CSS content: as text in a
 * box of its own, it would be copied with a line break before it.
 */
export function DnText({ dn, className }: { dn: string; className?: string }): ReactNode {
  const characters = [...dn];
  const cut = characters.length > TAIL_LENGTH ? characters.length - TAIL_LENGTH : characters.length;
  const tail = characters.slice(cut).join('');
  return (
    <span title={dn} className={clsx('inline-flex max-w-full min-w-0 font-mono text-xs', className)}>
      <span className="overflow-hidden text-ellipsis whitespace-pre">
        {characters.slice(0, cut).join('')}
        <span className="text-[0px] leading-none">{tail}</span>
      </span>
      <span
        aria-hidden
        data-tail={tail}
        className="shrink-0 whitespace-pre after:content-[attr(data-tail)]"
      />
    </span>
  );
}
