import type { ReactNode } from 'react';
import { EXPECTATIONS_FILE } from '@/lib/analysis/expectations/file';
import { countOf } from '@/lib/base/plural';
import { Callout } from '@/components/ui/Callout';
import { useExpectations } from '@/components/workspace/questions/use-expectations';

const NAMES_SHOWN = 3;

/** Warns before a save. It shows nothing while all expectations hold. */
export function BrokenExpectations(): ReactNode {
  const { data, isPlaceholderData } = useExpectations();
  const broken = isPlaceholderData ? [] : (data?.results.filter(({ status }) => status !== 'passed') ?? []);
  const names = broken.slice(0, NAMES_SHOWN).map(({ name }) => `“${name}”`);
  const [problem] = isPlaceholderData ? [] : (data?.problems ?? []);
  if (problem)
    return (
      <Callout tone="warn">
        Not all expectations are checked, since line {problem.line} of {EXPECTATIONS_FILE} has a mistake.{' '}
        {problem.message}
      </Callout>
    );
  return (
    broken.length > 0 && (
      <Callout tone="warn">
        {/* Long names would push the impact out of view. */}
        <p className="line-clamp-2" title={names.join('\n')}>
          {countOf(broken.length, 'expectation is', 'expectations are')} not met: {names.join(', ')}
          {broken.length > NAMES_SHOWN && ' and more'}.
        </p>
      </Callout>
    )
  );
}
