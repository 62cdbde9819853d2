'use client';

import { useMutation } from '@tanstack/react-query';
import { clsx } from 'clsx';
import { X } from 'lucide-react';
import { Dialog as Radix } from 'radix-ui';
import { useRef, type ReactNode } from 'react';
import { Button, IconButton, type ButtonVariant } from './Button';
import { ErrorCallout } from './Callout';
import { useReturnFocus } from './hooks/use-return-focus';

interface DialogProps {
  title: string;
  description: ReactNode;
  wide?: boolean;
  onClose: () => void;
  children?: ReactNode;
}

/** Open for as long as it is rendered. */
export function Dialog({ title, description, wide, onClose, children }: DialogProps): ReactNode {
  useReturnFocus();
  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        <Radix.Overlay className="fixed inset-0 z-40 bg-scrim" />
        <Radix.Content
          aria-modal
          onInteractOutside={(event) => event.preventDefault()}
          className={clsx(
            'fixed inset-x-2 top-[8vh] z-50 mx-auto flex max-h-[86dvh] flex-col gap-3 overflow-auto rounded-xl border bg-raised p-5 shadow-2xl',
            wide ? 'max-w-5xl' : 'max-w-lg',
          )}
        >
          <div className="pr-8">
            <Radix.Title className="text-base font-semibold wrap-anywhere">{title}</Radix.Title>
            <Radix.Description className="mt-1 text-muted">{description}</Radix.Description>
          </div>
          {children}
          <IconButton icon={X} label="Close" onClick={onClose} className="absolute top-4 right-4" />
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}

/** The buttons and their error, which stay in view however far the dialog scrolls. */
export function DialogFooter({ children }: { children: ReactNode }): ReactNode {
  return (
    <div className="sticky -bottom-5 z-40 -mx-5 -mt-2 -mb-5 flex flex-wrap justify-end gap-x-2 gap-y-3 bg-raised px-5 pt-3 pb-5">
      {children}
    </div>
  );
}

interface FormDialogProps extends DialogProps {
  submitLabel: string;
  submitVariant?: ButtonVariant;
  /** The dialog closes when this succeeds. If it throws, the dialog shows why and keeps what was typed. */
  onSubmit: (form: FormData) => unknown;
}

/** A dialog that does one thing. With no children it is a confirmation. */
export function FormDialog(props: FormDialogProps): ReactNode {
  const { submitLabel, submitVariant = 'primary', onSubmit, children, ...dialog } = props;
  // A second click can come before the button has been drawn as busy.
  const isSubmitting = useRef(false);
  const submit = useMutation({
    mutationFn: async (form: FormData) => await onSubmit(form),
    onSuccess: dialog.onClose,
    onSettled: () => (isSubmitting.current = false),
  });
  return (
    <Dialog {...dialog}>
      <form
        className="flex flex-col gap-3"
        onSubmit={(event) => {
          event.preventDefault();
          if (isSubmitting.current) return;
          isSubmitting.current = true;
          submit.mutate(new FormData(event.currentTarget));
        }}
        // An error is about what was sent, not about what is typed since.
        onChange={() => submit.isError && submit.reset()}
      >
        {children}
        <DialogFooter>
          <ErrorCallout error={submit.error} className="w-full" />
          <Button onClick={dialog.onClose}>Cancel</Button>
          <Button type="submit" variant={submitVariant} busy={submit.isPending}>
            {submitLabel}
          </Button>
        </DialogFooter>
      </form>
    </Dialog>
  );
}
