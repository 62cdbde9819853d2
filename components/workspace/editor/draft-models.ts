import type { IDisposable, Uri, editor } from 'monaco-editor/editor';
import type { WorkspaceEdit } from 'vscode-languageserver-types';
import type { Problem } from '@/lib/language/problems';
import type { Revision } from '@/lib/services/workspaces/revisions';
import { fromEditorText, toEditorText } from '@/lib/workspace/line-ends';
import { fileAt, withFiles } from '@/lib/workspace/snapshot';
import type { DraftStore } from '@/components/shared/draft/draft-store';
import { languageOf } from '@/components/shared/monaco/languages';
import type { Monaco } from '@/components/shared/monaco/use-monaco';
import { fromEdit, fromRange, fromSeverity } from '@/components/workspace/language/convert';

export const DRAFT_SCHEME = 'draft';

interface OpenFile {
  readonly model: editor.ITextModel;
  /** The draft's text that the model now shows. */
  text: string;
  /** The text before the user's edits. Untouched lines keep the line ends that they have here. */
  original: string;
}

/** Keeps one Monaco model for each file of the draft, and each model and its file equal. */
export class DraftModels implements IDisposable {
  private readonly open = new Map<string, OpenFile>();
  private readonly unsubscribe: () => void;
  private isFollowing = false;
  private base?: Revision;

  constructor(
    private readonly monaco: Monaco,
    private readonly store: DraftStore,
  ) {
    this.followDraft();
    this.unsubscribe = store.subscribe(() => this.followDraft());
  }

  uriOf(path: string): Uri {
    return this.monaco.Uri.from({ scheme: DRAFT_SCHEME, path: `/${path}` });
  }

  modelOf(path: string): editor.ITextModel | undefined {
    return this.open.get(path)?.model;
  }

  /** Each file's edits are one step to undo. */
  apply({ changes = {} }: WorkspaceEdit): void {
    for (const [path, edits] of Object.entries(changes)) this.edit(this.modelOf(path), edits.map(fromEdit));
  }

  showProblems(problems: readonly Problem[]): void {
    for (const [path, { model }] of this.open) {
      const markers = problems
        .filter(({ uri }) => uri === path)
        .map(({ range, severity, message, code, relatedInformation = [] }) => ({
          ...fromRange(range),
          severity: fromSeverity(this.monaco, severity),
          message,
          code,
          relatedInformation: relatedInformation.map(({ location, message }) => ({
            ...fromRange(location.range),
            resource: this.uriOf(location.uri),
            message,
          })),
        }));
      this.monaco.editor.setModelMarkers(model, 'slapd', markers);
    }
  }

  dispose(): void {
    this.unsubscribe();
    for (const { model } of this.open.values()) model.dispose();
  }

  private edit(model: editor.ITextModel | undefined, edits: editor.IIdentifiedSingleEditOperation[]): void {
    model?.pushStackElement();
    model?.pushEditOperations(null, edits, () => null);
    model?.pushStackElement();
  }

  private create(path: string, text: string): void {
    const model = this.monaco.editor.createModel(
      toEditorText(text),
      languageOf(text, path),
      this.uriOf(path),
    );
    model.setEOL(this.monaco.editor.EndOfLineSequence.LF);
    model.updateOptions({
      bracketColorizationOptions: { enabled: false, independentColorPoolPerBracketType: false },
    });
    const file: OpenFile = { model, text, original: text };
    model.onDidChangeContent(() => {
      if (this.isFollowing) return;
      file.text = fromEditorText(model.getValue(), file.original);
      this.store.edit((draft) =>
        withFiles(draft, [{ encoding: 'utf-8', ...fileAt(draft, path), path, text: file.text }]),
      );
    });
    this.open.set(path, file);
  }

  /** Brings in what changed outside the editor: a merge, an upload, another tab. */
  private followDraft(): void {
    const {
      base,
      draft: { files },
    } = this.store.current();
    // A new base brings somebody else's work, and so does every state from another tab. Undo must not remove that.
    const isUndoable = base === this.base;
    this.base = base;
    const paths = new Set(files.map(({ path }) => path));
    for (const [path, { model }] of this.open) {
      if (!paths.has(path) && this.open.delete(path)) model.dispose();
    }
    for (const { path, text } of files) {
      const file = this.open.get(path);
      if (!file) this.create(path, text);
      else if (file.text !== text) this.replaceText(path, file, text, isUndoable);
    }
  }

  /** Empties the model's undo history, and leaves the cursor where it is. */
  private startAfresh(model: editor.ITextModel, text: string): void {
    const view = this.monaco.editor.getEditors().find((each) => each.getModel() === model);
    const place = view?.saveViewState() ?? null;
    model.setValue(text);
    model.setEOL(this.monaco.editor.EndOfLineSequence.LF);
    view?.restoreViewState(place);
  }

  private replaceText(path: string, file: OpenFile, text: string, isUndoable: boolean): void {
    file.text = file.original = text;
    this.isFollowing = true;
    if (isUndoable)
      this.edit(file.model, [{ range: file.model.getFullModelRange(), text: toEditorText(text) }]);
    else this.startAfresh(file.model, toEditorText(text));
    this.isFollowing = false;
    this.monaco.editor.setModelLanguage(file.model, languageOf(text, path));
  }
}
