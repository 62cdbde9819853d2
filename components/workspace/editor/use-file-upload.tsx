import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { countOf } from '@/lib/base/plural';
import type { SourceFile } from '@/lib/config/source';
import { changedFiles, withFiles, type Snapshot } from '@/lib/workspace/snapshot';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Callout } from '@/components/ui/Callout';
import { Dialog, FormDialog } from '@/components/ui/Dialog';
import { readPickedFiles } from '@/components/workspace/files/pick-files';

/** A picked file has no folder, so it takes the place of the draft's one file of that name, if there is one. */
function placeIn(draft: Snapshot, file: SourceFile): SourceFile {
  const namesakes = draft.files.filter(({ path }) => `/${path}`.endsWith(`/${file.path}`));
  return namesakes.length === 1 && namesakes[0] ? { ...file, path: namesakes[0].path } : file;
}

/** Adds files to the draft: all of them, or none if one is bad. */
export function useFileUpload(): { upload: (chosen: File[]) => void; dialog: ReactNode } {
  const { store, canEdit } = useWorkspace();
  const [dialog, setDialog] = useState<ReactNode>();
  const close = (): void => setDialog(undefined);

  const refuse = (problems: string[]): void =>
    setDialog(
      <Dialog title="No file was added" description="The workspace is as it was." onClose={close}>
        {problems.map((problem, index) => (
          <Callout key={index} tone="danger">
            {problem}
          </Callout>
        ))}
      </Dialog>,
    );
  const add = (files: SourceFile[]): void => {
    store.edit((draft) => withFiles(draft, files));
    toast.success(`Put ${countOf(files.length, 'file')} in your draft.`);
  };
  const upload = async (chosen: File[]): Promise<void> => {
    const picked = await readPickedFiles(chosen, 'keep');
    const misplaced = picked.datasets.map(
      ({ name }) => `${name} holds entries, not configuration. Upload it as the dataset, under Settings.`,
    );
    if (picked.problems.length + misplaced.length > 0) return refuse([...picked.problems, ...misplaced]);
    const { base, draft } = store.current();
    const files = picked.files.map((file) => placeIn(draft, file));
    const { maskedTextProblem } = await import('@/lib/workspace/masked-text');
    const masked = canEdit && maskedTextProblem(files, base.files);
    if (masked) return refuse([masked]);
    const unsaved = changedFiles(base, draft).filter(
      ({ path, after }) => after && files.some((file) => file.path === path),
    );
    if (unsaved.length === 0) return add(files);
    setDialog(
      <FormDialog
        title="Replace unsaved changes?"
        description={`Your draft has unsaved changes to ${unsaved.map(({ path }) => path).join(', ')}.`}
        submitLabel="Replace"
        submitVariant="danger"
        onSubmit={() => add(files)}
        onClose={close}
      />,
    );
  };
  return { upload: (chosen) => void upload(chosen), dialog };
}
