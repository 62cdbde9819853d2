'use client';

import { useSyncExternalStore } from 'react';

const neverChanges = () => (): void => undefined;

/** False in the server's HTML, and true once the page's script has taken over. */
export function useIsInBrowser(): boolean {
  return useSyncExternalStore(
    neverChanges,
    () => true,
    () => false,
  );
}
