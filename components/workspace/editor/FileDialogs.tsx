import type { ReactNode } from 'react';
import { sourceFromText, type SourceFile } from '@/lib/config/source';
import { pathProblem } from '@/lib/workspace/limits';
import { fileAt, withFiles, withoutFile } from '@/lib/workspace/snapshot';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { FormDialog } from '@/components/ui/Dialog';
import { Field, Input } from '@/components/ui/forms/Field';
import { formText } from '@/components/ui/forms/form-text';

interface NameFileDialogProps {
  /** The file to rename. Without one, a new file is made. */
  file?: SourceFile;
  onNamed: (path: string) => void;
  onClose: () => void;
}

export function NameFileDialog({ file, onNamed, onClose }: NameFileDialogProps): ReactNode {
  const { draft, store } = useWorkspace();
  const name = async (form: FormData): Promise<void> => {
    const path = formText(form, 'path').trim();
    if (path === file?.path) return;
    const problem = fileAt(draft, path) ? `There is already a file named ${path}.` : pathProblem(path);
    if (problem) throw new Error(problem);
    // Finding the includes needs the reader of configurations, which is large.
    const { renameFile } = await import('@/lib/workspace/renames');
    store.edit((now) =>
      file ? renameFile(now, file.path, path) : withFiles(now, [sourceFromText(path, '')]),
    );
    onNamed(path);
  };
  return (
    <FormDialog
      title={file ? `Rename ${file.path}` : 'New file'}
      description={
        file
          ? 'Each include that leads to it gets the new name too.'
          : 'An include finds it by the end of its path, so the folders on your server need not match.'
      }
      submitLabel={file ? 'Rename' : 'Create file'}
      onSubmit={name}
      onClose={onClose}
    >
      <Field label="Path">
        <Input mono required name="path" placeholder="schema/local.schema" defaultValue={file?.path} />
      </Field>
    </FormDialog>
  );
}

export function RemoveFileDialog({ path, onClose }: { path: string; onClose: () => void }): ReactNode {
  const { store } = useWorkspace();
  return (
    <FormDialog
      title={`Remove ${path}?`}
      description="It leaves your draft, with any unsaved changes to it. Saved revisions keep their copies."
      submitLabel="Remove file"
      submitVariant="danger"
      onSubmit={() => store.edit((draft) => withoutFile(draft, path))}
      onClose={onClose}
    />
  );
}
