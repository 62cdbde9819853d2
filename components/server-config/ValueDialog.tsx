import { useState, type ReactNode } from 'react';
import type { TreeSetting } from '@/lib/plan/types';
import type { Offer } from '@/lib/services/deploy/offers';
import { ChangeDialog } from '../deploy/ChangeDialog';
import { SuggestedInput } from '../live-directory/SuggestedInput';
import { useServer } from '../servers/use-server';
import { Button } from '../ui/Button';
import { Callout } from '../ui/Callout';
import { Dialog } from '../ui/Dialog';
import { Field, Select, Textarea } from '../ui/Field';
import { Prose } from '../ui/Prose';
import { fromLines, toLines } from './value-text';

const LONGEST_OPTION = 60;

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
  offers: readonly Offer[];
  onClose: () => void;
}

export function ValueDialog({ dn, fingerprint, task, offers, onClose }: ValueDialogProps): ReactNode {
  const { id, name } = useServer();
  const { setting, index, removes } = task;
  const old = index === undefined ? undefined : setting?.values[index];
  const [typedName, setTypedName] = useState('');
  const isTyped = (name?: string): boolean => name?.toLowerCase() === typedName.trim().toLowerCase();
  const known = setting ?? offers.find((offer) => isTyped(offer.attribute) || isTyped(offer.directive));
  const attribute = known?.attribute ?? typedName.trim();
  const [text, setText] = useState(old && !old.isMasked ? toLines(attribute, old.text) : '');
  const others = setting?.isOrdered ? setting.values.filter((_, at) => at !== index) : [];
  const [position, setPosition] = useState(index ?? setting?.values.length);
  const [isPlanning, setPlanning] = useState(!!removes);
  const title = `${removes ? 'Remove' : old ? 'Edit' : 'Add'} ${setting?.directive ?? setting?.attribute ?? 'a setting'}`;
  if (isPlanning) {
    const value = removes ? undefined : fromLines(text);
    return (
      <ChangeDialog
        title={title}
        target={{ kind: 'server', id, name }}
        change={{ kind: 'value', dn, attribute, index, value, position, fingerprint }}
        onBack={removes ? undefined : () => setPlanning(false)}
        onClose={onClose}
      />
    );
  }
  const hint = old?.isMasked
    ? 'It holds a secret, so type the whole value anew.'
    : known?.usage && <code>{known.usage}</code>;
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
          <Field
            label="Setting"
            hint={
              <Prose
                text={known?.help ?? 'A directive from the list, or any attribute that begins with `olc`.'}
              />
            }
          >
            <SuggestedInput
              required
              suggestions={offers.map((offer) => offer.directive ?? offer.attribute)}
              value={typedName}
              onChange={({ target }) => setTypedName(target.value)}
            />
          </Field>
        )}
        <Field label="Value" hint={hint}>
          <Textarea
            required
            rows={attribute === 'olcAccess' ? 8 : 3}
            value={text}
            onChange={({ target }) => setText(target.value)}
          />
        </Field>
        {others.length > 0 && (
          <Field label="Position">
            <Select value={position} onChange={({ target }) => setPosition(Number(target.value))}>
              {others.map((other, at) => (
                <option key={at} value={at}>
                  {at + 1}, before: {other.text.slice(0, LONGEST_OPTION)}
                </option>
              ))}
              <option value={others.length}>{others.length + 1}, last</option>
            </Select>
          </Field>
        )}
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
