import type { KeyboardEvent } from 'react';

const STEPS: Readonly<Record<string, number>> = { ArrowUp: -1, ArrowDown: 1 };

/** For a list of buttons too long to tab through: it is one stop, and the arrow keys move within it. */
export function moveFocusByArrows(event: KeyboardEvent): void {
  const step = STEPS[event.key];
  const buttons = [...event.currentTarget.querySelectorAll('button')];
  if (step === undefined || buttons.length === 0) return;
  event.preventDefault();
  buttons[buttons.findIndex((button) => button === event.target) + step]?.focus();
}
