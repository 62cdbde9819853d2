import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import { strongestLevel, UNDETERMINED } from '@/lib/explore/access/access-label';
import { BADGE_SHAPE, TONES } from '@/components/ui/Badge';
import { LEVEL_CLASSES } from '@/components/ui/level-classes';

/** `access` is a level, privileges such as `=wx` or `+r`, or `undetermined`. */
export function accessClass(access: string): string {
  return access === UNDETERMINED ? clsx(TONES.neutral, 'italic') : LEVEL_CLASSES[strongestLevel(access)];
}

export function AccessBadge({ access }: { access: string }): ReactNode {
  return <span className={clsx(BADGE_SHAPE, 'font-mono', accessClass(access))}>{access}</span>;
}
