'use client';

import { useRouter } from 'next/navigation';
import { useEffect } from 'react';
import type { Role } from '@/lib/workspace/roles';
import { watchRole } from '@/components/api/session';

/** Renders the page again as soon as an answer shows that the account has another role now. */
export function useFollowRole(shown: Role): void {
  const router = useRouter();
  useEffect(
    () =>
      watchRole((role) => {
        if (role !== shown) router.refresh();
      }),
    [router, shown],
  );
}
