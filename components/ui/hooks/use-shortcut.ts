'use client';

import { useEffect, useEffectEvent } from 'react';

/** Ctrl or Cmd with a key, wherever the focus is: also inside Monaco, which would take it for itself. */
export function useShortcut(key: string, action: () => void): void {
  const act = useEffectEvent(action);
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => {
      if (!(event.ctrlKey || event.metaKey) || event.shiftKey || event.altKey || event.key !== key) return;
      event.preventDefault();
      event.stopPropagation();
      act();
    };
    addEventListener('keydown', listener, true);
    return () => removeEventListener('keydown', listener, true);
  }, [key]);
}
