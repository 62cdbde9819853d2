import { useQuery } from '@tanstack/react-query';
import { Plus, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { CreatedToken, TokenSummary } from '@/lib/services/auth/tokens';
import { MAX_TOKEN_DAYS, ROLE_NAMES, DEFAULT_TOKEN_DAYS } from '@/lib/workspace/roles';
import { createToken, OPENAPI_URL, revokeToken, tokensQuery } from '@/components/api/tokens';
import { Badge } from '@/components/ui/Badge';
import { Button, IconButton } from '@/components/ui/Button';
import { Callout, ErrorCallout } from '@/components/ui/Callout';
import { CopyButton } from '@/components/ui/CopyButton';
import { FormDialog } from '@/components/ui/Dialog';
import { Field, Input } from '@/components/ui/forms/Field';
import { formText } from '@/components/ui/forms/form-text';
import { Panel } from '@/components/ui/layout/Panel';
import { ActionsHeading, Table } from '@/components/ui/layout/Table';
import { formatTime } from '@/components/ui/text/format';
import { RoleSelect, toRole } from './AccountDialogs';

function AddTokenDialog(props: { onMade: (token: CreatedToken) => void; onClose: () => void }): ReactNode {
  const add = async (form: FormData): Promise<void> => {
    const body = {
      name: formText(form, 'name'),
      role: toRole(formText(form, 'role')),
      days: Number(form.get('days')),
    };
    props.onMade(await createToken(body));
  };
  return (
    <FormDialog
      title="Make an API token"
      description="It ends with your account, and never has more rights than you do."
      submitLabel="Make token"
      onSubmit={add}
      onClose={props.onClose}
    >
      <Field label="Name" hint="The audit log and the history show it as the author.">
        <Input name="name" autoComplete="off" required />
      </Field>
      <div className="grid grid-cols-2 gap-3">
        <Field label="Role">
          <RoleSelect name="role" />
        </Field>
        <Field label="Days until it expires">
          <Input
            name="days"
            type="number"
            min={1}
            max={MAX_TOKEN_DAYS}
            defaultValue={DEFAULT_TOKEN_DAYS}
            required
          />
        </Field>
      </div>
    </FormDialog>
  );
}

function RevokeDialog({ token, onClose }: { token: TokenSummary; onClose: () => void }): ReactNode {
  return (
    <FormDialog
      title={`Revoke the token ${token.name}?`}
      description="Scripts that use it are refused from now on."
      submitLabel="Revoke token"
      submitVariant="danger"
      onSubmit={() => revokeToken(token.id)}
      onClose={onClose}
    />
  );
}

export function TokensPanel(): ReactNode {
  const [dialog, setDialog] = useState<ReactNode>();
  const [made, setMade] = useState<CreatedToken>();
  const { data, error, refetch } = useQuery(tokensQuery);
  const close = (): void => {
    setDialog(undefined);
    void refetch();
  };
  const description = (
    <>
      For scripts that use the{' '}
      <a href={OPENAPI_URL} className="text-accent underline">
        HTTP API
      </a>
      .
    </>
  );
  const add = (
    <Button
      size="sm"
      icon={Plus}
      onClick={() => setDialog(<AddTokenDialog onMade={setMade} onClose={close} />)}
    >
      New token
    </Button>
  );
  return (
    <Panel title="API tokens" description={description} actions={add} flush>
      <ErrorCallout error={error} className="m-3" />
      {made && data?.tokens.some(({ id }) => id === made.id) && (
        <Callout tone="ok" className="m-3" action={<CopyButton label="Copy the token" text={made.token} />}>
          Copy the token for {made.name} now. It is not shown again.
          <code className="mt-1 block font-mono text-xs select-all">{made.token}</code>
        </Callout>
      )}
      {data?.tokens.length === 0 && (
        <p className="p-3 text-muted">
          None yet. A token lets a pipeline check, simulate, save or apply without a password.
        </p>
      )}
      {data && data.tokens.length > 0 && (
        <Table columns={['Name', 'Role', 'Made by', 'Expires', <ActionsHeading key="" />]}>
          {data.tokens.map((token) => (
            <tr key={token.id}>
              <td className="font-medium wrap-anywhere">{token.name}</td>
              <td>{ROLE_NAMES[token.role]}</td>
              <td className="text-muted">{token.owner ?? 'The command line'}</td>
              <td className="whitespace-nowrap text-muted">
                {formatTime(token.expiresAt)} {token.isExpired && <Badge tone="warn">expired</Badge>}
              </td>
              <td className="text-right">
                <IconButton
                  icon={Trash2}
                  label={`Revoke ${token.name}`}
                  onClick={() => setDialog(<RevokeDialog token={token} onClose={close} />)}
                />
              </td>
            </tr>
          ))}
        </Table>
      )}
      {dialog}
    </Panel>
  );
}
