import { useMemo, useState, type ReactNode } from 'react';
import { readSettings } from '@/lib/amavis/settings/read-settings';
import type { AmavisSettings } from '@/lib/amavis/settings/settings';
import { countOf } from '@/lib/base/plural';
import { Callout } from '@/components/ui/Callout';
import { FormDialog } from '@/components/ui/Dialog';
import { Field, Textarea } from '@/components/ui/forms/Field';
import { Prose } from '@/components/ui/text/Prose';

const EXAMPLE = `$default_ldap = {
  hostname => 'ldap.example.com',
  base     => 'ou=people,dc=example,dc=com',
};`;

const MAX_LINES = 50;

interface PasteDialogProps {
  onRead: (settings: Partial<AmavisSettings>) => void;
  onClose: () => void;
}

export function PasteDialog({ onRead, onClose }: PasteDialogProps): ReactNode {
  const [text, setText] = useState('');
  const { settings, problems } = useMemo(() => readSettings(text), [text]);
  const { ldap = {}, ...others } = settings;
  const count = Object.keys(ldap).length + Object.keys(others).length;
  const fillIn = (): void => {
    if (count === 0) throw new Error('This text sets nothing for a lookup. Paste the `$default_ldap` block.');
    onRead(settings);
  };
  return (
    <FormDialog
      wide
      title="Paste from amavisd.conf"
      description="The block, or the whole file. It is read as data and never run. A block replaces all LDAP parameters."
      submitLabel="Fill in the settings"
      onSubmit={fillIn}
      onClose={onClose}
    >
      <Field label="Perl" hint={text && `${countOf(count, 'setting')} found.`}>
        <Textarea
          rows={14}
          placeholder={EXAMPLE}
          value={text}
          onChange={({ target }) => setText(target.value)}
        />
      </Field>
      {problems.length > 0 && (
        <Callout tone="warn">
          <ul aria-label="Left out">
            {problems.slice(0, MAX_LINES).map(({ line, message }, at) => (
              <li key={at}>
                <span className="font-medium">Line {line}:</span> <Prose text={message} />
              </li>
            ))}
            {problems.length > MAX_LINES && <li>And {countOf(problems.length - MAX_LINES, 'more line')}.</li>}
          </ul>
        </Callout>
      )}
    </FormDialog>
  );
}
