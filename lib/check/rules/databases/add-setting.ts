import type { AttributeName, CurrentName } from '@/lib/config/catalog/names';
import type { Fix } from '@/lib/config/diagnostic';
import type { Config, Database } from '@/lib/config/model/types';
import { addingLines, settingLine } from '@/lib/config/setting-edits';

export function addSettingFix(
  config: Config,
  database: Database,
  keyword: CurrentName,
  attribute: AttributeName,
  value: string,
): Fix[] | undefined {
  const line = settingLine(config, keyword, attribute, value);
  const edit = addingLines(config, database, [line]);
  return edit && [{ title: `Add "${line}"`, safe: false, edits: [edit] }];
}
