'use client';

import type { ReactNode } from 'react';
import { useLanguage } from '../language/use-language';
import { ErrorCallout } from '../ui/Callout';
import { Loading } from '../ui/Loading';
import { Page } from '../ui/Page';
import { SchemaBrowser } from './SchemaBrowser';

export function WorkspaceSchemaScreen(): ReactNode {
  const { data, error } = useLanguage(['schema'], (language) => language.schemaOutline());
  return (
    <Page title="Schema" toolbar="As the draft defines it, with what is built into slapd" flush>
      <ErrorCallout error={error} className="m-4" />
      {data ? <SchemaBrowser elements={data} /> : !error && <Loading />}
    </Page>
  );
}
