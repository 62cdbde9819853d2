import { applyEdits } from '../edits';
import type { Config } from '../model/types';
import type { Release } from '../release';
import { type SourceFile, lineBreakOf } from '../source';
import { noteBehaviourChanges } from './behaviour';
import { noteRemovedBackends, updateAccessRules, updateDirectives } from './directives';
import { updateModules } from './modules';
import { dropBackendTuning, moveLastBindPrecision } from './places';
import { replaceSlurpd } from './replication';
import { Rewriter, type UpgradeNote } from './rewriter';
import { dropMovedSchema } from './schema';
import { moveToMdb } from './storage';

/** The last release that knows the Berkeley DB backends, and the first that knows mdb. */
export const WIDEST_RELEASE: Release = '2.4';

export interface Upgrade {
  /** Every file of the configuration, the main one first. One that needs no change is the same object. */
  readonly files: readonly SourceFile[];
  readonly changes: readonly UpgradeNote[];
  readonly manualSteps: readonly UpgradeNote[];
}

/** Fixes what old releases tolerated, such as a comment after the arguments. */
function applySafeFixes(rewriter: Rewriter): void {
  for (const { fixes, span } of rewriter.config.diagnostics) {
    const fix = fixes?.find(({ safe, edits }) => safe && edits.length > 0);
    if (fix?.edits.every((edit) => !rewriter.isEdited(edit.span)))
      rewriter.change(span, `${fix.title}.`, ...fix.edits);
  }
}

const STEPS = [
  moveToMdb,
  replaceSlurpd,
  dropMovedSchema,
  updateModules,
  dropBackendTuning,
  moveLastBindPrecision,
  updateDirectives,
  updateAccessRules,
  noteRemovedBackends,
  applySafeFixes,
];

/**
 * Rewrites a configuration for a release, whichever it was loaded for. Comments stay, and no line is deleted.
 * `from` only leaves out the steps for changes that lie behind the server.
 */
export function upgradeConfig(config: Config, target: Release, from?: Release): Upgrade {
  const rewriter = new Rewriter(config, target);
  for (const step of STEPS) step(rewriter);
  noteBehaviourChanges(rewriter, from);
  const files = config.files.map((file) => {
    const edits = rewriter.edits.filter(({ span }) => span.file === file.path);
    return edits.length === 0 ? file : { ...file, text: applyEdits(file.text, edits) };
  });
  const rank = ({ span }: UpgradeNote): number => config.files.findIndex(({ path }) => path === span.file);
  const inOrder = (notes: UpgradeNote[]): UpgradeNote[] =>
    notes.sort((a, b) => rank(a) - rank(b) || a.span.start - b.span.start);
  return { files, changes: inOrder(rewriter.changes), manualSteps: inOrder(rewriter.manualSteps) };
}

/** The text of a file, in which each include that leads to a changed file is replaced by that file's text. */
export function withChangedIncludes(upgraded: Config, changed: ReadonlySet<string>, path: string): string {
  const text = upgraded.files.find((file) => file.path === path)?.text ?? '';
  const lineBreak = lineBreakOf(text);
  const edits = upgraded.includes.flatMap(({ directive: { span }, file }) => {
    if (span.file !== path || file === undefined) return [];
    const included = withChangedIncludes(upgraded, changed, file);
    if (!changed.has(file) && included === upgraded.files.find((each) => each.path === file)?.text) return [];
    const line = upgraded.textOf(span);
    return {
      span,
      text: [`# Upgraded in place of: ${line}`, included.trimEnd(), `# End of: ${line}`].join(lineBreak),
    };
  });
  return applyEdits(text, edits);
}
