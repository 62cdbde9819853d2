'use client';
import type { ReactNode } from 'react';
import { editorPath } from '../paths';
import { Badge } from '../ui/Badge';
import { buttonClass } from '../ui/Button';
import { Callout } from '../ui/Callout';
import { Link } from '../ui/Link';
import { countOf } from '../ui/format';
import { Prose } from '../ui/Prose';
import { DatasetUpload } from '../workspace/DatasetUpload';
import { useWorkspace } from '../workspace/use-workspace';
import { useSimulated } from './use-simulation';

export function DraftBadge(): ReactNode {
  return useWorkspace().isDirty && <Badge tone="accent">Unsaved draft</Badge>;
}

/** What makes every answer less certain: errors in the draft, or no dataset. */
export function Notices(): ReactNode {
  const { id, dataset } = useWorkspace();
  const errors = useSimulated('overview', null).data?.errors;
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
      {!dataset && (
        <Callout action={<DatasetUpload />} className="items-center!">
          There is no dataset, so groups and filters cannot be decided. Upload the output of slapcat or
          ldapsearch.
        </Callout>
      )}
    </>
  );
}
