import type { ReactNode } from 'react';
import { printBlock, withMaskedPassword } from '@/lib/amavis/settings/print-settings';
import { AMAVIS_FILE } from '@/lib/amavis/settings/settings';
import { editorPath } from '@/components/paths';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { LineLink } from '@/components/shared/simulation/LineLink';
import { buttonClass } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { CopyButton } from '@/components/ui/CopyButton';
import { Panel } from '@/components/ui/layout/Panel';
import { Link } from '@/components/ui/Link';
import { Prose } from '@/components/ui/text/Prose';
import type { MailSettings } from '../use-mail-settings';
import { AddressesPanel, ParameterPanel } from './SettingPanels';

const COLUMN = 'flex min-w-0 flex-col gap-4';
const MAX_LINES = 10;

export function MailSettingsView({ mail }: { mail: MailSettings }): ReactNode {
  const { id } = useWorkspace();
  const { settings, hasFile, isHandWritten, unreadLines } = mail;
  const blockActions = (
    <>
      {hasFile && (
        <Link href={editorPath(id, AMAVIS_FILE)} className={buttonClass('secondary', 'sm')}>
          Open the file
        </Link>
      )}
      <CopyButton label="Copy the block" text={printBlock(settings)} />
    </>
  );
  return (
    <>
      {unreadLines.slice(0, MAX_LINES).map(({ line, message }, at) => (
        <Callout key={at} tone="warn" action={<LineLink place={{ file: AMAVIS_FILE, line }} />}>
          <Prose text={message} />
        </Callout>
      ))}
      {isHandWritten && (
        <Callout>
          A change here prints <code>{AMAVIS_FILE}</code> afresh, without its comments and other code. To keep
          those, change the file in the editor.
        </Callout>
      )}
      <div className="grid items-start gap-4 lg:grid-cols-2">
        <div className={COLUMN}>
          <ParameterPanel group="Search" mail={mail} />
          <AddressesPanel mail={mail} />
          <ParameterPanel group="Bind" mail={mail} />
        </div>
        <div className={COLUMN}>
          <ParameterPanel group="Connection" mail={mail} />
          <ParameterPanel group="TLS" mail={mail} />
          <Panel
            title="For amavisd.conf"
            description={settings.ldap.bind_password && 'A copy has the password.'}
            actions={blockActions}
          >
            <pre className="text-xs wrap-anywhere whitespace-pre-wrap">
              {printBlock(withMaskedPassword(settings))}
            </pre>
          </Panel>
        </div>
      </div>
    </>
  );
}
