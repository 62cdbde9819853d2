// A configuration after change files, in its own format.
import type { CheckDiagnostic } from '@/lib/check/codes';
import { sameTexts } from '@/lib/config/meaning/values';
import type { Config } from '@/lib/config/model/types';
import { type SourceFile, sourceFromText } from '@/lib/config/source';
import type { ConfigNode } from '../../model/tree';
import { applyFiles } from '../apply-files';
import type { StartingState } from '../config-state';
import { writtenOutDefault } from '../start/converted-defaults';
import { type StartOfConfig, startOf } from '../start/starting-state';
import { type Reload, patchConf } from './conf-patch';
import { patchLdif } from './ldif-patch';

export interface PatchedConfig {
  /** All of the change in one text, which takes the place of the main file. */
  readonly text: string;
  /** The files that change, where each keeps its own part. */
  readonly files: readonly SourceFile[];
  /** The files that the main one no longer reads, since it now holds their entries. */
  readonly absorbed: readonly string[];
  /** The text had to be written anew. */
  readonly losesComments: boolean;
}

export interface Patch {
  readonly diagnostics: readonly CheckDiagnostic[];
  /** Missing if a record would fail. */
  readonly result?: PatchedConfig;
}

export interface PatchOptions extends Pick<StartingState, 'hasModuleFile'> {
  readonly reload: Reload;
  /** See `startOf`. */
  readonly asText?: boolean;
}

/** The defaults that slapd writes out by itself do not belong in the text, unless the change has made another the default. */
function dropImplied(root: ConfigNode, { implied }: StartOfConfig): void {
  // The level 0 adds nothing to others.
  root.set(
    'olcLogLevel',
    root.items('olcLogLevel').filter((item) => !implied.has(item)),
  );
  for (const node of root.all())
    for (const { name, items } of [...node.attributes.values()])
      if (items.every((item) => implied.has(item)) && sameTexts(items, writtenOutDefault(node, name)))
        node.set(name, []);
}

export function patchConfig(config: Config, changes: readonly SourceFile[], options: PatchOptions): Patch {
  const { reload, asText, hasModuleFile } = options;
  const start = startOf(config, { asText });
  const { root, diagnostics } = applyFiles({ ...start, hasModuleFile }, changes, { skipsData: true });
  if (!root) return { diagnostics };
  const [main = sourceFromText('', '')] = config.files;
  if (config.format === 'cn-config') {
    const { text, absorbed } = patchLdif(start, main, root);
    return { diagnostics, result: { text, absorbed, files: [{ ...main, text }], losesComments: false } };
  }
  dropImplied(root, start);
  // slapd never reads these, and a slapd.conf cannot hold them.
  for (const node of root.childrenOf('other')) node.remove();
  const { text, files = [{ ...main, text }], losesComments = false } = patchConf(config, main, root, reload);
  return { diagnostics, result: { text, files, absorbed: [], losesComments } };
}
