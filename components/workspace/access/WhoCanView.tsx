'use client';
import type { ReactNode } from 'react';
import type { WrittenExpectation } from '@/lib/analysis/expectations/format';
import { countOf } from '@/lib/base/plural';
import { capitalized } from '@/lib/base/sentence';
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
import { Button } from '@/components/ui/Button';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { Panel } from '@/components/ui/layout/Panel';
import { WrappedDnText } from '@/components/ui/text/WrappedDnText';
import { PinButton } from '@/components/workspace/questions/PinButton';
import { QuestionForm } from '@/components/workspace/questions/SimulationPage';
import type { UrlParameter } from '@/components/workspace/questions/use-url-parameters';
import { AttributeField, CsvButton, EntryField, EveryEntryField, useEveryEntry } from './Fields';
import { KeptChanges } from './KeptChanges';
import { TimeField, useTime } from './TimeField';
import { useAccessFields } from './use-access-fields';
import { useKeptChanges } from './use-kept-changes';
import { useOpenVerdict } from './use-open-verdict';
import { CONNECTIONS, ENTRIES, useReach } from './use-reach';

const LOG_IN = 'log in';
const CHOICES = [LOG_IN, ...LEVELS] as const;
const TITLES: Record<Verdict, string> = { allowed: 'Can', undetermined: 'Undetermined', denied: 'Cannot' };
const ENTRY_NAMES = { base: 'one entry', sub: 'a subtree', all: 'any entry' };
const CONNECTION_NAMES = { every: 'any connection', chosen: 'the chosen connection' };
const TOO_WIDE_TO_PIN = 'A pin is about one connection. Under Over, choose that first.';

function isPartial({ verdict, conditions = [] }: VerdictGroup): boolean {
  return verdict === 'allowed' && conditions.length > 0;
}

function titleOf(group: VerdictGroup): string {
  return isPartial(group) ? 'Can in part' : TITLES[group.verdict];
}

function total(groups: readonly VerdictGroup[]): number {
  return groups.reduce((sum, { dns }) => sum + dns.length, 0);
}

function summaryOf({ action, groups, isPartial: isCutShort }: WhoCan): string {
  const count = (wanted: Verdict): number => total(groups.filter(({ verdict }) => verdict === wanted));
  const all = `${countOf(total(groups), 'identity', 'identities')}${isCutShort ? ' in the incomplete dataset' : ''}`;
  const partial = total(groups.filter(isPartial));
  const inPart = partial > 0 ? `, ${partial.toLocaleString('en')} of them only in part` : '';
  const open =
    count('undetermined') > 0 ? `, and ${countOf(count('undetermined'), 'is', 'are')} undetermined` : '';
  return `${count('allowed').toLocaleString('en')} of ${all} can ${action}${inPart}${open}`;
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
            <span className="block text-sm font-medium whitespace-pre-line text-ink">
              <WrappedDnText text={capitalized(conditions.join('; ')).replaceAll('; or ', ';\nor ')} />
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

/** An answer about `member` says nothing of the groups that use `memberUid`. */
function Kindred({ value, onChange }: UrlParameter): ReactNode {
  const others = useSimulated('kindredAttributes', value).data ?? [];
  return (
    others.length > 0 && (
      <div
        role="group"
        aria-label="Related attributes"
        className="flex flex-wrap items-center gap-1.5 text-muted"
      >
        This covers {value} alone. The dataset also has:
        {others.map((name) => (
          <Button key={name} size="sm" onClick={() => onChange(name)}>
            {name}
          </Button>
        ))}
      </div>
    )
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
  const explain = useOpenVerdict(isLogin, access.scope === 'base');
  const pin = async (): Promise<WrittenExpectation> => {
    const { groups } = await run('whoCan', input);
    if (everyConnection && groups.some(isPartial)) throw new Error(TOO_WIDE_TO_PIN);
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
              {!isLogin && kept.length === 0 && access.scope === 'base' && <PinButton make={pin} />}
              <CsvButton name="who-can.csv" make={(about) => run('whoCanCsv', { ...input, about })} />
              <AccountStates groups={answer.groups} />
            </div>
            <Notes notes={answer.notes} />
            {!isLogin && access.scope !== 'base' && <Kindred {...fields.attribute} />}
            {[...new Set(answer.groups.map(titleOf))].map((title) => {
              const own = answer.groups.filter((group) => titleOf(group) === title);
              return (
                <Panel
                  key={title}
                  title={title}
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
