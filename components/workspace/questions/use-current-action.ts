'use client';
import { useEffect, useRef } from 'react';
import { useUrlState } from '@/components/ui/hooks/use-url-state';

const isCurrent = (url: URLSearchParams): boolean =>
  String(url) === String(new URLSearchParams(location.search));

/**
 * Pressing a button makes a field write its text into the URL, and the page follows only after the click. This
 * holds the action back until then, and runs it as that render made it.
 */
export function useCurrentAction<T>(action: () => Promise<T>): () => Promise<T> {
  const [url] = useUrlState();
  const latest = useRef({ url, action });
  const waiting = useRef<(() => void)[]>([]);
  useEffect(() => {
    latest.current = { url, action };
    if (isCurrent(url)) for (const resume of waiting.current.splice(0)) resume();
  });
  return async () => {
    if (!isCurrent(latest.current.url)) await new Promise<void>((resume) => waiting.current.push(resume));
    return latest.current.action();
  };
}
