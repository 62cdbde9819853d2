'use client';
import { Copy } from 'lucide-react';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { IconButton } from './Button';

export async function copyText(text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    toast.success('Copied.');
  } catch {
    toast.error('This browser keeps the page from the clipboard. Select the text and copy it.');
  }
}

export function CopyButton({ label, text }: { label: string; text: string }): ReactNode {
  return <IconButton icon={Copy} label={label} onClick={() => void copyText(text)} />;
}
