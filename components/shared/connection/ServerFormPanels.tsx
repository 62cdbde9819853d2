import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { ServerInput } from '@/lib/services/servers/input';
import type { Role } from '@/lib/workspace/roles';
import { workspacesQuery } from '@/components/api/workspace/workspaces';
import { Callout } from '@/components/ui/Callout';
import { Checkbox, Field, Input, Select } from '@/components/ui/forms/Field';
import { Panel } from '@/components/ui/layout/Panel';
import { BindFields } from './BindFields';
import { PemField } from './PemField';
import { isUnencrypted, supportsStartTls, transportOf } from './transport';

const COLUMN = 'flex flex-col gap-3';
const BIND_USERS: Record<Role, string> = {
  admin: 'Administrators',
  editor: 'Editors and administrators',
  viewer: 'Everyone, though viewers only read',
};

interface PanelProps {
  value: ServerInput;
  change: (part: Partial<ServerInput>) => void;
}

export function AddressPanel({ value, change }: PanelProps): ReactNode {
  const { data: workspaces = [] } = useQuery(workspacesQuery);
  return (
    <Panel title="Server">
      <div className={COLUMN}>
        <Field label="Name">
          <Input
            required
            placeholder="Production"
            value={value.name}
            onChange={({ target }) => change({ name: target.value })}
          />
        </Field>
        <Field label="URL" hint="ldap://host, ldaps://host, or ldapi:/// for this machine’s own socket.">
          <Input
            mono
            required
            placeholder="ldap://ldap.example.com"
            value={value.url}
            onChange={({ target }) => change({ url: target.value.trim() })}
          />
        </Field>
        {supportsStartTls(value.url) && (
          <Checkbox
            label="Use StartTLS"
            checked={value.startTls}
            onChange={({ target }) => change({ startTls: target.checked })}
          />
        )}
        {isUnencrypted(value) && (
          <Callout tone="warn">Passwords and entries will cross the network unencrypted.</Callout>
        )}
        {['TLS', 'StartTLS'].includes(transportOf(value)) && (
          <PemField
            label="CA certificate"
            hint="Leave empty for a public CA. The server’s certificate and name are always verified."
            value={value.ca}
            onChange={(ca) => change({ ca })}
          />
        )}
        <div className="flex gap-3">
          <Field label="Linked workspace" hint="Its rules explain this server’s refusals." className="flex-1">
            <Select
              value={value.workspaceId ?? ''}
              onChange={({ target }) => change({ workspaceId: target.value || null })}
            >
              <option value="">None</option>
              {workspaces.map(({ id, name }) => (
                <option key={id} value={id}>
                  {name}
                </option>
              ))}
            </Select>
          </Field>
          <Field label="Time-out, in seconds" className="w-36">
            <Input
              type="number"
              required
              min={1}
              max={600}
              defaultValue={value.timeoutSeconds}
              onChange={({ target }) => change({ timeoutSeconds: target.valueAsNumber })}
            />
          </Field>
        </div>
        <Checkbox
          label="Read-only: the console changes nothing on this server"
          checked={value.readOnly}
          onChange={({ target }) => change({ readOnly: target.checked })}
        />
      </div>
    </Panel>
  );
}

export function BindPanels({ value, change, saved }: PanelProps & { saved?: ServerInput }): ReactNode {
  const isSocket = transportOf(value) === 'Socket';
  return (
    <div className="flex flex-col gap-4">
      <Panel title="Bind for the entries">
        <div className={COLUMN}>
          <BindFields
            noneLabel="Personal: each user types their own"
            isSocket={isSocket}
            isSaved={!!saved?.bind}
            value={value.bind}
            onChange={(bind) => change({ bind })}
          />
          {value.bind && (
            <Field label="Who may use it" hint="Anybody else binds with their own DN and password.">
              <Select
                value={value.bindRole}
                onChange={({ target }) => change({ bindRole: target.value as Role })}
              >
                {Object.entries(BIND_USERS).map(([role, label]) => (
                  <option key={role} value={role}>
                    {label}
                  </option>
                ))}
              </Select>
            </Field>
          )}
        </div>
      </Panel>
      <Panel title="Bind for cn=config" description="Only administrators use it">
        <div className={COLUMN}>
          <BindFields
            noneLabel="The same as for the entries"
            isSocket={isSocket}
            isSaved={!!saved?.configBind}
            value={value.configBind}
            onChange={(configBind) => change({ configBind })}
          />
        </div>
      </Panel>
    </div>
  );
}
