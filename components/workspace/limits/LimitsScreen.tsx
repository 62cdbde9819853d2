'use client';
import type { ReactNode } from 'react';
import type { Examples } from '@/lib/explore/overview';
import { parseFilter } from '@/lib/ldap/filter/filter';
import { workspacePath } from '@/components/paths';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { DnPicker } from '@/components/shared/pickers/DnPicker';
import { TextField } from '@/components/shared/pickers/TextField';
import { Answered } from '@/components/shared/simulation/Answered';
import { Simulated } from '@/components/shared/simulation/Simulated';
import { useSimulated } from '@/components/shared/simulation/use-simulation';
import { buttonClass } from '@/components/ui/Button';
import { Panel } from '@/components/ui/layout/Panel';
import { Link } from '@/components/ui/Link';
import { CheckCommand, VerdictBanner } from '@/components/workspace/questions/AnswerView';
import { QuestionForm, SimulationPage } from '@/components/workspace/questions/SimulationPage';
import { useConnection } from '@/components/workspace/questions/use-connection';
import { useUrlParameters } from '@/components/workspace/questions/use-url-parameters';
import { LimitScales } from './LimitScales';
import { LimitsTable } from './LimitsTable';

const ANY_ENTRY = '(objectClass=*)';

function Limits({ examples }: { examples: Examples }): ReactNode {
  const { id } = useWorkspace();
  const { text } = useUrlParameters();
  const connection = useConnection();
  const as = text('as', examples.as);
  const base = text('base', examples.base);
  const filter = text('filter');
  const search = { as: as.value, base: base.value, filter: filter.value || ANY_ENTRY };
  const table = useSimulated('limitsOverview', { base: search.base, filter: search.filter });
  const question = { kind: 'limits', as: search.as, base: search.base, connection } as const;
  const answer = useSimulated('ask', question);
  const trySearch = (
    <Link
      href={workspacePath(id, 'access', { operation: 'search', ...search, ...connection })}
      className={buttonClass('secondary', 'sm')}
    >
      Run this search
    </Link>
  );

  return (
    <>
      <QuestionForm>
        <DnPicker identity label="Who" {...as} className="min-w-64 flex-3" />
        <DnPicker label="Search base" {...base} className="min-w-48 flex-2" />
        <TextField
          label="Filter"
          placeholder={ANY_ENTRY}
          parse={parseFilter}
          {...filter}
          className="min-w-48 flex-2"
        />
      </QuestionForm>
      <Simulated query={table}>
        {(overview) => (
          <Answered query={answer}>
            {(shown) => (
              <>
                <VerdictBanner question={question} answer={shown} />
                {shown.size && shown.time && shown.sources && (
                  <Panel title="Limits of this identity" actions={trySearch} flush>
                    <LimitScales
                      size={shown.size}
                      time={shown.time}
                      sources={shown.sources}
                      unindexed={overview.unindexed}
                    />
                  </Panel>
                )}
                <Panel
                  title="First match"
                  description={`The limits lines of ${overview.database}. Grey values are inherited.`}
                  className="overflow-hidden"
                  flush
                >
                  <LimitsTable rows={overview.rows} trace={shown.trace ?? []} />
                </Panel>
                <CheckCommand command={shown.command} />
              </>
            )}
          </Answered>
        )}
      </Simulated>
    </>
  );
}

export function LimitsScreen(): ReactNode {
  return (
    <SimulationPage title="Limits" toolbar="How much one search returns, and which line says so">
      {(examples) => <Limits examples={examples} />}
    </SimulationPage>
  );
}
