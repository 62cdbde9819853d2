import { clsx } from 'clsx';
import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Lookup } from '@/lib/amavis/types';
import { formatDn, parseDn } from '@/lib/ldap/dn/dn';
import { Panel } from '@/components/ui/layout/Panel';
import { HeaderCell } from '@/components/ui/layout/Table';

const MAX_VALUES = 10;

function rdnOf(dn: string): string {
  const name = parseDn(dn);
  return name.ok ? formatDn(name.value.slice(0, 1)) : dn;
}

function Cell({ values, isWinner }: { values: readonly string[] | undefined; isWinner: boolean }): ReactNode {
  if (!values)
    return (
      <td className="py-1.5 pl-8 text-xs text-faint">
        <span aria-hidden>–</span>
      </td>
    );
  return (
    <td className={clsx('px-3 py-1.5', isWinner ? 'bg-ok-soft' : 'text-muted')}>
      <div className="flex items-start gap-1.5">
        {isWinner && <Check role="img" aria-label="Wins:" className="mt-px size-3.5 shrink-0 text-ok" />}
        <div className={clsx('max-w-72 font-mono text-xs wrap-break-word', !isWinner && 'pl-5')}>
          {values.slice(0, MAX_VALUES).map((value, at) => (
            <div key={at}>{value}</div>
          ))}
          {values.length > MAX_VALUES && (
            <div className="font-sans">and {values.length - MAX_VALUES} more</div>
          )}
        </div>
      </div>
    </td>
  );
}

interface ValuesTableProps extends Pick<Lookup, 'entries' | 'winners'> {
  /** After this many entries, only those that supply a winning value get a column. */
  maxEntries: number;
}

export function ValuesTable({ entries, winners, maxEntries }: ValuesTableProps): ReactNode {
  const columns = entries
    .map((entry, at) => ({ ...entry, place: at + 1 }))
    .filter(({ dn, place }) => place <= maxEntries || winners.some((winner) => winner.dn === dn));
  return (
    <Panel
      title="Values"
      description="Each comes from the best entry that has it. Without any, amavisd.conf decides."
      className="overflow-hidden"
      flush
    >
      {winners.length === 0 ? (
        <p className="p-3 text-muted">These entries show amavis none of its attributes.</p>
      ) : (
        // Focusable, so that the keyboard can scroll it.
        <div tabIndex={0} className="relative overflow-x-auto">
          <table className="w-full text-left">
            <thead>
              <tr>
                <HeaderCell className="w-56">Attribute</HeaderCell>
                {columns.map(({ dn, place }) => (
                  <HeaderCell key={dn} title={dn} className="max-w-72 truncate">
                    {place}. <span className="font-mono">{rdnOf(dn)}</span>
                  </HeaderCell>
                ))}
              </tr>
            </thead>
            <tbody className="*:border-t *:align-top">
              {winners.map(({ attribute, dn: winner }) => (
                <tr key={attribute}>
                  <th scope="row" className="px-3 py-1.5 font-mono text-xs font-normal">
                    {attribute}
                  </th>
                  {columns.map(({ dn, values }) => (
                    <Cell
                      key={dn}
                      values={values[attribute]}
                      // Rule names are the one attribute that adds up.
                      isWinner={dn === winner || attribute === 'amavisBannedRuleNames'}
                    />
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
    </Panel>
  );
}
