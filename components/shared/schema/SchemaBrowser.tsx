'use client';

import { useId, useState, type KeyboardEvent, type ReactNode } from 'react';
import { isNamed, searchOutline, type OutlineElement } from '@/lib/ldap/schema/outline';
import { Callout } from '@/components/ui/Callout';
import { Input } from '@/components/ui/forms/Field';
import { Segmented } from '@/components/ui/forms/Segmented';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { VirtualList } from '@/components/ui/layout/VirtualList';
import { ElementView } from './ElementView';
import { KIND_NAMES, KINDS, type OpenElement } from './kinds';

const ROW_HEIGHT = 26;
const KEY_STEPS: Readonly<Record<string, number>> = { ArrowUp: -1, ArrowDown: 1, PageUp: -20, PageDown: 20 };
const EXAMPLES = ['inetOrgPerson', 'cn'];

export function SchemaBrowser({ elements }: { elements: readonly OutlineElement[] }): ReactNode {
  const id = useId();
  const [url, update] = useUrlState();
  const [text, setText] = useState('');
  const kind = (KINDS.find(({ value }) => value === url.get('kind')) ?? KINDS[0]).value;
  const name = url.get('name');
  const ofKind = elements.filter((element) => element.kind === kind);
  const selected =
    name === null
      ? (ofKind.find((element) => EXAMPLES.includes(element.name)) ?? ofKind[0])
      : ofKind.find((element) => isNamed(element, name));
  const isSearching = text.trim() !== '';
  const rows = isSearching ? searchOutline(elements, text) : ofKind;
  const current = selected ? rows.indexOf(selected) : -1;

  const open: OpenElement = (kind, name) => update({ kind, name }, 'push');
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = KEY_STEPS[event.key];
    if (step === undefined && event.key !== 'Enter') return;
    event.preventDefault();
    const row = rows[step === undefined ? 0 : Math.max(0, Math.min(rows.length - 1, current + step))];
    if (row) update({ kind: row.kind, name: row.name });
  };

  return (
    <div className="flex min-h-0 flex-1">
      <div className="flex w-84 shrink-0 flex-col border-r">
        <div className="flex flex-col gap-2 border-b p-2">
          <Input
            type="search"
            aria-label="Search the schema"
            placeholder="Name, OID or description"
            value={text}
            onChange={({ target }) => setText(target.value)}
            onKeyDown={onKeyDown}
          />
          {!isSearching && (
            <Segmented
              label="Kind"
              options={KINDS}
              value={kind}
              onChange={(value) => update({ kind: value, name: undefined }, 'push')}
            />
          )}
        </div>
        {rows.length === 0 ? (
          <p role="status" className="p-3 text-muted">
            Nothing in the schema matches.
          </p>
        ) : (
          <VirtualList
            role="listbox"
            aria-label="Schema elements"
            aria-activedescendant={current < 0 ? undefined : `${id}-${current}`}
            items={rows}
            rowHeight={ROW_HEIGHT}
            reveal={Math.max(0, current)}
            onKeyDown={(event) => event.key !== 'Enter' && onKeyDown(event)}
            className="flex-1 p-1"
          >
            {(row, index) => (
              <div
                id={`${id}-${index}`}
                role="option"
                aria-selected={index === current}
                onClick={() => open(row.kind, row.name)}
                className="flex h-full cursor-pointer items-center gap-2 rounded px-2 text-xs hover:bg-hover aria-selected:bg-accent-soft"
              >
                <span className="flex-1 truncate font-mono">{row.name}</span>
                <span className="text-muted">
                  {isSearching ? KIND_NAMES[row.kind] : row.kind === 'class' && row.traits[0]}
                </span>
              </div>
            )}
          </VirtualList>
        )}
      </div>
      {selected ? (
        <ElementView element={selected} onOpen={open} />
      ) : (
        <Callout className="m-auto">
          The schema has no {KIND_NAMES[kind]} {name}.
        </Callout>
      )}
    </div>
  );
}
