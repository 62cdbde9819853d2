'use client';
import { useMemo } from 'react';
import { ADDRESS_FIELDS, STRENGTH_FIELDS } from '@/lib/config/grammars/access/types';
import type { AskedConnection } from '@/lib/explore/scenario';
import type { UrlQuery } from '@/components/paths';
import { useUrlState } from '@/components/ui/hooks/use-url-state';

const TEXT_FIELDS = [...ADDRESS_FIELDS, 'realDn'] as const;
export const CONNECTION_FIELDS = [...TEXT_FIELDS, ...STRENGTH_FIELDS, 'bind'];
export const NO_CONNECTION: UrlQuery = Object.fromEntries(CONNECTION_FIELDS.map((name) => [name, undefined]));
export const BIND_METHODS = ['simple', 'sasl', 'none'] as const;

/** The connection that the URL describes, else `usual`. It keeps its identity while other parameters change. */
export function useConnection(fallback?: AskedConnection): AskedConnection {
  const [url] = useUrlState();
  const isDescribed = CONNECTION_FIELDS.some((name) => url.has(name));
  const json = JSON.stringify(
    fallback && !isDescribed
      ? fallback
      : Object.fromEntries([
          ['bind', BIND_METHODS.find((method) => method === url.get('bind'))],
          ...TEXT_FIELDS.map((name) => [name, url.get(name) || undefined]),
          ...STRENGTH_FIELDS.map((name) => [
            name,
            /^\d{1,6}$/.test(url.get(name) ?? '') ? Number(url.get(name)) : undefined,
          ]),
        ]),
  );
  return useMemo(() => JSON.parse(json) as AskedConnection, [json]);
}
