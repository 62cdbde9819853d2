import { maskSettings } from '@/lib/amavis/settings/print-settings';
import { AMAVIS_FILE } from '@/lib/amavis/settings/settings';
import { EXPECTATIONS_FILE } from '@/lib/analysis/expectations/file';
import { maskExpectations } from '@/lib/analysis/expectations/mask';
import { loadConfigFromFiles } from '@/lib/config/load';
import { maskSecrets } from '@/lib/config/secrets';
import { sourceFromText, type SourceFile } from '@/lib/config/source';
import type { Snapshot } from '@/lib/workspace/snapshot';

const WITHHELD = '# The configuration does not include this file, so only editors can see it.\n';

const MASKS = new Map([
  [EXPECTATIONS_FILE, maskExpectations],
  [AMAVIS_FILE, maskSettings],
]);

/** A file that slapd would not read has no known syntax, so nobody can tell where its secrets are. */
export function maskSnapshot({ files, mainPath, release }: Snapshot): SourceFile[] {
  const included = new Set(loadConfigFromFiles(files, mainPath, release).files.map((file) => file.path));
  return files.map((file) => {
    if (included.has(file.path) && file.path !== AMAVIS_FILE) return maskSecrets(file);
    const masked = MASKS.get(file.path)?.(file.text);
    return sourceFromText(file.path, masked ?? WITHHELD);
  });
}
