import type { ReactNode } from 'react';
import { Logo } from '@/components/ui/Logo';

/** The layout of the sign-in and set-up pages. */
export function SignInLayout({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <main className="flex min-h-dvh flex-col items-center justify-center gap-5 bg-canvas p-4 pb-24">
      <div className="flex items-center gap-2.5 text-base font-semibold">
        <Logo className="size-8" />
        slapd-console
      </div>
      <div className="flex w-full max-w-sm flex-col gap-3 rounded-xl border bg-surface p-6 shadow-xs">
        <h1 className="text-base font-semibold">{title}</h1>
        {children}
      </div>
    </main>
  );
}
