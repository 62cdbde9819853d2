import { clsx } from 'clsx';
import { LoaderCircle, type LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';

const VARIANTS = {
  primary: 'bg-accent text-on-accent outline-offset-2 hover:opacity-90',
  secondary: 'border border-line-strong bg-raised text-ink hover:bg-hover',
  ghost: 'text-muted hover:bg-hover hover:text-ink',
  danger: 'bg-danger text-surface outline-offset-2 hover:opacity-90',
};
const SIZES = { sm: 'h-6 gap-1 px-2 text-xs', md: 'h-8 gap-1.5 px-3' };
const BASE =
  'inline-flex shrink-0 items-center justify-center rounded-md disabled:opacity-50 aria-disabled:opacity-50';

export type ButtonVariant = keyof typeof VARIANTS;

/** Also for links that look like buttons. */
export function buttonClass(variant: ButtonVariant = 'secondary', size: keyof typeof SIZES = 'md'): string {
  return clsx(BASE, 'font-medium whitespace-nowrap', VARIANTS[variant], SIZES[size]);
}

interface ButtonProps extends ComponentProps<'button'> {
  variant?: ButtonVariant;
  size?: keyof typeof SIZES;
  icon?: LucideIcon;
  busy?: boolean;
}

export function Button({ variant, size, icon, busy, className, children, ...rest }: ButtonProps): ReactNode {
  const Icon = busy ? LoaderCircle : icon;
  return (
    <button
      type="button"
      className={clsx(buttonClass(variant, size), className)}
      {...rest}
      // Not `disabled`, which would drop the keyboard's focus.
      aria-disabled={busy || undefined}
      onClick={busy ? (event) => event.preventDefault() : rest.onClick}
    >
      {Icon && <Icon aria-hidden className={clsx('size-3.5', busy && 'animate-spin')} />}
      {children}
    </button>
  );
}

interface IconButtonProps extends ComponentProps<'button'> {
  icon: LucideIcon;
  label: string;
}

export function IconButton({ icon: Icon, label, className, ...rest }: IconButtonProps): ReactNode {
  return (
    <button
      type="button"
      aria-label={label}
      title={label}
      className={clsx(BASE, VARIANTS.ghost, 'size-7 aria-pressed:bg-hover aria-pressed:text-ink', className)}
      {...rest}
    >
      <Icon aria-hidden className="size-4" />
    </button>
  );
}
