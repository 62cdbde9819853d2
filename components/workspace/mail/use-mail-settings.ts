import { useMemo } from 'react';
import { checkSettings, type SettingProblem } from '@/lib/amavis/settings/check-settings';
import { printSettings } from '@/lib/amavis/settings/print-settings';
import { readSettingsFile, type ReadProblem } from '@/lib/amavis/settings/read-settings';
import { AMAVIS_FILE, type AmavisSettings } from '@/lib/amavis/settings/settings';
import { fileAt, withFiles } from '@/lib/workspace/snapshot';
import { useWorkspace } from '@/components/shared/draft/use-workspace';

export interface MailSettings {
  readonly settings: AmavisSettings;
  readonly hasFile: boolean;
  /** The file holds comments or code, or is laid out by hand. */
  readonly isHandWritten: boolean;
  readonly unreadLines: readonly ReadProblem[];
  /** The file is past a limit, so the settings are only the defaults. */
  readonly isRefused: boolean;
  readonly problems: readonly SettingProblem[];
  /** Prints the file afresh into the draft. */
  readonly change: (part: Partial<AmavisSettings>) => void;
}

export function useMailSettings(): MailSettings {
  const { draft, store } = useWorkspace();
  const text = fileAt(draft, AMAVIS_FILE)?.text;
  return useMemo(() => {
    const { settings, problems: unreadLines, isRefused = false } = readSettingsFile(text ?? '');
    const change = (part: Partial<AmavisSettings>): void => {
      const file = {
        path: AMAVIS_FILE,
        encoding: 'utf-8',
        text: printSettings({ ...settings, ...part }),
      } as const;
      store.edit((before) => withFiles(before, [file]));
    };
    return {
      settings,
      hasFile: text !== undefined,
      isHandWritten: !!text?.trim() && text !== printSettings(settings),
      unreadLines,
      isRefused,
      problems: checkSettings(settings),
      change,
    };
  }, [text, store]);
}
