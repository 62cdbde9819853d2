'use client';
// The fields whose text is not part of the question yet, so that an answer can show that it is out of date.
import { useEffect, useId, useSyncExternalStore } from 'react';

export type FieldState = 'settled' | 'typing' | 'mistyped';

const states = new Map<string, FieldState>();
const listeners = new Set<() => void>();

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

function worstState(): FieldState {
  const all = [...states.values()];
  return all.includes('mistyped') ? 'mistyped' : all.includes('typing') ? 'typing' : 'settled';
}

function notify(): void {
  for (const listener of listeners) listener();
}

export function useReportedState(state: FieldState): void {
  const id = useId();
  useEffect(() => {
    states.set(id, state);
    notify();
    return () => {
      states.delete(id);
      notify();
    };
  }, [id, state]);
}

/** The worst state of any field on the page. */
export function useFieldsState(): FieldState {
  return useSyncExternalStore(subscribe, worstState, () => 'settled');
}
