import { readFileSync, readdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { DEFAULT_RELEASE } from '@/lib/config/release';
import { decodeSourceFile } from '@/lib/workspace/read-file';
import { requireRole, type Caller } from '../auth/caller';
import { checkDataset, type UploadedDataset } from './datasets';
import { withStaging } from './staging';
import { insertWorkspace } from './workspaces';

const SAMPLE_MAIN = 'slapd.conf';
const SAMPLE_DATASET = 'directory.ldif';

export async function createSampleWorkspace(caller: Caller): Promise<UploadedDataset> {
  requireRole(caller, 'editor');
  const { db, sampleDir } = caller.context;
  const files = readdirSync(sampleDir, { recursive: true, encoding: 'utf8' })
    .filter((path) => /\.(conf|schema|yaml)$/.test(path))
    .map((path) =>
      decodeSourceFile(
        path.split(sep).join('/'),
        readFileSync(join(/* turbopackIgnore: true */ sampleDir, path)),
      ),
    );
  const input = { name: 'Sample company', mainPath: SAMPLE_MAIN, release: DEFAULT_RELEASE, files };
  const bytes = readFileSync(join(sampleDir, SAMPLE_DATASET));
  const dataset = await checkDataset(caller, { name: SAMPLE_DATASET, bytes }, input);
  return withStaging(caller.context, dataset.storedBytes, async () => {
    const adopt = await dataset.stage();
    return db.$transaction(async (tx) => adopt(tx, await insertWorkspace(tx, caller, input)));
  });
}

/** A new store opens on the sample. Once somebody deletes it, it stays deleted. */
export async function addSampleToNewStore(caller: Caller): Promise<void> {
  const wasUsed = await caller.context.db.auditEvent.findFirst({ where: { action: 'workspace.create' } });
  if (!wasUsed) await createSampleWorkspace(caller);
}
