import { useState, type ReactNode } from 'react';
import type { AuditFilter } from '@/components/api/audit-events';
import { Field, Input, Select } from '@/components/ui/forms/Field';
import { useUrlState } from '@/components/ui/hooks/use-url-state';

const KINDS = {
  'session.': 'Sign-ins',
  'request.': 'Refused requests',
  'account.': 'Accounts',
  'token.': 'API tokens',
  'workspace.': 'Workspaces',
  'revision.': 'Revisions',
  'dataset.': 'Datasets',
  'traffic.': 'Traffic',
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

interface UrlField {
  value: string;
  onChange(event: { target: { value: string } }): void;
  onBlur(): void;
}

/** A field that shows what the URL says. The URL follows a keystroke late, so the typed text is kept meanwhile. */
function useUrlField(name: string): UrlField {
  const [params, updateUrl] = useUrlState();
  const [typed, setTyped] = useState<string>();
  const inUrl = params.get(name) ?? '';
  if (typed === inUrl) setTyped(undefined);
  return {
    value: typed ?? inUrl,
    onChange: ({ target }) => {
      setTyped(target.value);
      updateUrl({ [name]: target.value || undefined });
    },
    onBlur: () => setTyped(undefined),
  };
}

export function AuditFilters(): ReactNode {
  const [search, action, from, to] = [
    useUrlField('search'),
    useUrlField('action'),
    useUrlField('from'),
    useUrlField('to'),
  ];
  return (
    <div className="flex flex-wrap gap-3">
      <Field label="Filter the audit log" className="min-w-56 flex-1">
        <Input type="search" placeholder="Who, what or where from" maxLength={200} {...search} />
      </Field>
      <Field label="Kind">
        <Select {...action}>
          <option value="">All events</option>
          {Object.entries(KINDS).map(([prefix, label]) => (
            <option key={prefix} value={prefix}>
              {label}
            </option>
          ))}
          {action.value && !Object.hasOwn(KINDS, action.value) && <option>{action.value}</option>}
        </Select>
      </Field>
      <Field label="From">
        <Input type="date" max="9999-12-31" {...from} />
      </Field>
      <Field label="To">
        <Input type="date" max="9999-12-31" {...to} />
      </Field>
    </div>
  );
}
