import { ClipboardCopy, ClipboardPaste } from 'lucide-react';
import dynamic from 'next/dynamic';
import { useState, type ReactNode } from 'react';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Button } from '@/components/ui/Button';

const PasteChangeDialog = dynamic(async () => (await import('./PasteChangeDialog')).PasteChangeDialog, {
  ssr: false,
});
const CopyAsLdifDialog = dynamic(async () => (await import('./CopyAsLdifDialog')).CopyAsLdifDialog, {
  ssr: false,
});

export function ChangeFileButtons(): ReactNode {
  const { isDirty } = useWorkspace();
  const [dialog, setDialog] = useState<'paste' | 'copy'>();
  const [pasted, setPasted] = useState('');
  const close = (): void => setDialog(undefined);
  return (
    <>
      <Button variant="ghost" icon={ClipboardPaste} title="Paste a change" onClick={() => setDialog('paste')}>
        <span className="max-xl:sr-only">Paste a change</span>
      </Button>
      <Button
        variant="ghost"
        icon={ClipboardCopy}
        title={isDirty ? 'Copy as LDIF' : 'Copy as LDIF, once the draft has unsaved changes'}
        disabled={!isDirty}
        onClick={() => setDialog('copy')}
      >
        <span className="max-xl:sr-only">Copy as LDIF</span>
      </Button>
      {dialog === 'paste' && <PasteChangeDialog text={pasted} onText={setPasted} onClose={close} />}
      {dialog === 'copy' && <CopyAsLdifDialog onClose={close} />}
    </>
  );
}
