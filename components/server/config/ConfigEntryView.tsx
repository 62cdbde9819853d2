import { Pencil, Plus, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import type { TreeNode, TreeSetting } from '@/lib/plan/types';
import { useServer } from '@/components/shared/connection/use-server';
import { Button, IconButton } from '@/components/ui/Button';
import { Disclosure } from '@/components/ui/layout/Disclosure';
import { Prose } from '@/components/ui/text/Prose';
import type { ValueTask } from './rebase-edit';
import { toLines } from './value-text';

const VALUES_AT_FIRST = 30;

interface SettingRowProps {
  setting: TreeSetting;
  /** Missing where nothing may be changed. */
  onTask?: (task: ValueTask) => void;
}

function SettingRow({ setting, onTask }: SettingRowProps): ReactNode {
  const { attribute, directive, help, values, isOrdered, isMultiple, isEditable } = setting;
  const [count, setCount] = useState(VALUES_AT_FIRST);
  const start = isEditable ? onTask : undefined;
  const nameOf = (index: number): string => `${directive ?? attribute}${isMultiple ? ` ${index + 1}` : ''}`;
  return (
    <li className="grid max-w-6xl gap-x-4 px-4 py-2 lg:grid-cols-[minmax(11rem,30%)_1fr]">
      <div className="min-w-0 pt-1 text-xs wrap-anywhere text-muted">
        <code className="mr-2 font-semibold text-ink">{directive ?? attribute}</code>
        {directive && <code className="inline-block text-faint">{attribute}</code>}
        {help && (
          <p className="mt-0.5">
            <Prose text={help} />
          </p>
        )}
      </div>
      <div className="min-w-0">
        <ol>
          {values.slice(0, count).map(({ text }, index) => (
            <li key={index} className="flex items-start gap-1 rounded-md pl-2 hover:bg-canvas">
              {isOrdered && (
                <span className="w-6 shrink-0 py-1 text-xs leading-5 text-faint tabular-nums">
                  {index + 1}
                </span>
              )}
              <code className="min-w-0 flex-1 py-1 text-xs leading-5 wrap-anywhere whitespace-pre-wrap">
                {toLines(attribute, text)}
              </code>
              {start && (
                <>
                  <IconButton
                    icon={Pencil}
                    label={`Edit ${nameOf(index)}`}
                    onClick={() => start({ setting, index })}
                  />
                  <IconButton
                    icon={Trash2}
                    label={`Remove ${nameOf(index)}`}
                    onClick={() => start({ setting, index, removes: true })}
                  />
                </>
              )}
            </li>
          ))}
        </ol>
        {values.length > count && (
          <Button size="sm" variant="ghost" onClick={() => setCount(values.length)}>
            Show all {values.length}
          </Button>
        )}
        {start && isMultiple && (
          <Button
            size="sm"
            variant="ghost"
            icon={Plus}
            aria-label={`Add a value to ${directive ?? attribute}`}
            onClick={() => start({ setting })}
          >
            Add a value
          </Button>
        )}
      </div>
    </li>
  );
}

interface ConfigEntryViewProps {
  node: TreeNode;
  onTask: (task: ValueTask) => void;
}

/** One entry of cn=config, with each setting explained. */
export function ConfigEntryView({ node, onTask: start }: ConfigEntryViewProps): ReactNode {
  const onTask = useServer().canWrite ? start : undefined;
  const list = (settings: readonly TreeSetting[]): ReactNode =>
    settings.length > 0 && (
      <ul className="divide-y border-y">
        {settings.map((setting) => (
          <SettingRow key={setting.attribute} setting={setting} onTask={onTask} />
        ))}
      </ul>
    );
  const defaults = node.settings.filter(({ isDefault }) => isDefault);
  return (
    <section aria-label="Settings" tabIndex={0} className="min-w-0 flex-1 overflow-auto">
      <div className="flex items-start gap-3 px-4 py-3">
        <div className="min-w-0 flex-1 wrap-anywhere">
          <h2 className="text-base font-semibold">{node.title}</h2>
          <code className="text-xs text-muted">{node.dn}</code>
          {node.help && (
            <p className="mt-1 text-muted">
              <Prose text={node.help} />
            </p>
          )}
        </div>
        {onTask && (
          <Button icon={Plus} onClick={() => onTask({})}>
            Add a setting
          </Button>
        )}
      </div>
      {list(node.settings.filter(({ isDefault }) => !isDefault))}
      {node.settings.length === 0 && <p className="px-4 text-muted">This entry has no settings.</p>}
      {defaults.length > 0 && (
        <Disclosure
          summary={`${countOf(defaults.length, 'setting')} with the default value`}
          className="w-full px-4 py-2 text-muted hover:bg-hover"
        >
          {list(defaults)}
        </Disclosure>
      )}
    </section>
  );
}
