'use client';
import { createContext, use } from 'react';
import type { Question } from '@/lib/simulator/questions';

interface KeptChanges {
  /** The questions whose changes later answers start from. */
  readonly kept: readonly Question[];
  readonly keep: (question: Question) => void;
  readonly forget: () => void;
}

export const KeptChangesContext = createContext<KeptChanges | undefined>(undefined);

export function useKeptChanges(): KeptChanges {
  const changes = use(KeptChangesContext);
  if (!changes) throw new Error('useKeptChanges needs a KeptChangesProvider around it.');
  return changes;
}
