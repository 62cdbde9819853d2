import type { ReactNode } from 'react';
import { RELEASES, type Release } from '@/lib/config/release';
import { Select } from '@/components/ui/forms/Field';

interface ReleaseSelectProps {
  label?: string;
  value: Release;
  choices?: readonly Release[];
  onChange: (release: Release) => void;
}

export function ReleaseSelect({ label, value, choices = RELEASES, onChange }: ReleaseSelectProps): ReactNode {
  return (
    <Select
      aria-label={label}
      title={label}
      value={value}
      onChange={({ target }) => onChange(target.value as Release)}
    >
      {choices.map((release) => (
        <option key={release} value={release}>
          OpenLDAP {release}
        </option>
      ))}
    </Select>
  );
}
