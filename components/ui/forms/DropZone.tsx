'use client';

import { clsx } from 'clsx';
import { fromEvent } from 'file-selector';
import { useState, type DragEvent, type ReactNode } from 'react';

interface DropZoneProps {
  onFiles: (files: File[]) => void;
  className?: string;
  children: ReactNode;
}

/** Takes dropped files and whole folders, before anything inside it can. */
export function DropZone({ onFiles, className, children }: DropZoneProps): ReactNode {
  const [isOver, setOver] = useState(false);
  const acceptDrag = (event: DragEvent, willBeOver: boolean): boolean => {
    if (!event.dataTransfer.types.includes('Files')) return false;
    event.preventDefault();
    event.stopPropagation();
    setOver(willBeOver);
    return true;
  };
  const drop = async (event: DragEvent): Promise<void> => {
    if (acceptDrag(event, false))
      onFiles((await fromEvent(event.nativeEvent)).filter((item) => item instanceof File));
  };
  return (
    <div
      className={clsx('relative', className)}
      onDragOverCapture={(event) => acceptDrag(event, true)}
      onDragLeave={() => setOver(false)}
      onDropCapture={(event) => void drop(event)}
    >
      {children}
      {isOver && (
        <div className="pointer-events-none absolute inset-0 z-30 grid place-items-center rounded-lg border-2 border-dashed border-accent bg-accent-soft/90 font-medium text-accent">
          Drop to add the files
        </div>
      )}
    </div>
  );
}
