'use client';
import type { ReactNode } from 'react';
import { MAX_PASTE_BYTES } from '@/lib/check/explain/limits';
import type { Explained } from '@/lib/check/explain/types';
import { tooLarge } from '@/lib/config/limits';
import { DEFAULT_RELEASE } from '@/lib/config/release';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Answered } from '@/components/shared/simulation/Answered';
import { SimulationOf } from '@/components/shared/simulation/SimulationProvider';
import { useSimulated } from '@/components/shared/simulation/use-simulation';
import { Button } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { Field, Textarea } from '@/components/ui/forms/Field';
import { Page } from '@/components/ui/layout/Page';
import { DraftBadge } from '@/components/workspace/questions/SimulationNotices';
import { ExplanationCard } from './ExplanationCard';
import { usePastedText } from './pasted-text';

const EXAMPLE = `adding new entry "cn=admins,ou=groups,dc=example,dc=com"
ldap_add: Object class violation (65)
\tadditional info: object class 'groupOfNames' requires attribute 'member'`;
const NO_FILES: Snapshot = { mainPath: 'slapd.conf', release: DEFAULT_RELEASE, files: [] };

function Explanations({ explained: { summary, explanations, notes } }: { explained: Explained }): ReactNode {
  if (explanations.length === 0)
    return (
      <Callout tone="warn">
        <span role="status">{summary}</span> Paste the line that names the error, or the lines of slapd&apos;s
        log from that moment.
      </Callout>
    );
  return (
    <>
      {explanations.map((explanation, index) => (
        <ExplanationCard key={index} explanation={explanation} />
      ))}
      <p role="status" className="text-xs text-muted">
        {[summary, ...notes].join(' ')}
      </p>
    </>
  );
}

function Explainer({ usesDraft }: { usesDraft: boolean }): ReactNode {
  const [text, setText] = usePastedText();
  const isEmpty = text.trim() === '';
  const error = text.length > MAX_PASTE_BYTES ? tooLarge('The text', MAX_PASTE_BYTES) : undefined;
  const query = useSimulated('explain', isEmpty || error ? undefined : { text, usesDraft });
  return (
    <>
      <Field
        label="What slapd or a tool printed, or some lines of the log"
        hint="The text stays in this browser tab."
        error={error}
      >
        <Textarea
          autoFocus
          rows={7}
          wrap="off"
          value={text}
          onChange={({ target }) => setText(target.value)}
        />
      </Field>
      {isEmpty && (
        <div>
          <Button onClick={() => setText(EXAMPLE)}>Try an example</Button>
        </div>
      )}
      <Answered query={query}>{(explained) => <Explanations explained={explained} />}</Answered>
    </>
  );
}

export function ExplainScreen(): ReactNode {
  const { dataset } = useWorkspace();
  return (
    <Page
      title="Explain"
      toolbar={`With this workspace's configuration${dataset ? ' and dataset' : ''}`}
      actions={<DraftBadge />}
    >
      <Explainer usesDraft />
    </Page>
  );
}

/** Outside a workspace. */
export function PlainExplainScreen(): ReactNode {
  return (
    <Page title="Explain" toolbar="In a workspace, this also points at the line">
      <SimulationOf draft={NO_FILES}>
        <Explainer usesDraft={false} />
      </SimulationOf>
    </Page>
  );
}
