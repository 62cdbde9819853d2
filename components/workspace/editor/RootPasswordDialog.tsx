import { useState, type ReactNode } from 'react';
import { moduleFileIn } from '@/lib/config/catalog/modules';
import { HASH_MODULES, type HashScheme } from '@/lib/language/passwords/hash-schemes';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Dialog, FormDialog } from '@/components/ui/Dialog';
import { Field, Input, Select } from '@/components/ui/forms/Field';
import { formText } from '@/components/ui/forms/form-text';
import { fromRange } from '@/components/workspace/language/convert';
import { languageFor, useLanguage } from '@/components/workspace/language/use-language';
import type { EditorSession } from './editor-session';

const TITLE = 'Set a root password';

export function RootPasswordDialog({
  session,
  onClose,
}: {
  session: EditorSession;
  onClose: () => void;
}): ReactNode {
  const { draft } = useWorkspace();
  const [scheme, setScheme] = useState<HashScheme>('SSHA');
  const { data: slots } = useLanguage(['root passwords'], (language) => language.rootPasswordSlots());
  const setPassword = async (form: FormData): Promise<void> => {
    const slot = slots?.[Number(formText(form, 'slot'))];
    const password = formText(form, 'password');
    if (password !== formText(form, 'again')) throw new Error('The two passwords differ.');
    if (!slot) return;
    const hash = await languageFor(draft).hashPassword(password, scheme);
    session.models.apply({ changes: { [slot.uri]: [{ range: slot.range, newText: slot.prefix + hash }] } });
    session.show(slot.uri, fromRange(slot.range));
  };
  if (!slots) return null;
  if (slots.length === 0) {
    return (
      <Dialog
        title={TITLE}
        description="No database has a rootdn yet. Add one, then come back."
        onClose={onClose}
      />
    );
  }
  const needed = HASH_MODULES[scheme];
  return (
    <FormDialog
      title={TITLE}
      description="It is hashed in this browser. Only the hash goes into your draft."
      submitLabel="Set rootpw"
      onSubmit={setPassword}
      onClose={onClose}
    >
      <Field label="For">
        <Select name="slot" className="font-mono text-xs">
          {slots.map(({ label }, index) => (
            <option key={index} value={index}>
              {label}
            </option>
          ))}
        </Select>
      </Field>
      <Field label="Password">
        <Input type="password" name="password" autoComplete="off" required autoFocus />
      </Field>
      <Field label="The same again">
        <Input type="password" name="again" autoComplete="off" required />
      </Field>
      <Field
        label="Scheme"
        hint={
          needed
            ? `Needs "moduleload ${moduleFileIn(needed, draft.release)}" above it.`
            : 'Every slapd has it. ARGON2 is far harder to crack, but needs a module.'
        }
      >
        <Select value={scheme} onChange={({ target }) => setScheme(target.value as HashScheme)}>
          {Object.keys(HASH_MODULES).map((name) => (
            <option key={name}>{name}</option>
          ))}
        </Select>
      </Field>
    </FormDialog>
  );
}
