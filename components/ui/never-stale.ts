/** Query options for an answer that cannot go stale because its key changes instead, as a simulation's does. */
export const NEVER_STALE = {
  staleTime: Infinity,
  gcTime: 10_000,
  structuralSharing: false,
  refetchOnWindowFocus: false,
} as const;
