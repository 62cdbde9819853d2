import { useEffect, useState } from 'react';

/** A menu item disappears with its menu, so the menu's button counts as the opener. */
function findOpener(): Element | null {
  const menuButton = document.activeElement?.closest('[role=menu]')?.getAttribute('aria-labelledby');
  return menuButton ? document.getElementById(menuButton) : document.activeElement;
}

/** When a dialog closes, the focus returns to what opened it, or else to the screen's title. */
export function useReturnFocus(): void {
  const [opener] = useState(findOpener);
  useEffect(() => {
    const restoreFocus = (): void => {
      for (const target of [opener, document.querySelector('h1')]) {
        const isLost = document.activeElement === document.body;
        if (isLost && target instanceof HTMLElement) target.focus({ preventScroll: true });
      }
    };
    // Deferred, since the dialog's action may move the focus itself, and that takes precedence.
    return () => void setTimeout(restoreFocus);
  }, [opener]);
}
