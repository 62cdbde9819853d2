'use client';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { CONNECTION_FIELDS } from '@/components/workspace/questions/use-connection';
import { type UrlParameter, useUrlParameters } from '@/components/workspace/questions/use-url-parameters';

export const ENTRIES = ['base', 'sub', 'all'] as const;
export const CONNECTIONS = ['every', 'chosen'] as const;

interface Reach {
  isLogin: boolean;
  entries: UrlParameter<(typeof ENTRIES)[number]>;
  over: UrlParameter<(typeof CONNECTIONS)[number]>;
  /** A login is always tried over the chosen connection. */
  everyConnection: boolean;
}

/** How far Who can asks. A link that describes a connection and has no `over` means that connection alone. */
export function useReach(): Reach {
  const [url] = useUrlState();
  const { choice } = useUrlParameters();
  const isLogin = url.get('operation') === 'bind';
  const over = choice(
    'over',
    CONNECTIONS,
    CONNECTION_FIELDS.some((name) => url.has(name)) ? 'chosen' : 'every',
  );
  return {
    isLogin,
    // Ask's search has taken the name `scope`.
    entries: choice('entries', ENTRIES, 'base'),
    over,
    everyConnection: !isLogin && over.value === 'every',
  };
}
