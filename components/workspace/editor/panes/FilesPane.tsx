import { clsx } from 'clsx';
import {
  Download,
  Ellipsis,
  FileCode,
  FilePlus,
  FileText,
  Pencil,
  Star,
  Trash2,
  Type,
  Upload,
} from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { SourceFile } from '@/lib/config/source';
import { asUtf8, changedFiles } from '@/lib/workspace/snapshot';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { IconButton } from '@/components/ui/Button';
import { downloadFile } from '@/components/ui/download';
import { useFilePicker } from '@/components/ui/forms/FileButton';
import { Pane } from '@/components/ui/layout/Panel';
import { Menu, MenuItem, MenuSeparator } from '@/components/ui/Menu';
import { useForDownload } from '@/components/workspace/files/use-for-download';
import { NameFileDialog, RemoveFileDialog } from '../FileDialogs';

interface FileMenuProps {
  file: SourceFile;
  onRename: () => void;
  onRemove: () => void;
}

function FileMenu({ file, onRename, onRemove }: FileMenuProps): ReactNode {
  const { draft, store } = useWorkspace();
  const isMain = file.path === draft.mainPath;
  const forDownload = useForDownload();
  return (
    <Menu align="start" trigger={<IconButton icon={Ellipsis} label={`Actions for ${file.path}`} />}>
      <MenuItem icon={Download} onSelect={() => downloadFile(forDownload(file))}>
        Download
      </MenuItem>
      <MenuItem icon={Pencil} onSelect={onRename}>
        Rename
      </MenuItem>
      <MenuItem
        icon={Star}
        disabled={isMain}
        onSelect={() => store.edit(() => ({ ...draft, mainPath: file.path }))}
      >
        Make it the main file
      </MenuItem>
      {file.encoding !== 'utf-8' && (
        <MenuItem icon={Type} onSelect={() => store.edit(() => asUtf8(draft, file.path))}>
          Change from {file.encoding} to utf-8
        </MenuItem>
      )}
      <MenuSeparator />
      <MenuItem icon={Trash2} disabled={isMain} onSelect={onRemove}>
        Remove
      </MenuItem>
    </Menu>
  );
}

interface FilesPaneProps {
  openPath: string;
  onOpen: (path: string) => void;
  onUpload: (files: File[]) => void;
}

export function FilesPane({ openPath, onOpen, onUpload }: FilesPaneProps): ReactNode {
  const { base, draft } = useWorkspace();
  const [dialog, setDialog] = useState<ReactNode>();
  const picker = useFilePicker('files', onUpload);
  const close = (): void => setDialog(undefined);
  const name = (file?: SourceFile): void =>
    setDialog(<NameFileDialog file={file} onNamed={onOpen} onClose={close} />);
  const changed = new Set(changedFiles(base, draft).map(({ path }) => path));
  const rank = ({ path }: SourceFile): string => (path === draft.mainPath ? '' : path);
  const actions = (
    <>
      <IconButton icon={FilePlus} label="New file" onClick={() => name()} />
      <IconButton icon={Upload} label="Upload files" onClick={picker.open} />
      {picker.input}
    </>
  );
  return (
    <Pane title="Files" actions={actions} className="max-h-2/5 shrink-0 pb-1">
      <ul>
        {draft.files
          .toSorted((a, b) => rank(a).localeCompare(rank(b)))
          .map((file) => {
            const { path } = file;
            const Icon = path === draft.mainPath ? FileCode : FileText;
            const nameAt = path.lastIndexOf('/') + 1;
            return (
              <li
                key={path}
                className={clsx(
                  'flex items-center pr-1.5',
                  path === openPath ? 'bg-accent-soft' : 'hover:bg-hover',
                )}
              >
                <button
                  type="button"
                  title={path}
                  aria-current={path === openPath}
                  onClick={() => onOpen(path)}
                  className="flex min-h-7 min-w-0 flex-1 items-center gap-1.5 py-0.5 pl-3 text-left"
                >
                  <Icon aria-hidden className="size-3.5 shrink-0 text-faint" />
                  <span className="min-w-0 leading-tight wrap-anywhere">
                    <span className="text-muted">{path.slice(0, nameAt)}</span>
                    <wbr />
                    {path.slice(nameAt)}
                  </span>
                  {changed.has(path) && (
                    <span
                      role="img"
                      aria-label="changed"
                      className="size-1.5 shrink-0 rounded-full bg-accent"
                    />
                  )}
                </button>
                <FileMenu
                  file={file}
                  onRename={() => name(file)}
                  onRemove={() => setDialog(<RemoveFileDialog path={path} onClose={close} />)}
                />
              </li>
            );
          })}
      </ul>
      {dialog}
    </Pane>
  );
}
