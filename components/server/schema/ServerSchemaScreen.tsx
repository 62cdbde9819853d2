'use client';

import { useQuery } from '@tanstack/react-query';
import { EyeOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { schemaOutlineQuery } from '@/components/api/server/schema';
import { LoadingOrError } from '@/components/shared/connection/LoadingOrError';
import { useServer } from '@/components/shared/connection/use-server';
import { SchemaBrowser } from '@/components/shared/schema/SchemaBrowser';
import { EmptyState } from '@/components/ui/layout/EmptyState';
import { Page } from '@/components/ui/layout/Page';
import { Prose } from '@/components/ui/text/Prose';

export function ServerSchemaScreen(): ReactNode {
  const server = useServer();
  const { data, error } = useQuery(schemaOutlineQuery(server));
  return (
    <Page title="Live schema" toolbar={`As ${server.name} publishes it`} flush>
      {!data ? (
        <LoadingOrError error={error} />
      ) : data.elements.length > 0 ? (
        <SchemaBrowser elements={data.elements} />
      ) : (
        <EmptyState icon={EyeOff} title="This bind may not read the schema">
          <Prose text='Add a global rule such as `access to dn.base="cn=Subschema" by * read`.' />
        </EmptyState>
      )}
    </Page>
  );
}
