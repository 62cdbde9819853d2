'use client';
import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import type { Examples } from '@/lib/explore/overview';
import { DnPicker } from '@/components/shared/pickers/DnPicker';
import { TextField } from '@/components/shared/pickers/TextField';
import { Answered } from '@/components/shared/simulation/Answered';
import { Simulated } from '@/components/shared/simulation/Simulated';
import { useSimulated } from '@/components/shared/simulation/use-simulation';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { Panel } from '@/components/ui/layout/Panel';
import { AnswerView } from '@/components/workspace/questions/AnswerView';
import { QuestionForm } from '@/components/workspace/questions/SimulationPage';
import { useConnection } from '@/components/workspace/questions/use-connection';
import { useUrlParameters } from '@/components/workspace/questions/use-url-parameters';
import { ProxyGraph } from './ProxyGraph';

function ProxyQuestion({ example }: { example: { as: string; to: string } }): ReactNode {
  const [, update] = useUrlState();
  const { text } = useUrlParameters();
  const connection = useConnection();
  const as = text('as', example.as);
  const to = text('to', example.to);
  const login = text('toUser');
  const question = {
    kind: 'proxy',
    as: as.value,
    to: login.value ? `u:${login.value}` : to.value && `dn:${to.value}`,
    connection,
  } as const;
  const answer = useSimulated('ask', question);
  return (
    <>
      <QuestionForm>
        <DnPicker identity label="Who" {...as} className="min-w-64 flex-1" />
        <DnPicker
          identity
          label="Acts as"
          placeholder={login.value ? 'the login name' : 'anonymous'}
          value={login.value ? '' : to.value}
          onChange={(dn) => update({ to: dn, toUser: undefined }, 'push')}
          className="min-w-64 flex-1"
        />
        <TextField label="Or as the login name" {...login} className="w-44" />
      </QuestionForm>
      <Answered query={answer}>{(shown) => <AnswerView question={question} answer={shown} />}</Answered>
    </>
  );
}

export function ProxyView({ examples }: { examples: Examples }): ReactNode {
  const [, update] = useUrlState();
  const graph = useSimulated('proxyGraph', { connection: useConnection() });
  return (
    <>
      <Simulated query={graph}>
        {({ policy, edges, omitted, unknown }) => (
          <Panel
            title="Who may act as whom"
            description={`Under authz-policy ${policy}. An arrow opens one of its pairs below.`}
            flush
          >
            {edges.length > 0 && (
              <ProxyGraph edges={edges} onOpen={(pair) => update({ ...pair, toUser: undefined }, 'push')} />
            )}
            {edges.every(({ through }) => through === 'rootdn') && (
              <p
                className={clsx(
                  'px-3 py-2',
                  edges.length > 0 && 'border-t',
                  unknown ? 'text-warn' : 'text-muted',
                )}
              >
                {unknown ?? 'No entry of the dataset has authzTo or authzFrom.'}
              </p>
            )}
            {omitted > 0 && (
              <p className="border-t px-3 py-2 text-warn">
                {countOf(omitted, 'more value')} of authzTo and authzFrom are not drawn. Ask about a pair
                below.
              </p>
            )}
          </Panel>
        )}
      </Simulated>
      {!graph.isPending && (
        <ProxyQuestion example={graph.data?.edges[0]?.example ?? { as: examples.as, to: examples.entry }} />
      )}
    </>
  );
}
