import { Plus, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { buildFilter, FILTER_TESTS, type FilterCondition } from '@/lib/ldap/filter/filter-builder';
import { Button, IconButton } from '@/components/ui/Button';
import { FormDialog } from '@/components/ui/Dialog';
import { Input, Select } from '@/components/ui/forms/Field';
import { Segmented } from '@/components/ui/forms/Segmented';
import { SuggestedInput } from '@/components/ui/forms/SuggestedInput';
import { useLiveSchema } from '../use-live-directory';

const EMPTY: FilterCondition = { attribute: '', test: 'is', value: '' };
const JOINS = [
  { value: 'all', label: 'Match all' },
  { value: 'any', label: 'Match any' },
] as const;

interface FilterBuilderProps {
  onBuilt: (filter: string) => void;
  onClose: () => void;
}

export function FilterBuilder({ onBuilt, onClose }: FilterBuilderProps): ReactNode {
  const names = useLiveSchema().data?.attributeTypes.map(({ name }) => name) ?? [];
  const [conditions, setConditions] = useState([EMPTY]);
  const [join, setJoin] = useState<'all' | 'any'>('all');
  const filter = buildFilter(conditions, join);
  return (
    <FormDialog
      title="Build a filter"
      description="Values are escaped for you."
      submitLabel="Search"
      onSubmit={() => onBuilt(filter)}
      onClose={onClose}
    >
      <Segmented label="How conditions combine" options={JOINS} value={join} onChange={setJoin} />
      {conditions.map((condition, index) => {
        const change = (part: Partial<FilterCondition>): void =>
          setConditions(conditions.with(index, { ...condition, ...part }));
        return (
          <div key={index} className="flex items-center gap-2">
            <SuggestedInput
              required
              aria-label="Attribute"
              placeholder="attribute"
              suggestions={names}
              value={condition.attribute}
              onChange={({ target }) => change({ attribute: target.value })}
            />
            <Select
              aria-label="Test"
              className="shrink-0"
              value={condition.test}
              onChange={({ target }) => change({ test: target.value as FilterCondition['test'] })}
            >
              {Object.keys(FILTER_TESTS).map((test) => (
                <option key={test}>{test}</option>
              ))}
            </Select>
            <Input
              mono
              aria-label="Value"
              disabled={condition.test.endsWith('set')}
              value={condition.value}
              onChange={({ target }) => change({ value: target.value })}
            />
            <IconButton
              icon={X}
              label="Remove the condition"
              onClick={() => setConditions(conditions.toSpliced(index, 1))}
            />
          </div>
        );
      })}
      <Button
        size="sm"
        icon={Plus}
        className="self-start"
        onClick={() => setConditions([...conditions, EMPTY])}
      >
        Add a condition
      </Button>
      <output className="font-mono text-xs wrap-anywhere text-muted">{filter}</output>
    </FormDialog>
  );
}
