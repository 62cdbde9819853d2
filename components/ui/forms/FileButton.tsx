'use client';

import { useState, type ComponentProps, type ReactNode } from 'react';
import { Button } from '../Button';

type PickMode = 'file' | 'files' | 'folder';

/** `open` shows the browser's chooser. `input` is hidden, but must be rendered. */
export function useFilePicker(
  pick: PickMode,
  onFiles: (files: File[]) => void,
): { open: () => void; input: ReactNode } {
  const [element, setElement] = useState<HTMLInputElement | null>(null);
  const input = (
    <input
      ref={setElement}
      type="file"
      hidden
      multiple={pick !== 'file'}
      {...(pick === 'folder' && { webkitdirectory: '' })}
      onChange={({ target }) => {
        onFiles([...(target.files ?? [])]);
        // So that the same file can be chosen again after it is fixed.
        target.value = '';
      }}
    />
  );
  return { open: () => element?.click(), input };
}

interface FileButtonProps extends Omit<ComponentProps<typeof Button>, 'onClick'> {
  pick: PickMode;
  onFiles: (files: File[]) => void;
}

export function FileButton({ pick, onFiles, ...button }: FileButtonProps): ReactNode {
  const { open, input } = useFilePicker(pick, onFiles);
  return (
    <>
      <Button {...button} onClick={open} />
      {input}
    </>
  );
}
