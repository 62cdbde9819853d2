import { randomBytes } from 'node:crypto';
import * as z from 'zod';
import { SandboxRefusal } from '@/lib/config/sandbox/lines';
import { BadQuestion } from '@/lib/simulator/questions';
import { SandboxFolder } from '@/lib/slapd/sandbox/folder';
import { findSlapd } from '@/lib/slapd/sandbox/installation';
import type { Infer } from '../answers/schema-for';
import type { Caller } from '../auth/caller';
import { ServiceError } from '../errors';
import type { SandboxInput } from '../jobs/prepare-sandbox';
import { readDataset } from '../workspaces/datasets';
import { validateAndEncodeFiles } from '../workspaces/snapshot-input';
import type { WorkspaceSummary } from '../workspaces/workspaces';
import { toServiceError } from './connections';

const MAX_SANDBOXES = 8;
const HOW_TO_INSTALL =
  'slapd is not installed on the console’s machine. Install the package `slapd` (Debian, Ubuntu), `openldap-servers` (Fedora) or `openldap` (Homebrew). Its service need not run.';

export const slapdStatusSchema = z
  .union([
    z.object({ version: z.string() }),
    z.object({ missing: z.string().describe('How to install slapd.') }),
  ])
  .meta({ id: 'SlapdStatus' });
export type SlapdStatus = Infer<typeof slapdStatusSchema>;

export interface BuiltSandbox {
  readonly folder: SandboxFolder;
  readonly version: string;
  readonly adminDn: string;
  readonly password: string;
  readonly question?: SandboxInput['question'];
}

export async function getSlapdStatus(): Promise<SlapdStatus> {
  const slapd = await findSlapd();
  return slapd ? { version: slapd.version } : { missing: HOW_TO_INSTALL };
}

type SandboxRequest = Pick<SandboxInput, 'snapshot' | 'purpose' | 'question'>;

async function build(
  caller: Caller,
  workspace: WorkspaceSummary,
  request: SandboxRequest,
): Promise<BuiltSandbox> {
  validateAndEncodeFiles(request.snapshot);
  const slapd = await findSlapd();
  if (!slapd) throw new ServiceError('conflict', HOW_TO_INSTALL);
  const stream = workspace.dataset && (await readDataset(caller, workspace.id));
  const dataset = stream && new Uint8Array(await new Response(stream).arrayBuffer());
  const password = randomBytes(12).toString('hex');
  const { program, version, modules, release } = slapd;
  const prepared = await caller.context.runJob('prepareSandbox', {
    ...request,
    dataset,
    seed: workspace.dataset?.seed,
    password,
    modules,
    release,
  });
  if ('problem' in prepared) throw new SandboxRefusal(prepared.problem);
  const folder = await SandboxFolder.create(program, prepared.files);
  return { folder, version, password, adminDn: prepared.files.adminDn, question: prepared.question };
}

/** Builds a sandbox's folder from these files and the workspace's dataset. If `use` fails, it is removed. */
export async function withSandboxFolder<T>(
  caller: Caller,
  workspace: WorkspaceSummary,
  request: SandboxRequest,
  use: (built: BuiltSandbox) => Promise<T>,
): Promise<T> {
  const { sandboxes, building } = caller.context.servers;
  if (sandboxes.size + building.size >= MAX_SANDBOXES)
    throw new ServiceError('conflict', `${MAX_SANDBOXES} sandboxes are running. Stop one first.`);
  let built: BuiltSandbox | undefined;
  building.add(request);
  try {
    built = await build(caller, workspace, request);
    return await use(built);
  } catch (error) {
    await built?.folder.remove();
    const isUsersFault = error instanceof SandboxRefusal || error instanceof BadQuestion;
    throw isUsersFault ? new ServiceError('invalid', error.message) : toServiceError(error);
  } finally {
    building.delete(request);
  }
}
