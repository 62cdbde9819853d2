'use client';
import { Lock, LockOpen } from 'lucide-react';
import { Popover } from 'radix-ui';
import type { ReactNode } from 'react';
import type { AskedConnection } from '@/lib/explore/scenario';
import { failed, parsed, type Parsed } from '@/lib/ldap/parsed';
import { DEFAULT_PEERNAME } from '@/lib/simulator/connection';
import type { UrlQuery } from '@/components/paths';
import { ChoiceField } from '@/components/shared/pickers/ChoiceField';
import { DnPicker } from '@/components/shared/pickers/DnPicker';
import { TextField } from '@/components/shared/pickers/TextField';
import { Button } from '@/components/ui/Button';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { POPOVER_CLASS } from '@/components/ui/Menu';
import { BIND_METHODS, NO_CONNECTION, useConnection } from './use-connection';

const CLIENT_PORT = 40000;
const PRESETS: Record<string, UrlQuery> = {
  'Plain TCP': {},
  TLS: { tls_ssf: 256, ssf: 256 },
  'Local socket': { peername: 'PATH=/run/slapd/ldapi', transport_ssf: 71, ssf: 71 },
};
const STRENGTHS = { tls_ssf: 'TLS', sasl_ssf: 'SASL', transport_ssf: 'Transport' } as const;
const BIND_NAMES = { '': 'the usual one', simple: 'simple bind', sasl: 'SASL bind', none: 'no bind' };

/** Takes a bare address or path too, and spells it as slapd does. */
function toPeername(text: string): Parsed<string> {
  if (/^(IP=.+:\d+|PATH=.*)$/.test(text)) return parsed(text);
  if (text.startsWith('/')) return parsed(`PATH=${text}`);
  const [, address, port = CLIENT_PORT] = /^(?:IP=)?(\d{1,3}(?:\.\d{1,3}){3})(?::(\d+))?$/.exec(text) ?? [];
  if (address?.split('.').every((part) => Number(part) < 256)) return parsed(`IP=${address}:${port}`);
  if (/^[0-9a-f]*:[0-9a-f]*:[0-9a-f:.]*$/i.test(text))
    return parsed(`IP=[${text.toLowerCase()}]:${CLIENT_PORT}`);
  return failed('Give an IP address, such as `10.0.0.7`, or the path of a socket.', 0, text.length);
}

function toStrength(text: string): Parsed<number> {
  return /^\d{0,6}$/.test(text) ? parsed(Number(text)) : failed('Give a number of bits.', 0, text.length);
}

interface ConnectionPanelProps {
  /** The connection to use if the URL describes none. */
  fallback?: AskedConnection;
}

function ConnectionFields({ fallback }: ConnectionPanelProps): ReactNode {
  const [, updateUrl] = useUrlState();
  const connection = useConnection(fallback);
  // The first change writes the default connection into the URL. `ssf=0` keeps the default from applying again.
  const update = (changes: UrlQuery): void => {
    const whole = { ...connection, ...changes };
    updateUrl(fallback ? { ...whole, ssf: whole.ssf ?? 0 } : changes);
  };
  const setPeername = (text: string): void => {
    const peername = toPeername(text);
    if (peername.ok || text === '') update({ peername: peername.ok ? peername.value : undefined });
  };
  // slapd takes the strongest layer for the connection's overall strength.
  const setStrength = (name: string, text: string): void => {
    const bits = toStrength(text);
    if (!bits.ok) return;
    const changed = { ...connection, [name]: bits.value };
    const { tls_ssf = 0, sasl_ssf = 0, transport_ssf = 0 } = changed;
    update({ [name]: bits.value || undefined, ssf: Math.max(tls_ssf, sasl_ssf, transport_ssf) || undefined });
  };
  const text = (
    name: 'domain' | 'sockname' | 'sockurl' | 'realDn',
  ): { value: string; onChange: (value: string) => void } => ({
    value: connection[name] ?? '',
    onChange: (value) => update({ [name]: value || undefined }),
  });

  return (
    <div className="flex w-104 flex-col gap-3 p-2">
      <div className="flex gap-2">
        {Object.entries(PRESETS).map(([name, preset]) => (
          <Button key={name} size="sm" onClick={() => update({ ...NO_CONNECTION, ...preset })}>
            {name}
          </Button>
        ))}
      </div>
      <div className="grid grid-cols-2 gap-3">
        <TextField
          label="Client address"
          placeholder="127.0.0.1"
          value={connection.peername ?? ''}
          parse={toPeername}
          onChange={setPeername}
        />
        <TextField label="Client host name" placeholder="unknown" {...text('domain')} />
        <TextField label="Listener URL" placeholder="ldap:///" {...text('sockurl')} />
        <TextField label="Listener address" placeholder="IP=127.0.0.1:389" {...text('sockname')} />
      </div>
      <div className="grid grid-cols-3 gap-3">
        {Object.entries(STRENGTHS).map(([name, layer]) => (
          <TextField
            key={name}
            label={`${layer} strength`}
            placeholder="0"
            value={String(connection[name as keyof typeof STRENGTHS] ?? '')}
            parse={toStrength}
            onChange={(bits) => setStrength(name, bits)}
          />
        ))}
      </div>
      <ChoiceField
        label="Bind sent first"
        choices={['', ...BIND_METHODS]}
        names={BIND_NAMES}
        value={connection.bind ?? ''}
        onChange={(bind) => update({ bind: bind || undefined })}
      />
      <DnPicker
        identity
        label="Logged in as, if acting as another"
        placeholder="the same identity"
        {...text('realDn')}
      />
    </div>
  );
}

/** Sets the connection that the screen's questions come over. Its button says what is set. */
export function ConnectionPanel({ fallback }: ConnectionPanelProps): ReactNode {
  const {
    peername = DEFAULT_PEERNAME,
    ssf,
    realDn,
    domain,
    sockurl,
    sockname,
    bind,
  } = useConnection(fallback);
  const from = peername.startsWith('PATH=') ? 'Local socket' : peername.replace(/^IP=|:\d+$/g, '');
  const summary = [
    from,
    ssf ? `strength ${ssf}` : 'unprotected',
    realDn && 'proxied',
    bind && BIND_NAMES[bind],
    domain,
    sockurl,
    sockname,
  ]
    .filter(Boolean)
    .join(', ');
  return (
    <Popover.Root>
      <Popover.Trigger asChild>
        <Button icon={ssf ? Lock : LockOpen} aria-label={`Connection: ${summary}`} title={summary}>
          <span className="max-w-64 truncate lg:max-w-96 font-normal">{summary}</span>
        </Button>
      </Popover.Trigger>
      <Popover.Portal>
        <Popover.Content aria-label="Connection" align="end" sideOffset={4} className={POPOVER_CLASS}>
          <ConnectionFields fallback={fallback} />
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}
