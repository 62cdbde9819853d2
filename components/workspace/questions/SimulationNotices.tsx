'use client';
import type { ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import { editorPath } from '@/components/paths';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { useSimulated } from '@/components/shared/simulation/use-simulation';
import { Badge } from '@/components/ui/Badge';
import { buttonClass } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { Link } from '@/components/ui/Link';
import { Prose } from '@/components/ui/text/Prose';
import { DatasetUpload } from '@/components/workspace/files/DatasetUpload';

export function DraftBadge(): ReactNode {
  return useWorkspace().isDirty && <Badge tone="accent">Unsaved draft</Badge>;
}

/** What makes every answer less certain: errors in the draft, or a dataset that is missing or incomplete. */
export function SimulationNotices(): ReactNode {
  const { id, dataset } = useWorkspace();
  const { errors, cutShortAfter } = useSimulated('overview', null).data ?? {};
  return (
    <>
      {errors && (
        <Callout
          tone="warn"
          action={
            <Link href={editorPath(id, errors.file, errors.line)} className={buttonClass('secondary', 'sm')}>
              Open line {errors.line}
            </Link>
          }
        >
          slapd would refuse this configuration for {countOf(errors.count, 'error')}, so nothing can be
          decided. <Prose text={errors.message} />
        </Callout>
      )}
      {cutShortAfter !== undefined && (
        <Callout tone="warn">
          The dataset is incomplete: its {dataset?.snapshot ? 'snapshot' : 'export'} was cut short after{' '}
          {countOf(cutShortAfter, 'entry', 'entries')}. Counts and lists cover only those.{' '}
          {dataset?.snapshot ? 'Take a new snapshot as the rootdn, or upload' : 'Upload'} the output of
          slapcat under Settings.
        </Callout>
      )}
      {!dataset && (
        <Callout action={<DatasetUpload />} className="items-center!">
          There is no dataset, so groups and filters cannot be decided. Upload the output of slapcat or
          ldapsearch.
        </Callout>
      )}
    </>
  );
}
