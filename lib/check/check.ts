import type { Diagnostic } from '@/lib/config/diagnostic';
import type { Config } from '@/lib/config/model/types';
import type { Lint } from './lint';

const LINTS: readonly Lint[] = [];

/** All that is wrong with a configuration, by file and position. */
export function checkConfig(config: Config): Diagnostic[] {
  const fileOrder = new Map(config.files.map(({ path }, index) => [path, index]));
  const rank = ({ span }: Diagnostic): number => fileOrder.get(span.file) ?? 0;
  return [...config.diagnostics, ...LINTS.flatMap((lint) => lint(config))].sort(
    (a, b) => rank(a) - rank(b) || a.span.start - b.span.start,
  );
}
