import { useEffect, useState } from 'react';

/** An item of a menu goes away with the menu, so its button stands for it. */
function findOpener(): Element | null {
  const menuButton = document.activeElement?.closest('[role=menu]')?.getAttribute('aria-labelledby');
  return menuButton ? document.getElementById(menuButton) : document.activeElement;
}

/** When a dialog goes, the keyboard carries on from what opened it, or else from the screen's title. */
export function useReturnFocus(): void {
  const [opener] = useState(findOpener);
  useEffect(() => {
    const giveBack = (): void => {
      for (const target of [opener, document.querySelector('h1')]) {
        const isLost = document.activeElement === document.body;
        if (isLost && target instanceof HTMLElement) target.focus({ preventScroll: true });
      }
    };
    // What the dialog did may move the focus itself, and goes first.
    return () => void setTimeout(giveBack);
  }, [opener]);
}
