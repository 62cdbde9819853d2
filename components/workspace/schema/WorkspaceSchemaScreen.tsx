'use client';

import type { ReactNode } from 'react';
import { useLanguage } from '@/components/workspace/language/use-language';
import { ErrorCallout } from '@/components/ui/Callout';
import { Loading } from '@/components/ui/Loading';
import { Page } from '@/components/ui/layout/Page';
import { SchemaBrowser } from '@/components/shared/schema/SchemaBrowser';

export function WorkspaceSchemaScreen(): ReactNode {
  const { data, error } = useLanguage(['schema'], (language) => language.schemaOutline());
  return (
    <Page title="Schema" toolbar="As the draft defines it, with what is built into slapd" flush>
      <ErrorCallout error={error} className="m-4" />
      {data ? <SchemaBrowser elements={data} /> : !error && <Loading />}
    </Page>
  );
}
