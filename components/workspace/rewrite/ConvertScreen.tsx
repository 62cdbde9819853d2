'use client';

import { useMutation } from '@tanstack/react-query';
import { Download, Plus } from 'lucide-react';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { sourceFromText, type SourceFile } from '@/lib/config/source';
import { fileAt } from '@/lib/workspace/snapshot';
import { createWorkspace } from '@/components/api/workspace/workspaces';
import { editorPath } from '@/components/paths';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { TextView } from '@/components/shared/monaco/TextViews';
import { Button } from '@/components/ui/Button';
import { Callout, ErrorCallout } from '@/components/ui/Callout';
import { downloadFile } from '@/components/ui/download';
import { Select } from '@/components/ui/forms/Field';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { Page } from '@/components/ui/layout/Page';
import { Loading } from '@/components/ui/Loading';
import { useLanguage } from '@/components/workspace/language/use-language';
import { useForDownload } from '@/components/workspace/files/use-for-download';
import { NoteList } from './NoteList';

const FORMS = {
  'cn-config': { name: 'cn=config', path: 'slapd.ldif', use: 'Load it with slapadd -n0.' },
  'slapd.conf': { name: 'slapd.conf', path: 'slapd.conf', use: 'Test it with slaptest -f.' },
};

function Side({ title, children }: { title: ReactNode; children: ReactNode }): ReactNode {
  return (
    <div className="flex min-h-0 min-w-0 flex-1 flex-col">
      <div className="flex h-11 shrink-0 items-center gap-2 border-b px-3 text-xs text-muted">{title}</div>
      {children}
    </div>
  );
}

function DraftSide(): ReactNode {
  const { draft } = useWorkspace();
  const [params, updateUrl] = useUrlState();
  const file = fileAt(draft, params.get('file') ?? '') ?? fileAt(draft, draft.mainPath);
  const title = (
    <>
      <h2 className="font-semibold whitespace-nowrap text-ink">Your draft</h2>
      <Select
        aria-label="File"
        className="font-mono"
        value={file?.path}
        onChange={({ target }) => updateUrl({ file: target.value })}
      >
        {draft.files.map(({ path }) => (
          <option key={path}>{path}</option>
        ))}
      </Select>
    </>
  );
  return (
    <Side title={title}>
      <TextView label="Your draft" text={file?.text ?? ''} />
    </Side>
  );
}

export function ConvertScreen(): ReactNode {
  const { name, draft, canEdit, refresh } = useWorkspace();
  const router = useRouter();
  const forDownload = useForDownload();
  const { data, error } = useLanguage(['convert'], (language) => language.convert());
  const form = FORMS[data?.to ?? 'cn-config'];
  const converted = data?.text === undefined ? undefined : sourceFromText(form.path, data.text);
  const open = useMutation({
    mutationFn: (file: SourceFile) => {
      const body = {
        name: `${name.slice(0, 80)} as ${form.name}`,
        release: draft.release,
        mainPath: file.path,
        files: [file],
      };
      return createWorkspace(body);
    },
    onSuccess: ({ id }) => refresh().then(() => router.push(editorPath(id))),
  });
  const actions = converted && (
    <>
      {canEdit && (
        <Button icon={Plus} busy={open.isPending} onClick={() => open.mutate(converted)}>
          Open as a new workspace
        </Button>
      )}
      <Button variant="primary" icon={Download} onClick={() => downloadFile(forDownload(converted))}>
        Download {converted.path}
      </Button>
    </>
  );
  const title = data && (
    <>
      <h2 className="font-semibold whitespace-nowrap text-ink">As {form.name}</h2>
      <span className="truncate">One file, with includes and schemas. {form.use}</span>
    </>
  );
  return (
    <Page title="Convert" actions={actions} flush>
      <ErrorCallout error={error ?? open.error} className="m-3" />
      <div className="flex min-h-0 flex-1 divide-x">
        <DraftSide />
        <Side title={title}>
          {!data && !error && <Loading label="Converting…" />}
          {converted && <TextView label={`As ${form.name}`} text={converted.text} />}
          {data && !converted && (
            <div className="overflow-auto">
              <Callout tone="warn" className="m-3 mb-0">
                OpenLDAP {draft.release} would refuse this draft. Mend it, upgrade it, or choose an older
                release in the editor.
              </Callout>
              <NoteList title="Errors" tone="danger" notes={data.errors} />
            </div>
          )}
          {data && data.notes.length > 0 && (
            <div className="max-h-48 shrink-0 overflow-auto border-t">
              <NoteList title="Notes" tone="warn" notes={data.notes} />
            </div>
          )}
        </Side>
      </div>
    </Page>
  );
}
