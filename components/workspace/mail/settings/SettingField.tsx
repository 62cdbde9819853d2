import { clsx } from 'clsx';
import { useId, useState, type ReactNode } from 'react';
import type { SettingProblem } from '@/lib/amavis/settings/check-settings';
import { Input, Select } from '@/components/ui/forms/Field';
import { Prose } from '@/components/ui/text/Prose';

interface SettingFieldProps {
  label: string;
  help: string;
  /** Empty where it is not set. */
  value: string;
  onChange: (value: string) => void;
  /** What applies while it is not set. */
  fallback?: string;
  /** Each value with its name. Without them, any text is taken. */
  choices?: Readonly<Record<string, string>>;
  isSecret?: boolean;
  problem?: SettingProblem;
  isWide?: boolean;
}

export function SettingField(props: SettingFieldProps): ReactNode {
  const { label, help, value, onChange, fallback, choices, isSecret, problem, isWide } = props;
  const id = useId();
  // Writing the file normalises a value, which must not happen while it is being typed.
  const [typed, setTyped] = useState<string>();
  const control = { id, 'aria-describedby': `${id}-help`, 'aria-invalid': problem?.severity === 'error' };
  const color = !problem ? 'text-faint' : problem.severity === 'error' ? 'text-danger' : 'text-warn';
  return (
    <div className={clsx('flex min-w-0 flex-col gap-1', isWide && 'col-span-full')}>
      <label htmlFor={id} className="text-xs font-medium text-muted">
        {label}
      </label>
      {choices ? (
        <Select {...control} value={value} onChange={({ target }) => onChange(target.value)}>
          <option value="">{fallback ? `Default: ${choices[fallback]}` : 'Default'}</option>
          {Object.entries({ ...(value && { [value]: value }), ...choices }).map(([choice, name]) => (
            <option key={choice} value={choice}>
              {name}
            </option>
          ))}
        </Select>
      ) : (
        <Input
          mono
          {...control}
          type={isSecret ? 'password' : 'text'}
          autoComplete={isSecret ? 'new-password' : 'off'}
          placeholder={fallback}
          value={typed ?? value}
          onBlur={() => setTyped(undefined)}
          onChange={({ target }) => {
            setTyped(target.value);
            onChange(target.value);
          }}
        />
      )}
      <p id={`${id}-help`} className={clsx('text-xs', color)}>
        <Prose text={problem?.message ?? help} />
      </p>
    </div>
  );
}
