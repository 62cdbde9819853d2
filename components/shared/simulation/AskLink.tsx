'use client';
import { use, type ReactNode } from 'react';
import type { Question } from '@/lib/simulator/questions';
import { workspacePath, type UrlQuery, type WorkspaceScreen } from '@/components/paths';
import { WorkspaceContext } from '@/components/shared/draft/use-workspace';
import { buttonClass } from '@/components/ui/Button';
import { Link } from '@/components/ui/Link';
import { accessQuery } from './access-query';

function placeOf(question: Question): [label: string, WorkspaceScreen, UrlQuery] {
  const { connection } = question;
  switch (question.kind) {
    case 'identity': {
      const { mechanism, user, realm } = question;
      return ['Identity', 'identity', { mechanism, user, realm, ...connection }];
    }
    case 'proxy': {
      const { as = '', to } = question;
      const whom = to.startsWith('u:') ? { toUser: to.slice(2) } : { to: to.replace(/^dn:/, '') };
      return ['Identity', 'identity', { view: 'proxy', as, ...whom, ...connection }];
    }
    case 'limits':
      return ['Limits', 'limits', { as: question.as ?? '', base: question.base, ...connection }];
    default:
      return ['Ask', 'access', accessQuery(question)];
  }
}

/** Opens the screen that asks the question of the draft. Outside a workspace there is no link. */
export function AskLink({ question, label }: { question: Question; label?: string }): ReactNode {
  const workspace = use(WorkspaceContext);
  const [name, screen, query] = placeOf(question);
  return (
    workspace && (
      <Link href={workspacePath(workspace.id, screen, query)} className={buttonClass('secondary', 'sm')}>
        {label ?? `Open in ${name}`}
      </Link>
    )
  );
}
