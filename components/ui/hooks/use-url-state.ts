'use client';

import { useSearchParams } from 'next/navigation';
import { useCallback } from 'react';
import { withQuery, type UrlQuery } from '@/components/paths';

type UpdateUrl = (changes: UrlQuery, history?: 'push' | 'replace') => void;

/** A screen's state in its URL. An update asks nothing of the server; `undefined` removes a parameter. */
export function useUrlState(): [URLSearchParams, UpdateUrl] {
  const update = useCallback<UpdateUrl>((changes, mode = 'replace') => {
    const current = Object.fromEntries(new URLSearchParams(location.search));
    history[`${mode}State`](null, '', withQuery(location.pathname, { ...current, ...changes }));
  }, []);
  return [useSearchParams(), update];
}
