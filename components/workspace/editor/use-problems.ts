import { useMemo } from 'react';
import { withExpectationProblems } from '@/lib/language/expectation-problems';
import type { Problems } from '@/lib/language/problems';
import { useLanguage, useDebouncedDraft } from '@/components/workspace/language/use-language';
import { useExpectations } from '@/components/workspace/questions/use-expectations';

/** What the checker finds in the draft, and the expectations that it breaks. Those never delay the checker. */
export function useProblems(): { problems?: Problems; error: Error | null; isCurrent: boolean } {
  const { files } = useDebouncedDraft();
  const { data: checked, error, isCurrent } = useLanguage(['problems'], (language) => language.problems());
  const { data: report, error: reportError } = useExpectations();
  const problems = useMemo(
    () => (checked && report ? withExpectationProblems(checked, files, report) : checked),
    [checked, files, report],
  );
  return { problems, error: error ?? reportError, isCurrent };
}
