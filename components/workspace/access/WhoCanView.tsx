'use client';
import type { ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import { LEVELS } from '@/lib/config/grammars/access/privileges';
import type { Verdict } from '@/lib/explore/access/logins';
import type { VerdictGroup, WhoCan } from '@/lib/explore/access/who-can';
import type { Examples } from '@/lib/explore/overview';
import { ChoiceField } from '@/components/shared/pickers/ChoiceField';
import { AccessBadge } from '@/components/shared/simulation/AccessBadge';
import { IdentityList } from '@/components/shared/simulation/IdentityList';
import { LineLink } from '@/components/shared/simulation/LineLink';
import { Answered } from '@/components/shared/simulation/Answered';
import { Notes } from '@/components/shared/simulation/Notes';
import { useSimulated, useSimulation } from '@/components/shared/simulation/use-simulation';
import { Badge } from '@/components/ui/Badge';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { Panel } from '@/components/ui/layout/Panel';
import { WrappedDnText } from '@/components/ui/text/WrappedDnText';
import { PinButton } from '@/components/workspace/questions/PinButton';
import { QuestionForm } from '@/components/workspace/questions/SimulationPage';
import { AttributeField, CsvButton, EntryField, EveryEntryField, useEveryEntry } from './Fields';
import { KeptChanges } from './KeptChanges';
import { TimeField, useTime } from './TimeField';
import { useAccessFields } from './use-access-fields';
import { useKeptChanges } from './use-kept-changes';

const LOG_IN = 'log in';
const CHOICES = [LOG_IN, ...LEVELS] as const;
const TITLES: Record<Verdict, string> = { allowed: 'Can', undetermined: 'Undetermined', denied: 'Cannot' };

function total(groups: readonly VerdictGroup[]): number {
  return groups.reduce((sum, { dns }) => sum + dns.length, 0);
}

function summaryOf({ action, groups, isPartial }: WhoCan): string {
  const count = (wanted: Verdict): number => total(groups.filter(({ verdict }) => verdict === wanted));
  const all = `${countOf(total(groups), 'identity', 'identities')}${isPartial ? ' in the incomplete dataset' : ''}`;
  const open =
    count('undetermined') > 0 ? `, and ${countOf(count('undetermined'), 'is', 'are')} undetermined` : '';
  return `${count('allowed').toLocaleString('en')} of ${all} can ${action}${open}`;
}

/** Such as "Locked: 3 · Expired: 1". */
function AccountStates({ groups }: { groups: readonly VerdictGroup[] }): ReactNode {
  const states = [...new Set(groups.flatMap(({ state }) => state ?? []))];
  const counted = (state: string): string =>
    `${state}:\u00a0${total(groups.filter((group) => group.state === state)).toLocaleString('en')}`;
  return states.length > 0 && <p className="w-full text-muted">{states.map(counted).join(' · ')}</p>;
}

function Group({
  group: { dns, verdict, state, reason, access, place },
  onOpen,
}: {
  group: VerdictGroup;
  onOpen: (dn: string) => void;
}): ReactNode {
  return (
    <li className="grid gap-x-6 gap-y-2 px-3 py-2 lg:grid-cols-2">
      <IdentityList dns={dns} onOpen={onOpen} />
      <div className="flex items-start gap-2 max-lg:order-first">
        <p className="min-w-0 flex-1 text-xs leading-5 wrap-anywhere text-muted">
          {state && (
            <span className="mr-1.5">
              <Badge tone={verdict === 'denied' ? 'danger' : 'warn'}>{state}</Badge>
            </span>
          )}
          {dns.length > 1 && (
            <span className="mr-1 font-medium text-ink">
              For each of these {dns.length.toLocaleString('en')}:
            </span>
          )}{' '}
          <WrappedDnText text={reason} />
        </p>
        {access && <AccessBadge access={access} />}
        {place && <LineLink place={place} />}
      </div>
    </li>
  );
}

export function WhoCanView({ examples }: { examples: Examples }): ReactNode {
  const [url, update] = useUrlState();
  const fields = useAccessFields(examples);
  const isLogin = url.get('operation') === 'bind';
  const access = { entry: fields.entry.value, attribute: fields.attribute.value, level: fields.level.value };
  const time = useTime();
  const { kept } = useKeptChanges();
  const input = {
    kept,
    connection: fields.connection,
    everyEntry: useEveryEntry(),
    at: isLogin ? time : undefined,
    access: isLogin ? undefined : access,
  };
  const { run } = useSimulation();
  const query = useSimulated('whoCan', input);
  const explain = (as: string): void =>
    update({ view: 'ask', as, value: undefined, operation: isLogin ? 'bind' : undefined }, 'push');

  return (
    <>
      <QuestionForm>
        <ChoiceField
          label="Who can"
          choices={CHOICES}
          value={isLogin ? LOG_IN : access.level}
          onChange={(level) =>
            update(level === LOG_IN ? { operation: 'bind' } : { operation: undefined, level }, 'push')
          }
        />
        {!isLogin && <AttributeField fields={fields} />}
        {!isLogin && <EntryField fields={fields} />}
        {isLogin && <TimeField />}
        <EveryEntryField />
      </QuestionForm>
      <KeptChanges />
      <Answered query={query}>
        {(answer) => (
          <>
            <div className="flex flex-wrap items-center gap-x-3 gap-y-1">
              <p role="status" aria-label="Summary" className="min-w-56 flex-1 text-base font-semibold">
                {summaryOf(answer)}
              </p>
              {!isLogin && kept.length === 0 && (
                <PinButton make={() => run('whoCanExpectation', { access, connection: input.connection })} />
              )}
              <CsvButton name="who-can.csv" make={() => run('whoCanCsv', input)} />
              <AccountStates groups={answer.groups} />
            </div>
            <Notes notes={answer.notes} />
            {[...new Set(answer.groups.map(({ verdict }) => verdict))].map((verdict) => {
              const own = answer.groups.filter((group) => group.verdict === verdict);
              return (
                <Panel
                  key={verdict}
                  title={TITLES[verdict]}
                  description={countOf(total(own), 'identity', 'identities')}
                  flush
                >
                  <ul className="divide-y">
                    {own.map((group) => (
                      <Group key={group.dns[0]} group={group} onOpen={explain} />
                    ))}
                  </ul>
                </Panel>
              );
            })}
          </>
        )}
      </Answered>
    </>
  );
}
