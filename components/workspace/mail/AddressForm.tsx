import type { ReactNode } from 'react';
import { typedAddress } from '@/lib/amavis/question';
import { TextField } from '@/components/shared/pickers/TextField';
import { Button } from '@/components/ui/Button';
import { QuestionForm } from '@/components/workspace/questions/SimulationPage';
import { useUrlParameters, type UrlParameter } from '@/components/workspace/questions/use-url-parameters';

const ANY_RECIPIENT = 'user@example.com';

interface Addresses {
  readonly examples: readonly string[];
  readonly recipient: UrlParameter;
  readonly sender: UrlParameter;
  readonly asked: { readonly address: string; readonly sender: string | undefined };
}

/** The addresses in the URL. The first example is the default recipient. */
export function useAddresses(examples: readonly string[] = []): Addresses {
  const { text } = useUrlParameters();
  const typed = text('recipient');
  const recipient = { ...typed, value: typed.value.trim() || (examples[0] ?? ANY_RECIPIENT) };
  const sender = text('sender');
  const from = sender.value.trim();
  return {
    examples,
    recipient,
    sender,
    asked: { address: typedAddress(recipient.value), sender: from ? typedAddress(from) : undefined },
  };
}

/** `children` are further fields. */
export function AddressForm({
  addresses,
  children,
}: {
  addresses: Addresses;
  children?: ReactNode;
}): ReactNode {
  const { examples, recipient, sender } = addresses;
  return (
    <QuestionForm>
      <TextField label="Recipient" {...recipient} className="min-w-48 flex-2" />
      <TextField label="Sender" placeholder="none; <> for a bounce" {...sender} className="min-w-48 flex-2" />
      {children}
      {examples.length > 0 && (
        <div
          role="group"
          aria-label="Recipients to try"
          className="flex w-full flex-wrap items-center gap-1.5"
        >
          <span className="mr-1 text-xs font-medium text-muted">Try</span>
          {examples.map((example) => (
            <Button
              key={example}
              size="sm"
              aria-pressed={example === recipient.value}
              onClick={() => recipient.onChange(example)}
              className="max-w-full aria-pressed:border-accent aria-pressed:bg-accent-soft aria-pressed:text-accent"
            >
              <span className="truncate font-normal">{example}</span>
            </Button>
          ))}
        </div>
      )}
    </QuestionForm>
  );
}
