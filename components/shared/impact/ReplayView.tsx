'use client';
import { use, type ReactNode } from 'react';
import {
  fitsBadly,
  type Outcome,
  type Replay,
  type ReplayedClient,
  type ReplayFinding,
} from '@/lib/analysis/replay/types';
import { countOf } from '@/lib/base/plural';
import { resultName } from '@/lib/simulator/operations/result-codes';
import type { Question } from '@/lib/simulator/questions';
import { AskLink } from '@/components/shared/simulation/AskLink';
import { AreLinesLinked, LineLink } from '@/components/shared/simulation/LineLink';
import { Badge } from '@/components/ui/Badge';
import { Callout } from '@/components/ui/Callout';
import { Disclosure } from '@/components/ui/layout/Disclosure';
import { FirstOf } from '@/components/ui/layout/FirstOf';
import { DnText } from '@/components/ui/text/DnText';
import { Prose } from '@/components/ui/text/Prose';
import { readableDn } from '@/components/ui/text/readable-dn';
import { Remarks } from '@/components/ui/text/Remarks';

const AT_FIRST = { brief: { clients: 3, findings: 2 }, whole: { clients: 20, findings: 5 } };

/** A replay is good news only if it ran, fits the log and found nothing. */
export function toneOf({ clients, fit }: Replay): 'ok' | 'warn' | 'danger' {
  if (clients.some(({ isBroken }) => isBroken)) return 'danger';
  return clients.length > 0 || fit.compared === 0 || fitsBadly(fit) ? 'warn' : 'ok';
}

export function describeOutcome({ result, entries }: Outcome): string {
  if (entries === undefined) return resultName(result);
  const found = countOf(entries, 'entry', 'entries');
  if (result === 0) return found;
  return entries > 0 ? `${resultName(result)} after ${found}` : resultName(result);
}

function subjectOf(question: Question | undefined): string | undefined {
  if (question?.kind === 'search') return question.filter;
  return question && 'entry' in question && question.entry ? readableDn(question.entry) : undefined;
}

function Evidence({ finding: { line, example } }: { finding: ReplayFinding }): ReactNode {
  const { question, before, after } = example;
  const subject = subjectOf(question);
  const isOfDraft = use(AreLinesLinked);
  return (
    <div className="mt-1 flex flex-col gap-1 text-xs leading-5 empty:hidden">
      {line && (
        <div className="flex items-start gap-3 rounded-md bg-canvas px-2 py-0.5">
          <code className="min-w-0 flex-1 wrap-anywhere whitespace-pre-wrap">{line.text}</code>
          <LineLink place={line} />
        </div>
      )}
      {(subject ?? before ?? after) && (
        <div className="flex items-center gap-3">
          <p className="min-w-0 flex-1 wrap-anywhere text-muted">
            Example{subject && <code className="ml-1.5 text-ink">{subject}</code>}:{' '}
            {before ? describeOutcome(before) : 'undetermined'} before,{' '}
            {after ? describeOutcome(after) : 'undetermined'} after.
          </p>
          {/* Ask answers for the draft, and for no other version. */}
          {question && isOfDraft && <AskLink question={question} />}
        </div>
      )}
    </div>
  );
}

function Finding({ finding, isBrief }: { finding: ReplayFinding; isBrief: boolean }): ReactNode {
  const sentence = (
    <span className="min-w-0 wrap-anywhere">
      <Prose text={finding.sentence} />
    </span>
  );
  if (!isBrief)
    return (
      <li className="pt-2 not-first:pt-3">
        {sentence}
        <Evidence finding={finding} />
      </li>
    );
  return (
    <li>
      <Disclosure summary={sentence} className="w-full rounded py-0.5 hover:bg-hover">
        <div className="mb-1 pl-5">
          <Evidence finding={finding} />
        </div>
      </Disclosure>
    </li>
  );
}

function Verdict({ client: { isBroken, findings } }: { client: ReplayedClient }): ReactNode {
  if (isBroken) return <Badge tone="danger">Would break</Badge>;
  if (findings.some(({ effect }) => effect === 'undetermined'))
    return <Badge tone="warn">Undetermined</Badge>;
  const getsMore = findings.every(({ effect }) => effect === 'more');
  return <Badge tone="accent">{getsMore ? 'Would get more' : 'Would notice'}</Badge>;
}

function Client({ client, isBrief }: { client: ReplayedClient; isBrief: boolean }): ReactNode {
  const { name, dn, findings } = client;
  return (
    <li aria-label={name} className="px-3 py-2">
      <div className="flex items-center gap-2">
        <span className="font-semibold wrap-anywhere">{name}</span>
        <span className="flex min-w-0 flex-1 text-muted">
          {dn && !isBrief && <DnText dn={readableDn(dn)} />}
        </span>
        <Verdict client={client} />
      </div>
      <FirstOf
        items={findings}
        count={AT_FIRST[isBrief ? 'brief' : 'whole'].findings}
        className="-mb-1 -ml-3"
      >
        {(shown) => (
          <ul>
            {shown.map((finding, index) => (
              <Finding key={index} finding={finding} isBrief={isBrief} />
            ))}
          </ul>
        )}
      </FirstOf>
    </li>
  );
}

/** What a change does to the logged clients. With `isBrief`, the evidence opens on demand. */
export function ReplayView({ replay, isBrief = false }: { replay: Replay; isBrief?: boolean }): ReactNode {
  const { summary, clients, notes } = replay;
  const tone = toneOf(replay);
  return (
    <section aria-label="Replay">
      {/* Green above an impact would vouch for the findings below it too. */}
      <Callout tone={isBrief && tone === 'ok' ? 'neutral' : tone} className="m-1.5">
        <p className="font-medium">
          <Prose text={summary} />
        </p>
        <Remarks notes={notes.slice(0, 1)} />
      </Callout>
      <FirstOf items={clients} count={AT_FIRST[isBrief ? 'brief' : 'whole'].clients}>
        {(shown) => (
          <ul className="divide-y empty:hidden">
            {shown.map((client) => (
              <Client key={client.id} client={client} isBrief={isBrief} />
            ))}
          </ul>
        )}
      </FirstOf>
      <div className="px-3 pb-2 empty:hidden">
        <Remarks notes={notes.slice(1)} />
      </div>
    </section>
  );
}
