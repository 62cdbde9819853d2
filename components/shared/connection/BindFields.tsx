import type { ReactNode } from 'react';
import type { ServerBind } from '@/lib/services/servers/input';
import { Field, Input, Select } from '@/components/ui/forms/Field';
import { PemField } from './PemField';

const BLANKS: Record<string, ServerBind> = {
  simple: { kind: 'simple', dn: '', password: '' },
  external: { kind: 'external', certificate: '', key: '' },
  anonymous: { kind: 'anonymous' },
};

interface BindFieldsProps {
  /** The label of the option that saves no bind. */
  noneLabel: string;
  isSocket: boolean;
  /** An empty secret keeps the saved one. */
  isSaved: boolean;
  value: ServerBind | null;
  onChange: (bind: ServerBind | null) => void;
}

export function BindFields({ noneLabel, isSocket, isSaved, value, onChange }: BindFieldsProps): ReactNode {
  const kept = isSaved ? 'Leave empty to keep the saved one' : '';
  const isPeer = isSocket && value?.kind === 'external';
  return (
    <>
      <Field label="Method" hint={isPeer && 'slapd sees the user and group that the console runs as.'}>
        <Select value={value?.kind ?? ''} onChange={({ target }) => onChange(BLANKS[target.value] ?? null)}>
          <option value="simple">Saved DN and password</option>
          <option value="external">
            SASL EXTERNAL, by {isSocket ? 'peer credentials' : 'client certificate'}
          </option>
          <option value="anonymous">Anonymous</option>
          <option value="">{noneLabel}</option>
        </Select>
      </Field>
      {value?.kind === 'simple' && (
        <>
          <Field label="DN">
            <Input
              mono
              required
              autoComplete="off"
              placeholder="cn=admin,dc=example,dc=com"
              value={value.dn}
              onChange={({ target }) => onChange({ ...value, dn: target.value })}
            />
          </Field>
          <Field label="Password" hint="Stored encrypted, and never shown again.">
            <Input
              type="password"
              autoComplete="new-password"
              placeholder={kept}
              value={value.password}
              onChange={({ target }) => onChange({ ...value, password: target.value })}
            />
          </Field>
        </>
      )}
      {value?.kind === 'external' && !isSocket && (
        <>
          <PemField
            label="Client certificate"
            value={value.certificate}
            onChange={(certificate) => onChange({ ...value, certificate })}
          />
          <PemField
            label="Private key"
            hint="Without a passphrase. Stored encrypted, and never shown again."
            placeholder={kept}
            value={value.key}
            onChange={(key) => onChange({ ...value, key })}
          />
        </>
      )}
    </>
  );
}
