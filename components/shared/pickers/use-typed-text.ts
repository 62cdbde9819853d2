'use client';
import { useState } from 'react';

/** What is being typed into a field. It starts again from `value` whenever that changes. */
export function useTypedText(value: string): [string, (text: string) => void] {
  const [typed, setTyped] = useState({ from: value, text: value });
  if (typed.from !== value) setTyped({ from: value, text: value });
  return [typed.from === value ? typed.text : value, (text) => setTyped({ from: value, text })];
}
