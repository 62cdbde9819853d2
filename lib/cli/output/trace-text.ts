import type { TraceStep } from '@/lib/simulator/trace';
import { colors, printable } from './terminal';

export function formatSteps(steps: readonly TraceStep[], indent: string): string {
  return steps
    .map(({ file, line, text, reason, outcome, steps: inner = [] }) => {
      const lines = printable(`${indent}${file}:${line}  ${text}\n${indent}  ${reason}`);
      return `${outcome === 'skipped' ? colors.dim(lines) : lines}\n${formatSteps(inner, `${indent}    `)}`;
    })
    .join('');
}
