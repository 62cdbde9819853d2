import { clsx } from 'clsx';
import {
  ArrowRightLeft,
  Box,
  Database,
  FileInput,
  Gauge,
  IdCard,
  Layers2,
  ShieldCheck,
  Tag,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { DocumentSymbol } from 'vscode-languageserver-types';
import { countOf } from '@/lib/base/plural';
import { moveFocusByArrows } from '@/components/ui/hooks/arrow-focus';
import { Pane } from '@/components/ui/layout/Panel';
import { fromRange } from '@/components/workspace/language/convert';
import { useLanguage } from '@/components/workspace/language/use-language';
import type { Cursor, EditorSession } from '../editor-session';

const MAX_ROWS = 500;
const ICONS: Record<string, LucideIcon> = {
  include: FileInput,
  database: Database,
  overlay: Layers2,
  access: ShieldCheck,
  limits: Gauge,
  'authz-regexp': IdCard,
  syncrepl: ArrowRightLeft,
  objectclass: Box,
};

function flatten(symbols: readonly DocumentSymbol[]): { symbol: DocumentSymbol; isNested: boolean }[] {
  return symbols.flatMap((symbol) => [
    { symbol, isNested: false },
    ...(symbol.children ?? []).map((child) => ({ symbol: child, isNested: true })),
  ]);
}

export function OutlinePane({ cursor, session }: { cursor: Cursor; session?: EditorSession }): ReactNode {
  const { path, position } = cursor;
  const { data: rows } = useLanguage(['outline', path], (language) => language.outline(path).then(flatten));
  const current = rows?.findLast(
    ({ symbol: { range } }) => range.start.line <= position.line && position.line <= range.end.line,
  );
  return (
    <Pane title="Outline" className="flex-1 border-t">
      {rows?.length === 0 && (
        <p className="px-3 text-xs text-muted">Databases, rules and definitions appear here.</p>
      )}
      <ul onKeyDown={moveFocusByArrows}>
        {rows?.slice(0, MAX_ROWS).map((row, index) => {
          const { name, detail = '', selectionRange } = row.symbol;
          const Icon = ICONS[detail] ?? Tag;
          return (
            <li key={index}>
              <button
                type="button"
                tabIndex={index === 0 ? 0 : -1}
                title={`${detail} ${name}`}
                aria-current={row === current}
                onClick={() => session?.show(path, fromRange(selectionRange))}
                className={clsx(
                  'flex h-6 w-full items-center gap-1.5 pr-2 text-xs hover:bg-hover aria-current:bg-accent-soft',
                  row.isNested ? 'pl-6' : 'pl-3',
                  detail === 'database' && 'font-semibold',
                )}
              >
                <Icon aria-label={detail} className="size-3.5 shrink-0 text-faint" />
                <span className="truncate">{name}</span>
              </button>
            </li>
          );
        })}
      </ul>
      {rows && rows.length > MAX_ROWS && (
        <p className="px-3 py-1 text-xs text-muted">
          Ctrl+Shift+O searches all {countOf(rows.length, 'item')}.
        </p>
      )}
    </Pane>
  );
}
