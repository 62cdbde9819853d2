import { LoaderCircle } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from './Button';

interface LoadingProps {
  label?: string;
  /** From 0 to 1, where it is known. */
  progress?: number;
  onCancel?: () => void;
}

export function Loading({ label = 'Loading…', progress, onCancel }: LoadingProps): ReactNode {
  return (
    <div role="status" className="m-auto flex items-center justify-center gap-2 p-4 text-muted">
      <LoaderCircle aria-hidden className="size-4 shrink-0 animate-spin" />
      {label}
      {progress !== undefined && (
        <progress
          aria-label={label}
          value={progress}
          className="h-1.5 w-40 appearance-none overflow-hidden rounded-full bg-line [&::-moz-progress-bar]:bg-accent [&::-webkit-progress-bar]:bg-line [&::-webkit-progress-value]:bg-accent"
        />
      )}
      {onCancel && (
        <Button size="sm" onClick={onCancel}>
          Cancel
        </Button>
      )}
    </div>
  );
}
