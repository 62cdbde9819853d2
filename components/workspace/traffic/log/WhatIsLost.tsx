'use client';
import type { ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Callout } from '@/components/ui/Callout';
import { formatTime } from '@/components/ui/text/format';

/** For a dialog that replaces or removes the workspace's traffic. Without traffic it shows nothing. */
export function WhatIsLost(): ReactNode {
  const { traffic } = useWorkspace();
  return (
    traffic && (
      <Callout tone="warn">
        You lose the {countOf(traffic.requests, 'request')} of {countOf(traffic.clients, 'client')} from{' '}
        {traffic.name} ({traffic.uploadedBy}, {formatTime(traffic.createdAt)}). Traffic has no history, so
        only that log can bring them back. Pinned expectations stay.
      </Callout>
    )
  );
}
