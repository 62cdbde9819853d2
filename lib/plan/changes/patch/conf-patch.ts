// Writes a changed cn=config into the slapd.conf that it came from, with its comments and layout.
import { applyEdits } from '@/lib/config/edits';
import { wholeLines } from '@/lib/config/locate';
import type { Config } from '@/lib/config/model/types';
import { pieceKindOf } from '@/lib/config/pieces/kind';
import { type SourceFile, lineBreakOf } from '@/lib/config/source';
import { compareServers } from '../../model/compare';
import { fromConfig } from '../../model/server-config';
import type { ConfigNode } from '../../model/tree';
import { updatedLayout } from '../../pull/layout';
import { pull } from '../../pull/pull';
import type { ServerConfig } from '../../types';
import { addStandardEntries } from '../start/converted-defaults';
import { toTree } from '../../model/tree';

/** Loads the configuration again, with other texts for some of its files. */
export type Reload = (files: readonly SourceFile[]) => Config;

/** The comments between which an included file stands while it is edited as a part of the main one. */
const MARKED_FILE = /^#\0begin (\d+)\r?\n([^]*?)^#\0end \1\r?\n/m;
const MARK = /^#\0.*\r?\n/gm;

function serverOf(config: Config): ServerConfig {
  const root = toTree(fromConfig(config).server);
  addStandardEntries(root);
  return root.toServer();
}

function withIncludesMarked(config: Config, file: SourceFile, takesSchemas: boolean): string {
  const edits = config.includes.flatMap(({ directive: { span }, file: path }, at) => {
    const included = config.files.find((each) => each.path === path);
    if (span.file !== file.path || !included || (!takesSchemas && pieceKindOf(included.text) === 'schema'))
      return [];
    const text = withIncludesMarked(config, included, takesSchemas).replace(/(?<!\n)$/, '\n');
    return { span: wholeLines(file.text, span), text: `#\0begin ${at}\n${text}#\0end ${at}\n` };
  });
  return applyEdits(file.text, edits);
}

/** Takes the included files out again, and adds each to `files`. */
function splitMarked(config: Config, marked: string, files: Map<string, SourceFile>): string {
  const found = MARKED_FILE.exec(marked);
  const include = found && config.includes[Number(found[1])];
  const file = config.files.find(({ path }) => path === include?.file);
  if (!found || !include || !file) return marked;
  const { span } = include.directive;
  const text = splitMarked(config, found[2] ?? '', files).replace(/\r?\n/g, lineBreakOf(file.text));
  if (text.trimEnd() !== file.text.trimEnd()) files.set(file.path, { ...file, text });
  const holder = config.files.find(({ path }) => path === span.file)?.text ?? '';
  const line = config.textOf(wholeLines(holder, span)).replace(/(?<!\n)$/, '\n');
  return (
    marked.slice(0, found.index) +
    line +
    splitMarked(config, marked.slice(found.index + found[0].length), files)
  );
}

export interface ConfPatch {
  /** The main file, with each included one that has changed in the place of its `include` line. */
  readonly text: string;
  /** The same change, made in each file by itself. Missing where that cannot be done. */
  readonly files?: readonly SourceFile[];
  readonly losesComments?: boolean;
}

export function patchConf(config: Config, main: SourceFile, root: ConfigNode, reload: Reload): ConfPatch {
  const wanted = root.toServer();
  const load = (text: string): Config => reload([{ ...main, text }]);
  const errorCount = ({ diagnostics }: Config): number =>
    diagnostics.filter(({ severity }) => severity === 'error').length;
  const fresh = pull(wanted);
  const freshConfig = load(fresh);
  const isRight = (patched: Config): boolean =>
    errorCount(patched) <= Math.max(errorCount(config), errorCount(freshConfig)) &&
    compareServers(serverOf(patched), wanted).length === 0;
  const own = root.database('config');
  const needsConfig =
    !config.databases.some(({ type }) => type === 'config') &&
    (!!own?.attributes.size || !!own?.children.length);
  const updated = (text: string): string =>
    updatedLayout(load(needsConfig ? `${text.trimEnd()}\n\ndatabase config\n` : text), freshConfig, {
      keepsLogLevel: true,
    });
  const alone = updated(main.text);
  if (isRight(load(alone))) return { text: alone, files: [{ ...main, text: alone }] };
  for (const takesSchemas of config.files.length > 1 ? [false, true] : []) {
    const marked = updated(withIncludesMarked(config, main, takesSchemas));
    const changed = new Map<string, SourceFile>();
    const files = [{ ...main, text: splitMarked(config, marked, changed) }, ...changed.values()];
    const isSplit = !files.some(({ text }) => text.includes('\0')) && isRight(reload(files));
    const text = marked.replace(MARK, '');
    if (isRight(load(text))) return { text, ...(isSplit && { files }) };
  }
  return { text: fresh, losesComments: true };
}
