import { useMutation } from '@tanstack/react-query';
import { HardDriveDownload, Rocket } from 'lucide-react';
import type { ReactNode } from 'react';
import { plural } from '@/lib/base/plural';
import type { DeploymentRecord } from '@/lib/services/deployments/records';
import type { ChangeRequest } from '@/lib/services/deployments/review/intents';
import type { Review } from '@/lib/services/deployments/review/review-schema';
import { startDeployment, type DeployTarget } from '@/components/api/server/deployments';
import { Button } from '@/components/ui/Button';
import { Callout, ErrorCallout } from '@/components/ui/Callout';
import { Field, Input, Select } from '@/components/ui/forms/Field';
import { formText } from '@/components/ui/forms/form-text';

const CONFIRM_TIMES = {
  0: 'Never',
  30: 'After 30 seconds',
  120: 'After 2 minutes',
  600: 'After 10 minutes',
  1800: 'After 30 minutes',
};

/** What the user has filled in. The parent keeps it, since the form is unmounted while a new plan is made. */
export interface ApplyChoices {
  message?: string;
  confirmSeconds?: number;
}

interface ApplyFormProps {
  choices: ApplyChoices;
  onChoose: (choices: ApplyChoices) => void;
  target: DeployTarget;
  change: ChangeRequest;
  review: Review;
  onStarted: (record: DeploymentRecord) => void;
}

/** What makes a deployment need a reason, in a sentence or two. Empty if nothing does. */
function objectionsTo({ expectations: { unmet }, brokenClients }: Review): string {
  const andMore = ({ length }: readonly unknown[]): string => (length > 1 ? ` and ${length - 1} more` : '');
  return [
    unmet[0] &&
      `The expectation “${unmet[0].name}”${andMore(unmet)} ${plural(unmet.length, 'is', 'are')} not met.`,
    brokenClients[0] && `The logged client “${brokenClients[0].name}”${andMore(brokenClients)} would break.`,
  ]
    .filter(Boolean)
    .join(' ');
}

export function ApplyForm({
  target,
  change,
  review,
  choices,
  onChoose,
  onStarted,
}: ApplyFormProps): ReactNode {
  const isServer = target.kind === 'server';
  const objections = objectionsTo(review);
  const isRisky = review.needsConfirmation || review.steps.some(({ flags }) => flags.includes('harmful'));
  const { message = '', confirmSeconds = isServer && isRisky ? 120 : 0 } = choices;
  const apply = useMutation({
    mutationFn: (form: FormData) =>
      startDeployment(target, {
        change,
        fingerprint: review.fingerprint,
        message: message.trim() || undefined,
        override: formText(form, 'override') || undefined,
        confirmSeconds,
      }),
    onSuccess: onStarted,
  });
  return (
    <form
      aria-label="Apply"
      className="sticky bottom-0 in-[[role=dialog]]:-bottom-5 flex flex-col gap-3 rounded-lg border bg-raised p-3 shadow-lg"
      onSubmit={(event) => {
        event.preventDefault();
        apply.mutate(new FormData(event.currentTarget));
      }}
    >
      {objections && (
        <Callout tone="danger">{objections} Your reason to go ahead is kept in the audit log.</Callout>
      )}
      {review.held && confirmSeconds > 0 && <Callout>{review.held.note}</Callout>}
      <div className="flex flex-wrap items-end justify-end gap-3">
        {objections && (
          <Field label="Reason to override" className="min-w-48 flex-1">
            <Input name="override" required maxLength={500} />
          </Field>
        )}
        <Field label="Message" className="min-w-48 flex-1">
          <Input
            maxLength={400}
            placeholder={review.message}
            value={message}
            onChange={(event) => onChoose({ ...choices, message: event.target.value })}
          />
        </Field>
        {isServer && (
          <Field label="Revert unless confirmed">
            <Select
              value={confirmSeconds}
              onChange={(event) => onChoose({ ...choices, confirmSeconds: Number(event.target.value) })}
            >
              {Object.entries(CONFIRM_TIMES).map(([seconds, label]) => (
                <option key={seconds} value={seconds}>
                  {label}
                </option>
              ))}
            </Select>
          </Field>
        )}
        <Button
          type="submit"
          variant="primary"
          icon={isServer ? Rocket : HardDriveDownload}
          busy={apply.isPending}
        >
          {isServer ? 'Apply' : 'Write to disk'}
        </Button>
      </div>
      <ErrorCallout error={apply.error} />
    </form>
  );
}
