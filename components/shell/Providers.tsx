'use client';

import { QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { useEffect, useState, type CSSProperties, type ReactNode } from 'react';
import { Toaster } from 'sonner';
import { watchTraversals } from '@/components/shared/connection/use-leave-warning';

const TOAST_COLORS = {
  '--normal-bg': 'var(--color-raised)',
  '--normal-text': 'var(--color-ink)',
  '--normal-border': 'var(--color-line-strong)',
  fontFamily: 'inherit',
} as CSSProperties;

export function Providers({ children }: { children: ReactNode }): ReactNode {
  // The console is often on this very machine, so being offline must not pause its requests.
  const [client] = useState(
    () =>
      new QueryClient({
        defaultOptions: {
          queries: { retry: false, networkMode: 'always' },
          mutations: { networkMode: 'always' },
        },
      }),
  );
  useEffect(() => watchTraversals(), []);
  return (
    <QueryClientProvider client={client}>
      {children}
      <Toaster position="bottom-center" style={TOAST_COLORS} />
    </QueryClientProvider>
  );
}
