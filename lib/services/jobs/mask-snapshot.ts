import { maskSettings } from '@/lib/amavis/settings/print-settings';
import { AMAVIS_FILE } from '@/lib/amavis/settings/settings';
import { EXPECTATIONS_FILE } from '@/lib/analysis/expectations/file';
import { maskExpectations } from '@/lib/analysis/expectations/mask';
import { isPureSilencing } from '@/lib/check/silence';
import { loadConfigFromFiles } from '@/lib/config/load';
import type { Config } from '@/lib/config/model/types';
import { sourceFromText, type SourceFile } from '@/lib/config/source';
import { UNREAD_FILE, WITHHELD } from '@/lib/config/stand-ins';
import { viewerCopy } from '@/lib/config/viewer-copy';
import { secretUnlessHarmless } from '@/lib/ldap/secret-values';
import type { Snapshot } from '@/lib/workspace/snapshot';

const NOT_INCLUDED = `${WITHHELD} The configuration does not include this file.\n`;

/** A file that slapd would not read has no known syntax, so nobody can tell where its secrets are. */
export function maskSnapshot(
  { files, mainPath, release }: Snapshot,
  maskConfig = (config: Config): SourceFile[] => viewerCopy(config, isPureSilencing),
): SourceFile[] {
  const config = loadConfigFromFiles(files, mainPath, release);
  const included = new Map(maskConfig(config).map((file) => [file.path, file]));
  return files.map(({ path, text }) => {
    if (path === AMAVIS_FILE) return sourceFromText(path, maskSettings(text) ?? UNREAD_FILE);
    if (path !== EXPECTATIONS_FILE) return included.get(path) ?? sourceFromText(path, NOT_INCLUDED);
    return sourceFromText(path, maskExpectations(text, secretUnlessHarmless(config.schema)) ?? UNREAD_FILE);
  });
}
