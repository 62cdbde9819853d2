import { useQuery, useQueryClient, type UseQueryResult } from '@tanstack/react-query';
import { createContext, useContext, useMemo } from 'react';
import { createSchema } from '@/lib/ldap/schema/builtin';
import type { Schema } from '@/lib/ldap/schema/schema';
import { schemaFromSubschema } from '@/lib/ldap/schema/subschema';
import { ENTRY_PANELS_KEY } from '@/components/api/server/entries';
import { fetchSubschema } from '@/components/api/server/schema';
import { useServer } from '@/components/shared/connection/use-server';
import { LiveDirectory } from './live-directory';

const SCHEMA_FRESH_MS = 60_000;

export interface LiveSource {
  readonly directory: LiveDirectory;
  readonly key: readonly unknown[];
  readonly canWrite: boolean;
  /** Reads again all that is on the screen. */
  readonly refresh: () => void;
}

export const LiveSourceContext = createContext<LiveSource | undefined>(undefined);

export function useCreateLiveSource(as: string | undefined): LiveSource {
  const { id, bindVersion, canWrite } = useServer();
  const client = useQueryClient();
  return useMemo(
    () => ({
      directory: new LiveDirectory(id, as),
      key: ['live-directory', id, bindVersion, as ?? null],
      canWrite: canWrite && as === undefined,
      refresh: () => {
        for (const kind of ['live-directory', ENTRY_PANELS_KEY])
          void client.invalidateQueries({ queryKey: [kind, id] });
      },
    }),
    [id, bindVersion, canWrite, as, client],
  );
}

export function useLiveDirectory(): LiveSource {
  const source = useContext(LiveSourceContext);
  if (!source) throw new Error('useLiveDirectory needs the live directory screen around it.');
  return source;
}

export function useLiveSchema(): UseQueryResult<Schema> {
  const { id } = useServer();
  return useQuery({
    queryKey: ['live-schema', id],
    queryFn: async () => schemaFromSubschema(await fetchSubschema(id), createSchema()),
    staleTime: SCHEMA_FRESH_MS,
    structuralSharing: false,
  });
}
