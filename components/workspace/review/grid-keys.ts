// A table of buttons is one stop for Tab, and the arrow keys move within it.
import type { FocusEvent, KeyboardEvent } from 'react';

const PAGE = 10;
const MOVES: Readonly<Record<string, readonly [rows: number, columns: number]>> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-PAGE, 0],
  PageDown: [PAGE, 0],
  Home: [0, -Infinity],
  End: [0, Infinity],
};

function nearest<T>(items: ArrayLike<T>, index: number): T | undefined {
  return items[Math.max(0, Math.min(items.length - 1, index))];
}

export function moveFocusInGrid(event: KeyboardEvent<HTMLTableSectionElement>): void {
  const move = MOVES[event.key];
  const cell = (event.target as HTMLElement).closest('td');
  const row = cell?.closest('tr');
  if (!move || !cell || !row || event.altKey) return;
  event.preventDefault();
  const buttons = nearest(event.currentTarget.rows, row.sectionRowIndex + move[0])?.querySelectorAll(
    'button',
  );
  // The row's first cell is its heading.
  nearest(buttons ?? [], cell.cellIndex - 1 + move[1])?.focus();
}

/** Tab comes back to the cell that had the focus. This spares drawing thousands of cells again at each key. */
export function rememberFocusInGrid({ currentTarget, target }: FocusEvent<HTMLTableSectionElement>): void {
  for (const button of currentTarget.querySelectorAll<HTMLElement>('[tabindex="0"]')) button.tabIndex = -1;
  target.tabIndex = 0;
}

/** After rows or columns have gone, some cell must still take the focus. */
export function ensureTabStop(body: HTMLTableSectionElement | null): void {
  if (!body?.querySelector('[tabindex="0"]')) body?.querySelector('button')?.setAttribute('tabindex', '0');
}
