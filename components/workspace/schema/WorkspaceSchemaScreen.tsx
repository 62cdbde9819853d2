'use client';

import type { ReactNode } from 'react';
import { SchemaBrowser } from '@/components/shared/schema/SchemaBrowser';
import { ErrorCallout } from '@/components/ui/Callout';
import { Page } from '@/components/ui/layout/Page';
import { Loading } from '@/components/ui/Loading';
import { useLanguage } from '@/components/workspace/language/use-language';

export function WorkspaceSchemaScreen(): ReactNode {
  const { data, error } = useLanguage(['schema'], (language) => language.schemaOutline());
  return (
    <Page title="Schema" toolbar="As the draft defines it, with what is built into slapd" flush>
      <ErrorCallout error={error} className="m-4" />
      {data ? <SchemaBrowser elements={data} /> : !error && <Loading />}
    </Page>
  );
}
