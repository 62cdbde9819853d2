import type { ReactNode } from 'react';
import { CopyButton } from '@/components/ui/CopyButton';
import { readableDn } from '@/components/ui/text/readable-dn';
import { WrappedDnText } from '@/components/ui/text/WrappedDnText';

/** Stays in view above an entry's attributes. `children` are its actions. */
export function EntryHeader({ dn, children }: { dn: string; children: ReactNode }): ReactNode {
  const readable = readableDn(dn);
  return (
    <div className="sticky top-0 z-10 flex items-center gap-2 max-lg:flex-wrap border-b bg-surface px-4 py-2.5">
      <h2 className="min-w-0 font-mono font-semibold wrap-anywhere max-lg:max-w-[calc(100%-2.5rem)]">
        <WrappedDnText text={readable} />
      </h2>
      <CopyButton label="Copy the DN" text={readable} />
      <div className="flex items-center gap-2 max-lg:flex-wrap lg:ml-auto">{children}</div>
    </div>
  );
}
