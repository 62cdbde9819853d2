import { clsx } from 'clsx';
import type { ComponentProps, ReactNode } from 'react';

const CONTROL =
  'min-w-0 rounded-md border border-line-strong bg-surface text-ink placeholder:text-faint disabled:opacity-50 aria-invalid:border-danger';

interface FieldProps {
  label: string;
  hint?: ReactNode;
  error?: string;
  className?: string;
  children: ReactNode;
}

/** Labels the one control inside it. */
export function Field({ label, hint, error, className, children }: FieldProps): ReactNode {
  return (
    <div className={clsx('flex min-w-0 flex-col gap-1', className)}>
      <label className="flex flex-col gap-1">
        <span className="text-xs font-medium text-muted">{label}</span>
        {children}
      </label>
      {hint && !error && <p className="text-xs text-faint">{hint}</p>}
      {error && (
        <p role="alert" className="text-xs text-danger">
          {error}
        </p>
      )}
    </div>
  );
}

export function Input({ mono, className, ...rest }: ComponentProps<'input'> & { mono?: boolean }): ReactNode {
  return (
    <input
      spellCheck={!mono}
      className={clsx(CONTROL, 'h-8 px-2.5', mono && 'font-mono text-xs', className)}
      {...rest}
    />
  );
}

export function Textarea({ className, ...rest }: ComponentProps<'textarea'>): ReactNode {
  return (
    <textarea spellCheck={false} className={clsx(CONTROL, 'p-2.5 font-mono text-xs', className)} {...rest} />
  );
}

export function Select({ className, ...rest }: ComponentProps<'select'>): ReactNode {
  return <select className={clsx(CONTROL, 'select-arrow h-8 truncate pr-7 pl-2.5', className)} {...rest} />;
}

export function Checkbox({ label, ...rest }: ComponentProps<'input'> & { label: ReactNode }): ReactNode {
  return (
    <label className="inline-flex items-center gap-2">
      <input type="checkbox" className="size-3.5 accent-accent" {...rest} />
      {label}
    </label>
  );
}
