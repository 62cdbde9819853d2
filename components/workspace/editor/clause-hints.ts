import type { editor } from 'monaco-editor/editor';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { ClauseUsage } from '@/lib/analysis/replay/types';
import type { SourceFile } from '@/lib/config/source';
import { fromRange } from '@/components/workspace/language/convert';
import { describeUsage } from '@/components/workspace/questions/use-clause-usage';
import type { DraftModels } from './draft-models';

/** Monaco's `InjectedTextCursorStops.Left`, so that the cursor never stands behind a hint. */
const CURSOR_BEFORE_HINT: editor.InjectedTextCursorStops = 2;
const NO_BREAK_SPACE = '\u00a0';

function hint(content: string, inlineClassName?: string): editor.IModelDecorationOptions {
  return {
    showIfCollapsed: true,
    after: {
      content,
      inlineClassName,
      inlineClassNameAffectsLetterSpacing: true,
      cursorStops: CURSOR_BEFORE_HINT,
    },
  };
}

function hintsFor({ path, text }: SourceFile, usage: ClauseUsage): editor.IModelDeltaDecoration[] {
  // The editor takes a lone CR for a character.
  const lines = TextDocument.create(path, '', 0, text.replace(/\r(?!\n)/g, ' '));
  return usage.clauses
    .filter(({ file }) => file === path)
    .map(({ end, requests }) => ({
      range: fromRange({ start: lines.positionAt(end), end: lines.positionAt(end) }),
      options: hint(
        `   ${describeUsage(requests, usage)}`.replaceAll(' ', NO_BREAK_SPACE),
        requests > 0 ? 'clause-hint clause-hint-used' : 'clause-hint',
      ),
    }));
}

/** After each `by` clause, how many logged requests it decides. */
export class ClauseHints {
  private readonly shown = new Map<editor.ITextModel, string[]>();

  constructor(private readonly models: DraftModels) {}

  show(files: readonly SourceFile[], usage: ClauseUsage): void {
    for (const file of files) {
      const model = this.models.modelOf(file.path);
      if (model) this.replace(model, hintsFor(file, usage));
    }
  }

  /** Each count leaves a blank as wide as it was, or wrapped lines would jump while the user types. */
  hide(): void {
    for (const [model, ids] of this.shown) {
      if (model.isDisposed() && this.shown.delete(model)) continue;
      // Deleting text gathers its hints in one place, where one blank is enough.
      const blanks = new Map<string, editor.IModelDeltaDecoration>();
      let isBlank = true;
      for (const id of ids) {
        const [range, after] = [model.getDecorationRange(id), model.getDecorationOptions(id)?.after];
        if (!range || !after) continue;
        isBlank &&= !after.inlineClassName;
        blanks.set(String(range.getEndPosition()), {
          range,
          options: hint(NO_BREAK_SPACE.repeat(after.content.length)),
        });
      }
      if (!isBlank || blanks.size < ids.length) this.replace(model, [...blanks.values()]);
    }
  }

  private replace(model: editor.ITextModel, hints: editor.IModelDeltaDecoration[]): void {
    this.shown.set(model, model.deltaDecorations(this.shown.get(model) ?? [], hints));
  }
}
