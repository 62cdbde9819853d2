'use client';
import { use, type ReactNode } from 'react';
import type { Question } from '@/lib/simulator/questions';
import { workspacePath } from '@/components/paths';
import { WorkspaceContext } from '@/components/shared/draft/use-workspace';
import { buttonClass } from '@/components/ui/Button';
import { Link } from '@/components/ui/Link';
import { accessQuery, isForAsk } from './access-query';

/** Asks the question of the draft. Outside a workspace there is no link. */
export function AskLink({
  question,
  label = 'Open in Ask',
}: {
  question: Question;
  label?: string;
}): ReactNode {
  const workspace = use(WorkspaceContext);
  if (!workspace || !isForAsk(question)) return null;
  return (
    <Link
      href={workspacePath(workspace.id, 'access', accessQuery(question))}
      className={buttonClass('secondary', 'sm')}
    >
      {label}
    </Link>
  );
}
