import { useQuery } from '@tanstack/react-query';
import { GitCompareArrows } from 'lucide-react';
import type { ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import { comparisonQuery } from '@/components/api/server/config';
import { serversQuery } from '@/components/api/server/servers';
import { useServer } from '@/components/shared/connection/use-server';
import { DifferenceTable } from '@/components/shared/deploy/DifferenceTable';
import { ErrorCallout } from '@/components/ui/Callout';
import { Select } from '@/components/ui/forms/Field';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { EmptyState } from '@/components/ui/layout/EmptyState';
import { Panel } from '@/components/ui/layout/Panel';
import { Loading } from '@/components/ui/Loading';

export function CompareView(): ReactNode {
  const { id, name } = useServer();
  const [params, updateUrl] = useUrlState();
  const others = useQuery(serversQuery).data?.filter((server) => server.id !== id);
  const other = others?.find((server) => server.id === params.get('with')) ?? others?.[0];
  const { data: last, error } = useQuery(comparisonQuery(id, other?.id));
  const data = error ? undefined : last;
  if (!others) return <Loading />;
  if (!other) {
    return (
      <EmptyState icon={GitCompareArrows} title="There is no other server">
        Add a second one under Servers, or start a sandbox there.
      </EmptyState>
    );
  }
  const choice = (
    <label className="flex min-w-0 items-center gap-2 whitespace-nowrap text-muted">
      Compare with
      <Select value={other.id} onChange={({ target }) => updateUrl({ with: target.value })}>
        {others.map((server) => (
          <option key={server.id} value={server.id}>
            {server.name}
          </option>
        ))}
      </Select>
    </label>
  );
  const count = data && `${countOf(data.differences.length, 'difference')} in meaning`;
  return (
    <Panel title="Differences" description={count} actions={choice} flush>
      {!data && (error ? <ErrorCallout error={error} className="m-3" /> : <Loading />)}
      {data?.differences.length === 0 && (
        <p className="p-3 text-muted">The two configurations mean the same.</p>
      )}
      {!!data?.differences.length && <DifferenceTable {...data} leftTitle={name} rightTitle={other.name} />}
    </Panel>
  );
}
