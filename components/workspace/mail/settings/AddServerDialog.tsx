import type { ReactNode } from 'react';
import { urlsOf, usesStartTls } from '@/lib/amavis/settings/endpoint';
import type { AmavisSettings } from '@/lib/amavis/settings/settings';
import type { ServerBind, ServerInput } from '@/lib/services/servers/input';
import { BLANK_SERVER } from '@/components/shared/connection/blank-server';
import { ServerForm } from '@/components/shared/connection/ServerForm';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Callout } from '@/components/ui/Callout';
import { Dialog } from '@/components/ui/Dialog';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { Prose } from '@/components/ui/text/Prose';

const LONGEST_TIMEOUT = 600;

function bindOf({ ldap }: AmavisSettings): ServerBind {
  if (ldap.sasl === '1' && /\bEXTERNAL\b/i.test(ldap.sasl_mech ?? ''))
    return { kind: 'external', certificate: '', key: '' };
  if (!ldap.bind_dn && ldap.sasl !== '1') return { kind: 'anonymous' };
  return { kind: 'simple', dn: ldap.bind_dn ?? '', password: ldap.bind_password ?? '' };
}

function serverOf(settings: AmavisSettings, workspaceId: string): ServerInput {
  const [url = ''] = urlsOf(settings);
  const timeout = Math.ceil(Number(settings.ldap.timeout)) || BLANK_SERVER.timeoutSeconds;
  return {
    ...BLANK_SERVER,
    name: 'Mail directory',
    url,
    startTls: usesStartTls(settings, url),
    timeoutSeconds: Math.min(timeout, LONGEST_TIMEOUT),
    readOnly: true,
    bind: bindOf(settings),
    workspaceId,
  };
}

export function AddServerDialog({
  settings,
  onClose,
}: {
  settings: AmavisSettings;
  onClose: () => void;
}): ReactNode {
  const { id } = useWorkspace();
  const [, update] = useUrlState();
  const { cafile, capath, clientcert, clientkey } = settings.ldap;
  const files = [cafile, capath, clientcert, clientkey].filter(Boolean).map((path) => `\`${path}\``);
  return (
    <Dialog
      wide
      title="Add amavis’s server"
      description="Filled in from the first host, the TLS parameters and the bind."
      onClose={onClose}
    >
      {files.length > 0 && (
        <Callout>
          <Prose
            text={`The console reads no file that the settings name. Paste what it needs of ${files.join(', ')}.`}
          />
        </Callout>
      )}
      <ServerForm
        initial={serverOf(settings, id)}
        onSaved={(server) => update({ view: undefined, server: server.id }, 'push')}
      />
    </Dialog>
  );
}
