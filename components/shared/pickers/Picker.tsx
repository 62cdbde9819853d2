'use client';
import { clsx } from 'clsx';
import { useCombobox } from 'downshift';
import { useState, type ReactNode } from 'react';
import type { Suggestion } from '@/lib/explore/suggestions';
import type { ParseProblem } from '@/lib/ldap/parsed';
import { useReportedState } from '@/components/shared/simulation/unsettled-fields';
import { Input } from '@/components/ui/forms/Field';
import { POPOVER_CLASS } from '@/components/ui/Menu';
import { MarkedProblem } from './MarkedProblem';

export interface PickerProps {
  label: string;
  value: string;
  /** Called on Enter, on leaving the field and on picking a suggestion. */
  onChange: (value: string) => void;
  placeholder?: string;
  className?: string;
}

interface SuggestingProps extends PickerProps {
  text: string;
  onText: (text: string) => void;
  suggestions: readonly Suggestion[];
  problem: ParseProblem | undefined;
}

/** A text field with suggestions. Any text may be entered, and what is wrong with it is marked below. */
export function Picker({
  label,
  value,
  onChange,
  placeholder,
  className,
  text,
  onText,
  suggestions,
  problem,
}: SuggestingProps): ReactNode {
  const [isTyping, setTyping] = useState(false);
  useReportedState(isTyping && text !== value ? 'typing' : 'settled');
  const commit = (chosen: string): void => {
    setTyping(false);
    onText(chosen);
    if (chosen !== value) onChange(chosen);
  };
  const { isOpen, highlightedIndex, closeMenu, getLabelProps, getInputProps, getMenuProps, getItemProps } =
    useCombobox({
      items: [...suggestions],
      inputValue: text,
      selectedItem: null,
      itemToString: (item) => item?.value ?? '',
      onSelectedItemChange: ({ selectedItem }) => selectedItem && commit(selectedItem.value),
    });
  const isListing = isOpen && suggestions.length > 0;
  const shownProblem = isListing ? undefined : problem;

  return (
    <div className={clsx('flex min-w-0 flex-col gap-1', className)}>
      <label {...getLabelProps()} className="text-xs font-medium text-muted">
        {label}
      </label>
      <div className="relative">
        <Input
          mono
          className="w-full text-ellipsis"
          {...getInputProps({
            placeholder,
            'aria-invalid': shownProblem !== undefined,
            onChange: ({ currentTarget }) => {
              onText(currentTarget.value);
              setTyping(true);
            },
            onBlur: () => commit(text),
            onKeyDown: ({ key }) => {
              if (key !== 'Enter' || highlightedIndex >= 0) return;
              commit(text);
              closeMenu();
            },
          })}
        />
        <ul
          {...getMenuProps({ onMouseDown: (event) => event.preventDefault() })}
          className={clsx(POPOVER_CLASS, 'absolute top-9 left-0 w-full min-w-72', !isListing && 'hidden')}
        >
          {isListing &&
            suggestions.map((item, index) => (
              <li
                key={item.value}
                {...getItemProps({ item, index })}
                className={clsx(
                  'flex h-7 cursor-pointer items-center gap-3 rounded px-2',
                  index === highlightedIndex && 'bg-hover',
                )}
              >
                <span className="truncate font-mono text-xs">{item.label ?? item.value}</span>
                <span className="ml-auto max-w-32 shrink-0 truncate text-xs text-muted">{item.hint}</span>
              </li>
            ))}
        </ul>
      </div>
      {shownProblem && <MarkedProblem text={text} problem={shownProblem} />}
    </div>
  );
}
