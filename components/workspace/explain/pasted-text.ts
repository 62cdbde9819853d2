'use client';
import { createContext, use } from 'react';

type PastedText = readonly [text: string, setText: (text: string) => void];

/** A paste may hold a password, so it stays in the page's memory, never in the URL or in storage. */
export const PastedTextContext = createContext<PastedText | undefined>(undefined);

export function usePastedText(): PastedText {
  const pasted = use(PastedTextContext);
  if (!pasted) throw new Error('usePastedText needs the Shell around it.');
  return pasted;
}
