import { readFileSync, readdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { valueAt } from '@/lib/base/memo';
import { DEFAULT_RELEASE } from '@/lib/config/release';
import { decodeSourceFile } from '@/lib/workspace/read-file';
import { requireRole, type Caller } from '../auth/caller';
import type { Context } from '../context';
import type { PreparedTraffic } from '../jobs/prepare-traffic';
import { checkDataset, type UploadedDataset } from './datasets';
import { withStaging } from './staging';
import { storeTraffic } from './traffic';
import { insertWorkspace } from './workspaces';

const SAMPLE_MAIN = 'slapd.conf';
const SAMPLE_DATASET = 'directory.ldif';
const SAMPLE_LOG = 'slapd.log.gz';

/** The log never changes, so a process reads it once. */
const sampleTraffic = new Map<string, Promise<PreparedTraffic>>();

function readSampleTraffic({ runJob, sampleDir }: Context): Promise<PreparedTraffic> {
  const path = join(sampleDir, SAMPLE_LOG);
  const traffic = valueAt(sampleTraffic, path, () => runJob('prepareLogFile', path, { isSmall: true }));
  traffic.catch(() => sampleTraffic.delete(path));
  return traffic;
}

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
  const [dataset, traffic] = await Promise.all([
    checkDataset(caller, { name: SAMPLE_DATASET, bytes }, input),
    readSampleTraffic(caller.context),
  ]);
  return withStaging(caller.context, dataset.storedBytes + traffic.gzipped.length, async () => {
    const adopt = await dataset.stage();
    return db.$transaction(async (tx) => {
      const id = await insertWorkspace(tx, caller, input);
      await storeTraffic(tx, caller, id, traffic);
      return adopt(tx, id);
    });
  });
}

/** A new store opens on the sample. Once somebody deletes it, it stays deleted. */
export async function addSampleToNewStore(caller: Caller): Promise<void> {
  const wasUsed = await caller.context.db.auditEvent.findFirst({ where: { action: 'workspace.create' } });
  if (!wasUsed) await createSampleWorkspace(caller);
}
