'use client';
import type { ReactNode } from 'react';
import type { WrittenExpectation } from '@/lib/analysis/expectations/format';
import { countOf } from '@/lib/base/plural';
import { capitalized } from '@/lib/base/sentence';
import { LEVELS } from '@/lib/config/grammars/access/privileges';
import type { Verdict } from '@/lib/explore/access/logins';
import type { VerdictGroup, WhoCan } from '@/lib/explore/access/who-can';
import type { Examples } from '@/lib/explore/overview';
import type { Question } from '@/lib/simulator/questions';
import { ChoiceField } from '@/components/shared/pickers/ChoiceField';
import { accessQuery } from '@/components/shared/simulation/access-query';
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
import { NO_CONNECTION } from '@/components/workspace/questions/use-connection';
import { AttributeField, CsvButton, EntryField, EveryEntryField, useEveryEntry } from './Fields';
import { KeptChanges } from './KeptChanges';
import { TimeField, useTime } from './TimeField';
import { useAccessFields } from './use-access-fields';
import { useKeptChanges } from './use-kept-changes';
import { CONNECTIONS, ENTRIES, useReach } from './use-reach';

const LOG_IN = 'log in';
const CHOICES = [LOG_IN, ...LEVELS] as const;
const TITLES: Record<Verdict, string> = { allowed: 'Can', undetermined: 'Undetermined', denied: 'Cannot' };
const ENTRY_NAMES = { base: 'one entry', sub: 'a subtree', all: 'any entry' };
const CONNECTION_NAMES = { every: 'any connection', chosen: 'the chosen connection' };
const TOO_WIDE_TO_PIN = 'A pin is about one entry and one connection. Choose these under Of and Over.';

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

/** A group's example, for another of its identities. */
function exampleFor(dn: string, example: Question<'access'>): Question<'access'> {
  const { as, entry, value, connection } = example;
  if (connection?.realDn !== undefined) return { ...example, connection: { ...connection, realDn: dn } };
  return {
    ...example,
    as: dn,
    entry: as && entry === as ? dn : entry,
    value: as && value === as ? dn : value,
  };
}

/** Such as "Locked: 3 · Expired: 1". */
function AccountStates({ groups }: { groups: readonly VerdictGroup[] }): ReactNode {
  const states = [...new Set(groups.flatMap(({ state }) => state ?? []))];
  const counted = (state: string): string =>
    `${state}:\u00a0${total(groups.filter((group) => group.state === state)).toLocaleString('en')}`;
  return states.length > 0 && <p className="w-full text-muted">{states.map(counted).join(' · ')}</p>;
}

function Group({
  group: { dns, verdict, state, reason, access, place, conditions = [] },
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
          {conditions.length > 0 && (
            <span className="block text-sm font-medium text-ink">
              <WrappedDnText text={capitalized(conditions.join('; '))} />
            </span>
          )}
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
  const [, update] = useUrlState();
  const fields = useAccessFields(examples);
  const { isLogin, entries, over, everyConnection } = useReach();
  const access = {
    entry: fields.entry.value,
    attribute: fields.attribute.value,
    level: fields.level.value,
    scope: entries.value,
  };
  const time = useTime();
  const { kept } = useKeptChanges();
  const input = {
    kept,
    connection: everyConnection ? {} : fields.connection,
    everyConnection,
    everyEntry: useEveryEntry(),
    at: isLogin ? time : undefined,
    access: isLogin ? undefined : access,
  };
  const { run } = useSimulation();
  const query = useSimulated('whoCan', input);
  const explain = (dn: string, { example }: VerdictGroup): void => {
    const shown = example && { ...NO_CONNECTION, ...accessQuery(exampleFor(dn, example)) };
    update(
      { view: 'ask', as: dn, value: undefined, operation: isLogin ? 'bind' : undefined, ...shown },
      'push',
    );
  };
  const pin = async (): Promise<WrittenExpectation> => {
    const { groups } = await run('whoCan', input);
    if (access.scope !== 'base' || (everyConnection && groups.some(({ conditions }) => conditions?.length)))
      throw new Error(TOO_WIDE_TO_PIN);
    return run('whoCanExpectation', { access, connection: input.connection });
  };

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
        {!isLogin && <ChoiceField label="Of" choices={ENTRIES} names={ENTRY_NAMES} {...entries} />}
        {!isLogin && entries.value !== 'all' && <EntryField fields={fields} />}
        {!isLogin && <ChoiceField label="Over" choices={CONNECTIONS} names={CONNECTION_NAMES} {...over} />}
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
              {!isLogin && kept.length === 0 && <PinButton make={pin} />}
              <CsvButton name="who-can.csv" make={(about) => run('whoCanCsv', { ...input, about })} />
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
                    {own.map((group, index) => (
                      <Group key={index} group={group} onOpen={(dn) => explain(dn, group)} />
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
