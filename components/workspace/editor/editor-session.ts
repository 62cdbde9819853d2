import type { IDisposable, IPosition, IRange, editor } from 'monaco-editor/editor';
import type { CodeAction, Position } from 'vscode-languageserver-types';
import type { DraftStore } from '@/components/shared/draft/draft-store';
import { EDITOR_OPTIONS, type Monaco } from '@/components/shared/monaco/use-monaco';
import { toPosition } from '@/components/workspace/language/convert';
import { ClauseHints } from './clause-hints';
import { DRAFT_SCHEME, DraftModels } from './draft-models';
import { pathOf, registerProviders } from './providers';

export interface Cursor {
  readonly path: string;
  readonly position: Position;
}

interface EditorListener {
  onCursor(cursor: Cursor): void;
  onSwitchFile(path: string): void;
}

interface SnippetController extends editor.IEditorContribution {
  insert(snippet: string, options: { adjustWhitespace: boolean }): void;
}

/** The Monaco editor of the Editor screen, with a model for each file of the draft. */
export class EditorSession implements IDisposable {
  readonly models: DraftModels;
  readonly hints: ClauseHints;
  private readonly view: editor.IStandaloneCodeEditor;
  private readonly viewStates = new WeakMap<editor.ITextModel, editor.ICodeEditorViewState | null>();
  private readonly owned: IDisposable[];
  private shownPath?: string;

  constructor(
    monaco: Monaco,
    host: HTMLElement,
    store: DraftStore,
    private readonly listener: EditorListener,
  ) {
    this.models = new DraftModels(monaco, store);
    this.hints = new ClauseHints(this.models);
    this.view = monaco.editor.create(host, {
      ...EDITOR_OPTIONS,
      model: null,
      ariaLabel: 'Configuration',
      // Enter at the end of a finished word should start a line.
      acceptSuggestionOnEnter: 'smart',
      autoIndent: 'advanced',
      quickSuggestions: { other: 'on', strings: 'on', comments: 'off' },
      dropIntoEditor: { enabled: false },
    });
    // Monaco would start its hover only when the page is idle, and miss a pointer that comes to rest before that.
    this.view.getContribution('editor.contrib.contentHover');
    this.owned = [
      ...registerProviders(monaco, this.view, this.models, store),
      this.view.onDidChangeCursorPosition(() => this.reportCursor()),
      monaco.editor.registerEditorOpener({
        openCodeEditor: (_source, uri, place) => {
          if (uri.scheme === DRAFT_SCHEME) this.show(pathOf({ uri }), place);
          else this.run('editor.action.peekDefinition');
          return true;
        },
      }),
    ];
  }

  /** Opens a file where it was left, or at the place given. */
  show(path: string, place?: IRange | IPosition): void {
    const [current, model] = [this.view.getModel(), this.models.modelOf(path)];
    if (!model) return;
    if (model !== current) {
      if (current) this.viewStates.set(current, this.view.saveViewState());
      this.view.setModel(model);
      this.view.restoreViewState(this.viewStates.get(model) ?? null);
    }
    if (this.shownPath !== undefined && this.shownPath !== path) this.listener.onSwitchFile(path);
    this.shownPath = path;
    if (place) {
      const position =
        'column' in place ? place : { lineNumber: place.startLineNumber, column: place.startColumn };
      this.view.setPosition(position);
      this.view.revealPositionInCenterIfOutsideViewport(position);
      this.view.focus();
    }
    // Monaco would colour the lines a moment later, and lose a pointer that lands while it redraws them.
    this.view.handleInitialized?.();
    this.reportCursor();
  }

  run(action: string): void {
    this.view.focus();
    this.view.trigger('console', action, undefined);
  }

  applyFix({ edit = {}, command }: CodeAction): void {
    this.models.apply(edit);
    if (command) this.view.trigger('console', command.command, command.arguments?.[0]);
  }

  /** Inserts whole lines before the given one. */
  insertSnippet(snippet: string, lineNumber: number): void {
    const model = this.view.getModel();
    if (!model) return;
    const isPastEnd = lineNumber > model.getLineCount();
    this.view.focus();
    this.view.setPosition(isPastEnd ? model.getFullModelRange().getEndPosition() : { lineNumber, column: 1 });
    const controller = this.view.getContribution<SnippetController>('snippetController2');
    controller?.insert(isPastEnd ? `\n${snippet}` : snippet, { adjustWhitespace: false });
  }

  dispose(): void {
    for (const each of [...this.owned, this.view, this.models]) each.dispose();
  }

  private reportCursor(): void {
    const [model, position] = [this.view.getModel(), this.view.getPosition()];
    if (model && position) this.listener.onCursor({ path: pathOf(model), position: toPosition(position) });
  }
}
