import { toast } from 'sonner';
import { EXPECTATIONS_FILE } from '@/lib/analysis/expectations/file';
import { fileAt } from '@/lib/workspace/snapshot';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { withExpectations } from '@/components/workspace/questions/use-expectations';

type Rewrite = (text: string | undefined) => Promise<string>;

/** Has the worker rewrite the draft's expectations. Throws if they were edited meanwhile, as in another tab. */
export function useEditExpectations(): (rewrite: Rewrite, done: string) => Promise<void> {
  const { store } = useWorkspace();
  const currentText = (): string | undefined => fileAt(store.current().draft, EXPECTATIONS_FILE)?.text;
  return async (rewrite, done) => {
    const before = currentText();
    const after = await rewrite(before);
    if (currentText() !== before) throw new Error('The expectations have changed meanwhile. Try again.');
    store.edit((draft) => withExpectations(draft, after));
    toast.success(done);
  };
}
