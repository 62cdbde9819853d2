import type { ReactNode } from 'react';
import type { AuditFilter } from '@/components/api/audit-events';
import { Field, Input, Select } from '@/components/ui/forms/Field';
import { useUrlState } from '@/components/ui/hooks/use-url-state';

const KINDS = {
  'session.': 'Sign-ins',
  'account.': 'Accounts',
  'token.': 'API tokens',
  'workspace.': 'Workspaces',
  'revision.': 'Revisions',
  'dataset.': 'Datasets',
  'server.': 'Servers',
  'sandbox.': 'Sandboxes',
  'entry.': 'Entries',
  'password-policy.': 'Lockouts',
  'deployment.': 'Deployments',
};

/** The URL holds days in the user's time zone, and the API takes timestamps. */
function timestampOf(day: string | null, time: string): string | undefined {
  const date = new Date(`${day}T${time}`);
  return Number.isNaN(date.getTime()) ? undefined : date.toISOString();
}

export function useAuditFilter(): AuditFilter {
  const [params] = useUrlState();
  return {
    search: params.get('search') ?? undefined,
    action: params.get('action') ?? undefined,
    since: timestampOf(params.get('from'), '00:00:00'),
    until: timestampOf(params.get('to'), '23:59:59.999'),
  };
}

export function AuditFilters(): ReactNode {
  const [params, updateUrl] = useUrlState();
  const fieldProps = (
    name: string,
  ): { defaultValue: string; onChange(event: { target: { value: string } }): void } => ({
    defaultValue: params.get(name) ?? '',
    onChange: ({ target }) => updateUrl({ [name]: target.value || undefined }),
  });
  return (
    <div className="flex gap-3">
      <Field label="Filter the audit log" className="flex-1">
        <Input type="search" placeholder="Who, action or target" {...fieldProps('search')} />
      </Field>
      <Field label="Kind">
        <Select {...fieldProps('action')}>
          <option value="">All events</option>
          {Object.entries(KINDS).map(([prefix, label]) => (
            <option key={prefix} value={prefix}>
              {label}
            </option>
          ))}
        </Select>
      </Field>
      <Field label="From">
        <Input type="date" max="9999-12-31" {...fieldProps('from')} />
      </Field>
      <Field label="To">
        <Input type="date" max="9999-12-31" {...fieldProps('to')} />
      </Field>
    </div>
  );
}
