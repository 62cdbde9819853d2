import type { AttributeName, CurrentName } from '@/lib/config/catalog/names';
import type { Fix } from '@/lib/config/diagnostic';
import { lineAfter } from '@/lib/config/edits';
import { lastSetting } from '@/lib/config/model/settings';
import type { Config, Database } from '@/lib/config/model/types';

/** A fix that adds a line after the database's `directory`, where it can belong to no overlay. */
export function addSettingFix(
  config: Config,
  database: Database,
  keyword: CurrentName,
  attribute: AttributeName,
  value: string,
): Fix[] | undefined {
  const anchor = lastSetting(database, 'directory')?.directive.span;
  const text = config.files.find(({ path }) => path === anchor?.file)?.text;
  if (!anchor || text === undefined) return undefined;
  const line = config.format === 'slapd.conf' ? `${keyword} ${value}` : `${attribute}: ${value}`;
  return [{ title: `Add "${line}"`, safe: false, edits: [lineAfter(text, anchor, line)] }];
}
