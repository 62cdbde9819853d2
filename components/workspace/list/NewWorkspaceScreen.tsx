'use client';

import { useMutation, useQueryClient } from '@tanstack/react-query';
import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { countOf } from '@/lib/base/plural';
import { detectFormat } from '@/lib/config/format';
import { DEFAULT_RELEASE } from '@/lib/config/release';
import { sourceFromText, type SourceFile } from '@/lib/config/source';
import type { WorkspaceSummary } from '@/lib/services/workspaces/workspaces';
import { uploadDataset } from '@/components/api/workspace/datasets';
import {
  createSampleWorkspace,
  createWorkspace,
  WORKSPACES_KEY,
} from '@/components/api/workspace/workspaces';
import { editorPath } from '@/components/paths';
import { Button } from '@/components/ui/Button';
import { ErrorCallout } from '@/components/ui/Callout';
import { Field, Input, Textarea } from '@/components/ui/forms/Field';
import { Segmented } from '@/components/ui/forms/Segmented';
import { Page } from '@/components/ui/layout/Page';
import { Panel } from '@/components/ui/layout/Panel';
import { Loading } from '@/components/ui/Loading';
import { ReleaseSelect } from '@/components/workspace/files/ReleaseSelect';
import { StagedFiles } from './StagedFiles';
import { useStaging } from './use-staging';

const SOURCES = [
  { value: 'upload', label: 'Upload' },
  { value: 'paste', label: 'Paste' },
] as const;

function pastedFile(text: string): SourceFile {
  return sourceFromText(detectFormat(text) === 'cn-config' ? 'config.ldif' : 'slapd.conf', text);
}

export function NewWorkspaceScreen(): ReactNode {
  const router = useRouter();
  const client = useQueryClient();
  const staging = useStaging();
  const [source, setSource] = useState<'upload' | 'paste'>('upload');
  const [pasted, setPasted] = useState('');
  const [name, setName] = useState('');
  const [release, setRelease] = useState(DEFAULT_RELEASE);
  const [sent, setSent] = useState<number>();

  // An empty Paste starts an empty file only if no configuration was chosen.
  const usesPaste = source === 'paste' && (pasted.trim() !== '' || !staging.mainPath);
  const alsoUsed = [
    ...(usesPaste ? [] : staging.files.map(({ path }) => path)),
    staging.dataset?.name ?? [],
  ].flat();

  const open = async ({ id }: WorkspaceSummary): Promise<void> => {
    await client.invalidateQueries({ queryKey: WORKSPACES_KEY });
    router.push(editorPath(id));
  };
  const sample = useMutation({ mutationFn: createSampleWorkspace, onSuccess: open });
  const create = useMutation({
    mutationFn: async () => {
      const files = usesPaste ? [pastedFile(pasted)] : staging.files;
      const mainPath = usesPaste ? files[0]?.path : staging.mainPath;
      if (!mainPath)
        throw new Error('Choose a configuration first: a slapd.conf, a cn=config LDIF or a slapd.d folder.');
      const body = { name: name.trim() || mainPath.slice(-100), release, mainPath, files };
      const workspace = await createWorkspace(body);
      if (!staging.dataset) return workspace;
      await uploadDataset(workspace.id, staging.dataset, { onProgress: setSent }).catch((error: Error) => {
        const description = `${error.message} Upload it again under Settings.`;
        toast.error('The workspace has no dataset', { description, duration: Infinity, closeButton: true });
      });
      return workspace;
    },
    onSuccess: open,
  });

  return (
    <Page title="New workspace">
      <div className="mx-auto flex w-full max-w-2xl flex-col gap-4">
        <Panel
          title="Your configuration"
          actions={<Segmented label="Source" options={SOURCES} value={source} onChange={setSource} />}
        >
          <form
            className="flex flex-col gap-3"
            onSubmit={(event) => {
              event.preventDefault();
              create.mutate();
            }}
          >
            {source === 'upload' ? (
              <StagedFiles staging={staging} />
            ) : (
              <Field
                label="A slapd.conf, or the output of slapcat -n0"
                hint={
                  alsoUsed.length > 0 &&
                  `From Upload, the workspace gets ${alsoUsed.length > 3 ? countOf(alsoUsed.length, 'file') : alsoUsed.join(', ')}.`
                }
              >
                <Textarea
                  rows={14}
                  wrap="off"
                  value={pasted}
                  onChange={({ target }) => setPasted(target.value)}
                />
              </Field>
            )}
            <div className="flex gap-3">
              <Field label="Name" className="flex-1">
                <Input
                  placeholder="Production"
                  maxLength={100}
                  value={name}
                  onChange={({ target }) => setName(target.value)}
                />
              </Field>
              <Field label="Release">
                <ReleaseSelect value={release} onChange={setRelease} />
              </Field>
            </div>
            <ErrorCallout error={create.error} />
            {create.isPending && sent !== undefined && (
              <Loading label="Loading the dataset…" progress={sent} />
            )}
            <Button
              type="submit"
              variant="primary"
              className="self-end"
              busy={create.isPending || create.isSuccess}
            >
              Create workspace
            </Button>
          </form>
        </Panel>
        <Panel title="Or try the sample">
          <div className="flex items-center justify-between gap-4">
            <p className="text-muted">
              A small company with people, groups, access rules, limits and identity mappings.
            </p>
            <Button busy={sample.isPending || sample.isSuccess} onClick={() => sample.mutate()}>
              Copy the sample
            </Button>
          </div>
          <ErrorCallout error={sample.error} className="mt-3" />
        </Panel>
      </div>
    </Page>
  );
}
