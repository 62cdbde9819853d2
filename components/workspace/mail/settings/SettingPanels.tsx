import type { ReactNode } from 'react';
import {
  PARAMETERS,
  PARAMETER_NAMES,
  type Parameter,
  type ParameterName,
} from '@/lib/amavis/settings/parameters';
import { wordsOf } from '@/lib/amavis/settings/settings';
import { Checkbox } from '@/components/ui/forms/Field';
import { Panel } from '@/components/ui/layout/Panel';
import type { MailSettings } from '../use-mail-settings';
import { SettingField } from './SettingField';

const GRID = 'grid grid-cols-2 gap-3';
const FLAG_CHOICES = { 0: 'off', 1: 'on' };
const WIDE: readonly ParameterName[] = ['hostname', 'base', 'query_filter', 'bind_dn', 'sslversion'];

function ParameterField({ name, mail }: { name: ParameterName; mail: MailSettings }): ReactNode {
  const { kind, choices, help, fallback } = PARAMETERS[name];
  const { ldap } = mail.settings;
  return (
    <SettingField
      {...{ help, fallback }}
      label={name}
      choices={
        kind === 'flag' ? FLAG_CHOICES : choices && Object.fromEntries(choices.map((one) => [one, one]))
      }
      isSecret={kind === 'secret'}
      isWide={WIDE.includes(name)}
      problem={mail.problems.find(({ setting }) => setting === name)}
      value={ldap[name] ?? ''}
      onChange={(value) => mail.change({ ldap: { ...ldap, [name]: value || undefined } })}
    />
  );
}

export function ParameterPanel({
  group,
  mail,
}: {
  group: Parameter['group'];
  mail: MailSettings;
}): ReactNode {
  return (
    <Panel title={group}>
      <form className={GRID} onSubmit={(event) => event.preventDefault()}>
        {PARAMETER_NAMES.filter((name) => PARAMETERS[name].group === group).map((name) => (
          <ParameterField key={name} name={name} mail={mail} />
        ))}
      </form>
    </Panel>
  );
}

export function AddressesPanel({ mail: { settings, problems, change } }: { mail: MailSettings }): ReactNode {
  return (
    <Panel title="Addresses and rules">
      <div className={GRID}>
        <SettingField
          isWide
          label="Local domains"
          help="With commas between. A leading dot includes sub-domains, and ! excludes."
          problem={problems.find(({ setting }) => setting === 'localDomains')}
          value={settings.localDomains.join(', ')}
          onChange={(text) => change({ localDomains: wordsOf(text) })}
        />
        <SettingField
          label="Recipient delimiter"
          help="Each character starts an extension."
          value={settings.recipientDelimiter}
          onChange={(recipientDelimiter) => change({ recipientDelimiter })}
        />
        <SettingField
          label="Banned rule names"
          help="The keys of `%banned_rules`."
          fallback="DEFAULT"
          value={settings.bannedRules.join(', ')}
          onChange={(text) => change({ bannedRules: wordsOf(text) })}
        />
        <div className="col-span-full flex flex-col gap-1.5">
          <Checkbox
            label="No @ means a domain: users end in @, and domains have none"
            checked={settings.noAtMeansDomain}
            onChange={({ target }) => change({ noAtMeansDomain: target.checked })}
          />
          <Checkbox
            label="Capitals matter before the @"
            checked={settings.localpartIsCaseSensitive}
            onChange={({ target }) => change({ localpartIsCaseSensitive: target.checked })}
          />
        </div>
      </div>
    </Panel>
  );
}
