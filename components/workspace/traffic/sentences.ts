import { countOf, plural } from '@/lib/base/plural';
import type { Traffic } from '@/lib/traffic/digest-schema';
import { formatCount, UNKNOWN } from '@/components/ui/text/figures';

const THREE_DIGITS = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });

/** In UTC, which also keeps a time without a zone as the log has it. */
export function formatLogTime(time: number, withSeconds = false): string {
  return new Date(time).toLocaleString(undefined, {
    month: 'short',
    day: 'numeric',
    hour: '2-digit',
    minute: '2-digit',
    second: withSeconds ? '2-digit' : undefined,
    hourCycle: 'h23',
    timeZone: 'UTC',
  });
}

export function formatSeconds(seconds: number | undefined): string {
  if (seconds === undefined) return UNKNOWN;
  if (seconds >= 1) return `${THREE_DIGITS.format(seconds)} s`;
  return seconds < 0.01 ? `${(seconds * 1000).toFixed(1)} ms` : `${Math.round(seconds * 1000)} ms`;
}

export function describeLines({ lines: { used, skipped, incomplete } }: Traffic): string {
  return `${countOf(used, 'line')} ${plural(used, 'was', 'were')} used, ${formatCount(skipped)} skipped and ${formatCount(incomplete)} incomplete.`;
}
