'use client';
import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import type { DirectoryAttribute } from '@/lib/ldap/dataset/directory';
import type { Value } from '@/lib/ldap/value';
import { Badge } from '@/components/ui/Badge';
import { moveFocusByArrows } from '@/components/ui/hooks/arrow-focus';
import { VirtualList } from '@/components/ui/layout/VirtualList';
import { DnText } from '@/components/ui/text/DnText';
import { readableDn } from '@/components/ui/text/readable-dn';
import { BinaryValue } from './BinaryValue';

const LONGEST_PLAIN_LIST = 12;
const LONGEST_TEXT = 2000;
const ROW_HEIGHT = 22;

interface ValueProps {
  attribute: DirectoryAttribute;
  onOpen: (dn: string) => void;
}

function ValueText({ attribute, value, onOpen }: ValueProps & { value: Value }): ReactNode {
  if (attribute.secret) return <span className="font-sans text-muted">Set, and hidden here</span>;
  if (typeof value !== 'string') return <BinaryValue name={attribute.name} bytes={value} />;
  if (!attribute.holdsDns) return value.length > LONGEST_TEXT ? `${value.slice(0, LONGEST_TEXT)}…` : value;
  return (
    <button
      type="button"
      tabIndex={attribute.values.length > LONGEST_PLAIN_LIST ? -1 : 0}
      onClick={() => onOpen(value.replace(/#'[01]*'B$/, ''))}
      aria-label={readableDn(value)}
      className="flex h-5.5 max-w-full items-center text-accent hover:underline"
    >
      <DnText dn={readableDn(value)} />
    </button>
  );
}

function Values(props: ValueProps): ReactNode {
  const { name, values } = props.attribute;
  if (values.length <= LONGEST_PLAIN_LIST) {
    return values.map((value, index) => (
      <div key={index} className="wrap-anywhere whitespace-pre-wrap">
        <ValueText {...props} value={value} />
      </div>
    ));
  }
  return (
    <VirtualList
      role="group"
      aria-label={`Values of ${name}`}
      items={values}
      rowHeight={ROW_HEIGHT}
      onKeyDown={moveFocusByArrows}
      className="h-69"
    >
      {(value) => (
        <div className="h-full truncate">
          <ValueText {...props} value={value} />
        </div>
      )}
    </VirtualList>
  );
}

export function AttributeTable({
  label = 'Attributes',
  attributes,
  onOpen,
}: {
  label?: string;
  attributes: readonly DirectoryAttribute[];
  onOpen: (dn: string) => void;
}): ReactNode {
  const ordered = attributes.toSorted((a, b) => Number(a.operational) - Number(b.operational));
  return (
    <table aria-label={label} className="w-full table-fixed font-mono text-xs leading-5.5">
      <tbody>
        {ordered.map((attribute) => (
          <tr key={attribute.name} className="border-b align-top">
            <th
              scope="row"
              className={clsx(
                'w-2/5 lg:w-56 py-1 pr-3 pl-4 text-left font-normal wrap-anywhere text-muted',
                attribute.operational && 'italic',
              )}
            >
              {attribute.name} {attribute.unknown && <Badge tone="warn">not in the schema</Badge>}
              {attribute.values.length > LONGEST_PLAIN_LIST && (
                <div className="font-sans text-faint">{countOf(attribute.values.length, 'value')}</div>
              )}
            </th>
            <td className="py-1 pr-4">
              <Values attribute={attribute} onOpen={onOpen} />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
