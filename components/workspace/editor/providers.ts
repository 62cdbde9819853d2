import type { IDisposable, IPosition, Uri, editor, languages } from 'monaco-editor/editor';
import type { CodeAction } from 'vscode-languageserver-types';
import { SAVE_AS_UTF8 } from '@/lib/language/commands';
import { toEditorText } from '@/lib/workspace/line-ends';
import { asUtf8 } from '@/lib/workspace/snapshot';
import type { DraftStore } from '@/components/shared/draft/draft-store';
import { languageOf } from '@/components/shared/monaco/languages';
import type { Monaco } from '@/components/shared/monaco/use-monaco';
import {
  fromCommand,
  fromCompletion,
  fromEdit,
  fromMarkup,
  fromRange,
  fromSymbol,
  toPosition,
  toRange,
} from '@/components/workspace/language/convert';
import { languageFor } from '@/components/workspace/language/use-language';
import { DRAFT_SCHEME, type DraftModels } from './draft-models';

const BUILTIN_SCHEME = 'builtin';

export function pathOf({ uri }: { uri: Uri }): string {
  return uri.path.slice(1);
}

function fromAction(
  models: DraftModels,
  { title, kind, isPreferred, edit, command }: CodeAction,
): languages.CodeAction {
  const edits = Object.entries(edit?.changes ?? {}).flatMap(([path, changes]) =>
    changes.map((change) => ({
      resource: models.uriOf(path),
      textEdit: fromEdit(change),
      versionId: undefined,
    })),
  );
  return { title, kind, isPreferred, edit: { edits }, command: command && fromCommand(command) };
}

/** Monaco can only peek into a model, so a built-in schema gets one. It refuses edits by undoing them. */
function builtinModel(monaco: Monaco, path: string, text: string): editor.ITextModel {
  const uri = monaco.Uri.from({ scheme: BUILTIN_SCHEME, path: `/${path}` });
  const known = monaco.editor.getModel(uri);
  if (known) return known;
  const model = monaco.editor.createModel(text, languageOf(text), uri);
  model.onDidChangeContent(({ isFlush }) => isFlush || model.setValue(text));
  return model;
}

function wordStartAt(model: editor.ITextModel, position: IPosition): number {
  return model.getWordUntilPosition(position).startColumn;
}

/** Connects Monaco's features to the language worker, for the draft's files alone. */
export function registerProviders(
  monaco: Monaco,
  view: editor.ICodeEditor,
  models: DraftModels,
  store: DraftStore,
): IDisposable[] {
  const drafts = { scheme: DRAFT_SCHEME };
  const language = (): ReturnType<typeof languageFor> => languageFor(store.current().draft);
  return [
    monaco.editor.registerCommand(SAVE_AS_UTF8, (_services, path: string) =>
      store.edit((draft) => asUtf8(draft, path)),
    ),
    monaco.languages.registerCompletionItemProvider(drafts, {
      triggerCharacters: ['=', '.', ',', '(', '@', '/', '"'],
      provideCompletionItems: async (model, position) => {
        const wordStart = wordStartAt(model, position);
        const items = await language().complete(pathOf(model), toPosition(position));
        // If the user has typed on into the next word, Monaco would reuse these suggestions for it and show
        // nothing. After an empty answer it asks again.
        const cursor = view.getModel() === model ? view.getPosition() : null;
        if (cursor && wordStartAt(model, cursor) > wordStart) return { suggestions: [] };
        return { incomplete: true, suggestions: items.map((item) => fromCompletion(monaco, item)) };
      },
    }),
    monaco.languages.registerHoverProvider(drafts, {
      provideHover: async (model, position) => {
        const hover = await language().hover(pathOf(model), toPosition(position));
        return (
          hover && { contents: [fromMarkup(hover.contents)], range: hover.range && fromRange(hover.range) }
        );
      },
    }),
    monaco.languages.registerCodeActionProvider(drafts, {
      provideCodeActions: async (model, range) => {
        const actions = await language().quickFixes(pathOf(model), toRange(range));
        return { actions: actions.map((action) => fromAction(models, action)), dispose: () => undefined };
      },
    }),
    monaco.languages.registerDefinitionProvider(drafts, {
      provideDefinition: async (model, position) => {
        const found = await language().findDefinition(pathOf(model), toPosition(position));
        if (!found) return undefined;
        const uri = found.builtinText
          ? builtinModel(monaco, found.uri, found.builtinText).uri
          : models.uriOf(found.uri);
        return { uri, range: fromRange(found.range) };
      },
    }),
    monaco.languages.registerDocumentSymbolProvider(drafts, {
      provideDocumentSymbols: async (model) =>
        (await language().outline(pathOf(model))).map((symbol) => fromSymbol(monaco, symbol)),
    }),
    monaco.languages.registerFoldingRangeProvider(drafts, {
      provideFoldingRanges: async (model) =>
        (await language().foldingRanges(pathOf(model))).map(({ startLine, endLine }) => ({
          start: startLine + 1,
          end: endLine + 1,
        })),
    }),
    monaco.languages.registerDocumentFormattingEditProvider(drafts, {
      provideDocumentFormattingEdits: async (model) => [
        { range: model.getFullModelRange(), text: toEditorText(await language().format(pathOf(model))) },
      ],
    }),
  ];
}
