'use client';
import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { useMutation } from '@tanstack/react-query';
import { toast } from 'sonner';
import type { Origin } from '@/lib/analysis/review/export/provenance';
import { LEVELS } from '@/lib/config/grammars/access/privileges';
import { sourceFromText } from '@/lib/config/source';
import { AttributePicker } from '@/components/shared/pickers/AttributePicker';
import { ChoiceField } from '@/components/shared/pickers/ChoiceField';
import { DnPicker } from '@/components/shared/pickers/DnPicker';
import { TextField } from '@/components/shared/pickers/TextField';
import { Button } from '@/components/ui/Button';
import { downloadFile } from '@/components/ui/download';
import { Checkbox } from '@/components/ui/forms/Field';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { useCurrentAction } from '@/components/workspace/questions/use-current-action';
import { datedNow, useOrigin } from '@/components/workspace/questions/use-origin';
import type { AccessFields } from './use-access-fields';

export const WIDE = 'min-w-64 flex-1';

interface FieldProps {
  fields: AccessFields;
}

export function WhoField({ fields }: FieldProps): ReactNode {
  return <DnPicker identity label="Who" {...fields.as} className={WIDE} />;
}

export function EntryField({ fields }: FieldProps): ReactNode {
  return <DnPicker label="Entry" {...fields.entry} className={WIDE} />;
}

export function AttributeField({ fields }: FieldProps): ReactNode {
  return (
    <AttributePicker label="Attribute" entry={fields.entry.value} {...fields.attribute} className="w-44" />
  );
}

export function ValueField({
  fields: { value },
  placeholder = 'none in particular',
}: FieldProps & { placeholder?: string }): ReactNode {
  return (
    value && <TextField label="Value" placeholder={placeholder} {...value} className="min-w-40 flex-1" />
  );
}

export function LevelField({ fields }: FieldProps): ReactNode {
  return <ChoiceField label="Access" choices={LEVELS} {...fields.level} />;
}

export function useEveryEntry(): boolean {
  return useUrlState()[0].has('everyEntry');
}

export function EveryEntryField(): ReactNode {
  const [, update] = useUrlState();
  return (
    <div className="flex h-8 self-end text-muted">
      <Checkbox
        label="Also entries without a password"
        checked={useEveryEntry()}
        onChange={({ target }) => update({ everyEntry: target.checked ? 1 : undefined })}
      />
    </div>
  );
}

export function CsvButton({
  name,
  make,
}: {
  name: string;
  make: (about: Origin) => Promise<string>;
}): ReactNode {
  const origin = useOrigin();
  const makeCurrent = useCurrentAction(() => make(datedNow(origin)));
  const download = useMutation({
    mutationFn: async () => downloadFile(sourceFromText(name, await makeCurrent())),
    onError: ({ message }) => toast.error(message),
  });
  return (
    <Button size="sm" icon={Download} busy={download.isPending} onClick={() => download.mutate()}>
      Export CSV
    </Button>
  );
}
