import { Upload } from 'lucide-react';
import type { ReactNode } from 'react';
import { Field, Textarea } from '@/components/ui/forms/Field';
import { FileButton } from '@/components/ui/forms/FileButton';

interface PemFieldProps {
  label: string;
  hint?: string;
  placeholder?: string;
  value: string;
  onChange: (pem: string) => void;
}

export function PemField({
  label,
  hint,
  placeholder = '-----BEGIN CERTIFICATE-----',
  value,
  onChange,
}: PemFieldProps): ReactNode {
  return (
    <div className="relative">
      <Field label={label} hint={hint}>
        <Textarea
          rows={3}
          placeholder={placeholder}
          value={value}
          onChange={({ target }) => onChange(target.value)}
        />
      </Field>
      <FileButton
        pick="file"
        size="sm"
        variant="ghost"
        icon={Upload}
        aria-label={`Choose a file: ${label}`}
        className="absolute -top-1 right-0"
        onFiles={([file]) => void file?.text().then(onChange)}
      >
        Choose a file
      </FileButton>
    </div>
  );
}
