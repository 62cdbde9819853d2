import type { Location } from 'vscode-languageserver-types';
import { lastSetting } from '@/lib/config/model/settings';
import type { Database } from '@/lib/config/model/types';
import type { Analysis } from '../analysis';

/** Where a database's root password goes: `prefix` and then the hash replace the range. */
export interface RootPasswordSlot extends Location {
  readonly label: string;
  readonly prefix: string;
}

function slotOf(analysis: Analysis, database: Database): RootPasswordSlot | undefined {
  const rootDn = lastSetting(database, 'rootdn')?.directive;
  if (!rootDn && database.type !== 'config') return undefined;
  const label = rootDn?.args[0]?.value ?? 'cn=config';
  const line = analysis.config.format === 'cn-config' ? 'olcRootPW: ' : 'rootpw ';
  const existing = lastSetting(database, 'rootpw')?.directive.span;
  if (existing) return { label, prefix: line, ...analysis.locationOf(existing) };
  const after = rootDn?.span ?? database.span;
  return { label, prefix: `\n${line}`, ...analysis.locationOf({ ...after, start: after.end }) };
}

/** One for each database that can have a root password. That of `cn=config` is rarely the one meant, so it is last. */
export function rootPasswordSlots(analysis: Analysis): RootPasswordSlot[] {
  const isConfig = ({ type }: Database): number => Number(type === 'config');
  return analysis.config.databases
    .toSorted((a, b) => isConfig(a) - isConfig(b))
    .flatMap((database) => slotOf(analysis, database) ?? []);
}
