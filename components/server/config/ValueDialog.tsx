import { useQueryClient } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { isAttribute } from '@/lib/config/catalog/names';
import { hashPassword } from '@/lib/language/passwords/password-hash';
import { isClearText } from '@/lib/ldap/edit/passwords';
import type { TreeNode } from '@/lib/plan/types';
import type { AddableSetting } from '@/lib/services/deployments/server-config/addable-settings';
import type { ExplainedConfig } from '@/lib/services/deployments/server-config/server-config';
import { configQuery } from '@/components/api/server/config';
import { useDiscardQuestion } from '@/components/shared/connection/use-discard-question';
import { useServer } from '@/components/shared/connection/use-server';
import { DeployChangeDialog } from '@/components/shared/deploy/DeployChangeDialog';
import { Button } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { Dialog } from '@/components/ui/Dialog';
import { Field, Select, Textarea } from '@/components/ui/forms/Field';
import { SuggestedInput } from '@/components/ui/forms/SuggestedInput';
import { Prose } from '@/components/ui/text/Prose';
import { findSameNode, rebaseTask, type ValueTask } from './rebase-edit';
import { fromLines, toLines } from './value-text';

const LONGEST_OPTION = 60;

/** An edit in progress, with cn=config as its author saw it. */
export interface PendingEdit {
  readonly task: ValueTask;
  readonly node: TreeNode;
  readonly config: ExplainedConfig;
  /** Set if somebody else has since changed or removed the entry or the value. */
  readonly lost?: 'entry' | 'value';
}

function rebaseEdit(edit: PendingEdit, task: ValueTask, config: ExplainedConfig): PendingEdit {
  const node = findSameNode(edit.config.tree, config.tree, edit.node.dn);
  if (!node) return { ...edit, lost: 'entry' };
  const rebased = rebaseTask(task, node);
  if (rebased) return { task: rebased, node, config };
  // The value may still exist, and only the value that it was to go before be gone.
  const unplaced =
    rebaseTask({ ...task, position: undefined }, node) ?? rebaseTask({ setting: task.setting }, node);
  return { task: { ...unplaced, removes: task.removes }, node, config, lost: 'value' };
}

function describeConflict({ task, lost }: PendingEdit): string {
  const opening = 'Somebody else has meanwhile';
  if (lost === 'entry') return `${opening} removed or replaced this entry. Nothing was written.`;
  if (task.removes) return `${opening} changed or removed this value. Nothing was written.`;
  if (task.index === undefined)
    return `${opening} changed the values of this setting. Your text would now be added to them.`;
  return `${opening} changed the values around this one. Choose its position again.`;
}

interface ValueDialogProps {
  edit: PendingEdit;
  onEdit: (edit: PendingEdit) => void;
  onClose: () => void;
}

export function ValueDialog({ edit, onEdit, onClose }: ValueDialogProps): ReactNode {
  const server = useServer();
  const client = useQueryClient();
  const { task, node, config, lost } = edit;
  const { removes, position } = task;
  const { dn } = node;
  const [typedName, setTypedName] = useState('');
  const choices = [...(config.offers[dn] ?? []), ...node.settings.filter(({ isEditable }) => isEditable)];
  const isTyped = ({ attribute, directive }: AddableSetting): boolean =>
    [attribute, directive].some((name) => name?.toLowerCase() === typedName.trim().toLowerCase());
  // A setting that the entry has already gets one more value, or else a new one.
  const setting = task.setting ?? node.settings.find(isTyped);
  const index = task.setting || !setting || setting.isMultiple ? task.index : 0;
  const old = index === undefined ? undefined : setting?.values[index];
  const known = setting ?? choices.find(isTyped);
  const attribute = known?.attribute ?? typedName.trim();
  const [firstText] = useState(old && !old.isMasked ? toLines(attribute, old.text) : '');
  const [text, setText] = useState(firstText);
  const [isStarted, setStarted] = useState(false);
  const { leave, question } = useDiscardQuestion(text !== firstText && !isStarted, onClose);
  const isPassword = isAttribute(attribute, 'olcRootPW');
  const others = setting?.isOrdered ? setting.values.filter((_, at) => at !== index) : [];
  const [isPlanning, setPlanning] = useState(!!removes);
  const verb = removes ? 'Remove' : task.index === undefined ? 'Add' : 'Edit';
  const title = `${verb} ${task.setting?.directive ?? task.setting?.attribute ?? 'a setting'}`;
  const reloadAndRebase = async (): Promise<boolean> => {
    const now = await client.fetchQuery({ ...configQuery(server), staleTime: 0 });
    if (now.fingerprint === config.fingerprint) return false;
    const rebased = rebaseEdit(edit, { ...task, setting, index }, now);
    onEdit(rebased);
    if (rebased.lost) setPlanning(false);
    return true;
  };
  const notice = lost && <Callout tone="warn">{describeConflict(edit)}</Callout>;
  if (lost && removes)
    return (
      <Dialog title={title} description={dn} onClose={onClose}>
        {notice}
      </Dialog>
    );
  if (isPlanning) {
    const value = removes ? undefined : fromLines(text);
    return (
      <>
        <DeployChangeDialog
          title={title}
          target={{ kind: 'server', id: server.id, name: server.name }}
          change={{ kind: 'value', dn, attribute, index, value, position, fingerprint: config.fingerprint }}
          onPlanAgain={reloadAndRebase}
          onBack={removes ? undefined : () => setPlanning(false)}
          onStarted={() => setStarted(true)}
          onClose={leave}
        />
        {question}
      </>
    );
  }
  const choosePosition = (chosen?: number): void => onEdit({ ...edit, task: { ...task, position: chosen } });
  const usage = old?.isMasked
    ? 'It holds a secret, so type the whole value anew.'
    : known?.usage && <code>{known.usage}</code>;
  const hint = isPassword ? 'A password is stored as an {SSHA} hash. A hash is stored as it is.' : usage;
  return (
    <Dialog title={title} description={<Prose text={task.setting?.help ?? dn} />} onClose={leave}>
      <form
        className="flex flex-col gap-3"
        onSubmit={(event) => {
          event.preventDefault();
          // slapd would store it as it gets it.
          if (isPassword && isClearText(fromLines(text))) setText(hashPassword(fromLines(text), 'SSHA'));
          setPlanning(true);
        }}
      >
        {notice}
        {!task.setting && (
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
              suggestions={choices.map((each) => each.directive ?? each.attribute).sort()}
              value={typedName}
              onChange={({ target }) => {
                setTypedName(target.value);
                choosePosition();
              }}
            />
          </Field>
        )}
        {!task.setting && old && (
          <Callout>
            This replaces the value that it has now: <code>{old.text}</code>
          </Callout>
        )}
        <Field label="Value" hint={hint}>
          <Textarea
            required
            rows={isAttribute(attribute, 'olcAccess') ? 8 : 3}
            value={text}
            onChange={({ target }) => setText(target.value)}
          />
        </Field>
        {others.length > 0 && (
          <Field label="Position">
            <Select
              value={position ?? index ?? others.length}
              onChange={({ target }) => choosePosition(Number(target.value))}
            >
              {others.map((other, at) => (
                <option key={at} value={at}>
                  {at + 1}, before: {other.text.slice(0, LONGEST_OPTION)}
                  {other.text.length > LONGEST_OPTION && '…'}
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
          <Button onClick={leave}>Cancel</Button>
          <Button type="submit" variant="primary" disabled={lost === 'entry'}>
            Show the plan
          </Button>
        </div>
      </form>
      {question}
    </Dialog>
  );
}
