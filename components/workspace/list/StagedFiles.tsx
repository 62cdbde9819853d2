import { FileUp, FolderUp, Upload, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Badge } from '@/components/ui/Badge';
import { Button, IconButton } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { DropZone } from '@/components/ui/forms/DropZone';
import { FileButton } from '@/components/ui/forms/FileButton';
import type { Staging } from './use-staging';

function Row({
  name,
  onRemove,
  children,
}: {
  name: string;
  onRemove: () => void;
  children: ReactNode;
}): ReactNode {
  return (
    <li className="flex h-9 items-center gap-2 pr-1 pl-3">
      <span className="flex-1 truncate font-mono text-xs">{name}</span>
      {children}
      <IconButton icon={X} label={`Leave out ${name}`} onClick={onRemove} />
    </li>
  );
}

export function StagedFiles({ staging }: { staging: Staging }): ReactNode {
  const { files, datasets, problems, mainPath, dataset } = staging;
  return (
    <>
      <DropZone
        onFiles={staging.add}
        className="flex flex-col items-center gap-2 rounded-lg border border-dashed border-line-strong p-6 text-center"
      >
        <Upload aria-hidden className="size-5 text-faint" />
        <p>Drop a slapd.conf with its includes and schemas, a cn=config LDIF or a slapd.d folder.</p>
        <p className="text-xs text-muted">
          Add an LDIF of your entries to simulate against them. OpenLDAP&apos;s own schemas are built in.
        </p>
        <div className="mt-1 flex gap-2">
          <FileButton pick="files" icon={FileUp} onFiles={staging.add}>
            Choose files
          </FileButton>
          <FileButton pick="folder" icon={FolderUp} onFiles={staging.add}>
            Choose a folder
          </FileButton>
        </div>
      </DropZone>
      {problems.length > 0 && (
        <Callout tone="danger" className="max-h-40 overflow-auto">
          {problems.map((problem, index) => (
            <p key={index}>Left out: {problem}</p>
          ))}
        </Callout>
      )}
      {files.length + datasets.length > 0 && (
        <ul aria-label="Chosen files" className="max-h-72 divide-y overflow-auto rounded-lg border">
          {files.map(({ path }) => (
            <Row key={path} name={path} onRemove={() => staging.remove(path)}>
              {path === mainPath ? (
                <Badge tone="accent">Main file</Badge>
              ) : (
                <Button size="sm" variant="ghost" onClick={() => staging.chooseMain(path)}>
                  Make main
                </Button>
              )}
            </Row>
          ))}
          {datasets.map((file) => (
            <Row key={file.name} name={file.name} onRemove={() => staging.remove(file.name)}>
              {file === dataset ? (
                <Badge tone="ok">Dataset</Badge>
              ) : (
                <Badge>Not used: a workspace has one dataset</Badge>
              )}
            </Row>
          ))}
        </ul>
      )}
    </>
  );
}
