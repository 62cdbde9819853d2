import { useState, type ReactNode } from 'react';
import type { TreeSetting } from '@/lib/plan/types';
import { ChangeDialog } from '../deploy/ChangeDialog';
import { useServer } from '../servers/use-server';
import { Button } from '../ui/Button';
import { Callout } from '../ui/Callout';
import { Dialog } from '../ui/Dialog';
import { Field, Input, Textarea } from '../ui/Field';
import { Prose } from '../ui/Prose';

/** Without a setting it adds one, and without an index it adds a value. */
export interface ValueTask {
  readonly setting?: TreeSetting;
  readonly index?: number;
  readonly removes?: boolean;
}

interface ValueDialogProps {
  dn: string;
  fingerprint: string;
  task: ValueTask;
  onClose: () => void;
}

export function ValueDialog({ dn, fingerprint, task, onClose }: ValueDialogProps): ReactNode {
  const { id, name } = useServer();
  const { setting, index, removes } = task;
  const old = index === undefined ? undefined : setting?.values[index];
  const [attribute, setAttribute] = useState(setting?.attribute ?? '');
  const [text, setText] = useState(old && !old.isMasked ? old.text : '');
  const [isPlanning, setPlanning] = useState(!!removes);
  const title = `${removes ? 'Remove' : old ? 'Edit' : 'Add'} ${setting?.directive ?? setting?.attribute ?? 'a setting'}`;
  if (isPlanning) {
    const value = removes ? undefined : text.replace(/\s*\n\s*/g, ' ').trim();
    return (
      <ChangeDialog
        title={title}
        target={{ kind: 'server', id, name }}
        change={{ kind: 'value', dn, attribute: attribute.trim(), index, value, fingerprint }}
        onBack={removes ? undefined : () => setPlanning(false)}
        onClose={onClose}
      />
    );
  }
  const hint = old?.isMasked
    ? 'It holds a secret, so type the whole value anew.'
    : setting?.usage && <code>{setting.usage}</code>;
  return (
    <Dialog title={title} description={<Prose text={setting?.help ?? dn} />} onClose={onClose}>
      <form
        className="flex flex-col gap-3"
        onSubmit={(event) => {
          event.preventDefault();
          setPlanning(true);
        }}
      >
        {!setting && (
          <Field label="Attribute">
            <Input
              mono
              required
              placeholder="olcSizeLimit"
              value={attribute}
              onChange={({ target }) => setAttribute(target.value)}
            />
          </Field>
        )}
        <Field label="Value" hint={hint}>
          <Textarea required rows={4} value={text} onChange={({ target }) => setText(target.value)} />
        </Field>
        {setting?.caution && (
          <Callout tone="warn">
            <Prose text={setting.caution} />
          </Callout>
        )}
        <div className="flex justify-end gap-2">
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary">
            Show the plan
          </Button>
        </div>
      </form>
    </Dialog>
  );
}
