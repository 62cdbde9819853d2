'use client';
import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import { levelsOf } from '@/lib/explore/access/access-label';
import type { SubtreeAccess, TreeQuestion } from '@/lib/explore/access/subtree-access';
import type { Examples } from '@/lib/explore/overview';
import { ROOT_DN, type NormalDn } from '@/lib/ldap/dn/normal-dn';
import { workspacePath } from '@/components/paths';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { AccessBadge, accessClass } from '@/components/shared/simulation/AccessBadge';
import { Answered } from '@/components/shared/simulation/Answered';
import { Notes } from '@/components/shared/simulation/Notes';
import { Simulated } from '@/components/shared/simulation/Simulated';
import { useSimulated } from '@/components/shared/simulation/use-simulation';
import { buttonClass } from '@/components/ui/Button';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { Panel } from '@/components/ui/layout/Panel';
import { Link } from '@/components/ui/Link';
import { DirectoryTree } from '@/components/workspace/directory/DirectoryTree';
import { useDatasetDirectory } from '@/components/workspace/directory/use-dataset-directory';
import { AnswerView } from '@/components/workspace/questions/AnswerView';
import { QuestionForm } from '@/components/workspace/questions/SimulationPage';
import { AttributeField, LevelField, WhoField } from './Fields';
import { useAccessFields } from './use-access-fields';

type Counts = SubtreeAccess['below'];

function weakestFirst(counts: Counts): Counts {
  return counts.toSorted(([a], [b]) => levelsOf(a).length - levelsOf(b).length);
}

/** The shares of each access among the entries below. Even one entry stays visible. */
function Shares({ counts }: { counts: Counts }): ReactNode {
  const label = `Below: ${counts.map(([access, count]) => `${count.toLocaleString('en')} ${access}`).join(', ')}`;
  return (
    <span
      role="img"
      aria-label={label}
      title={label}
      className="flex h-1.5 w-16 gap-px overflow-hidden rounded-full opacity-70"
    >
      {counts.map(([access, count]) => (
        <span
          key={access}
          style={{ flexGrow: count }}
          className={clsx('min-w-1 bg-current!', accessClass(access))}
        />
      ))}
    </span>
  );
}

function RowAccess({ question, dn }: { question: TreeQuestion; dn: NormalDn }): ReactNode {
  const { data, isPlaceholderData } = useSimulated('subtreeAccess', { ...question, dn });
  if (!data?.own || isPlaceholderData) return null;
  return (
    <span className="ml-auto flex shrink-0 items-center gap-2">
      {data.below.length > 0 && <Shares counts={weakestFirst(data.below)} />}
      <span className="flex min-w-16 justify-end">
        <AccessBadge access={data.own} />
      </span>
    </span>
  );
}

export function TreeView({ examples }: { examples: Examples }): ReactNode {
  const { id } = useWorkspace();
  const [, update] = useUrlState();
  const fields = useAccessFields({ ...examples, entry: examples.base, attribute: 'entry' });
  const question = { as: fields.as.value, attribute: fields.attribute.value, connection: fields.connection };
  const level = fields.level.value;
  const source = useDatasetDirectory();
  const whole = useSimulated('subtreeAccess', { ...question, dn: ROOT_DN });
  // The tree is about whole attributes, so a value from Ask does not count here.
  const ofEntry = { ...fields.question, value: undefined };
  const answer = useSimulated('ask', ofEntry);
  const selected = useSimulated('normalDn', fields.entry.value).data;
  const sum = (counts: Counts): number => counts.reduce((total, [, count]) => total + count, 0);

  return (
    <>
      <QuestionForm>
        <WhoField fields={fields} />
        <LevelField fields={fields} />
        <AttributeField fields={fields} />
        <Link
          href={workspacePath(id, 'directory', { as: question.as, ...question.connection })}
          className={clsx(buttonClass(), 'mt-5')}
        >
          Browse as this identity
        </Link>
      </QuestionForm>
      <Answered query={whole}>
        {({ below, notes }) => (
          <>
            <Notes notes={notes} />
            <div className="grid items-start gap-4 lg:grid-cols-2">
              <Panel
                title="Tree"
                description={`Has ${level} on ${sum(below.filter(([access]) => levelsOf(access).includes(level))).toLocaleString('en')} of ${countOf(sum(below), 'entry', 'entries')}`}
                flush
              >
                <div className="flex flex-wrap gap-x-3 gap-y-1 border-b px-3 py-2 text-xs text-muted empty:hidden">
                  {weakestFirst(below).map(([access, count]) => (
                    <span key={access} className="flex items-center gap-1.5 tabular-nums">
                      <AccessBadge access={access} /> {count.toLocaleString('en')}
                    </span>
                  ))}
                </div>
                <div className="flex h-[calc(100dvh-19rem)] min-h-72 flex-col">
                  <DirectoryTree
                    source={source}
                    selected={selected}
                    onSelect={({ dn }) => update({ entry: dn, attribute: question.attribute })}
                    detail={({ normalDn }) => <RowAccess question={question} dn={normalDn} />}
                  />
                </div>
              </Panel>
              <Simulated query={answer}>
                {(shown) => <AnswerView question={ofEntry} answer={shown} />}
              </Simulated>
            </div>
          </>
        )}
      </Answered>
    </>
  );
}
