import * as z from 'zod';
import { QUESTION_SCHEMAS } from '@/lib/simulator/questions';
import { askSandbox } from '@/lib/slapd/sandbox/ask';
import type { Server } from '@/lib/store/generated/client';
import type { Infer } from '../answers/schema-for';
import { sandboxNoteSchema, slapdVerdictSchema } from '../answers/slapd';
import { audit } from '../audit/audit';
import { requireRole, type Caller } from '../auth/caller';
import { readRevision } from '../workspaces/revisions';
import { snapshotInput } from '../workspaces/snapshot-input';
import { readWorkspace, type WorkspaceSummary } from '../workspaces/workspaces';
import { serverInput } from './input';
import { withSandboxFolder, type BuiltSandbox } from './sandbox-folder';
import { summarizeServer, type SandboxInfo, type ServerSummary } from './servers';
import { newServerId, toServerRow } from './settings';

const { access, bind, compare, search, change, password: passwordChange } = QUESTION_SCHEMAS;

/** Without a draft, the newest revision is taken. */
export const newSandbox = z.object({ draft: snapshotInput.optional() });
export const slapdCheckBody = z.object({
  draft: snapshotInput,
  question: z.discriminatedUnion('kind', [access, bind, compare, search, change, passwordChange]),
});

export const slapdCheckResultSchema = z
  .object({ version: z.string(), verdict: slapdVerdictSchema, notes: z.array(sandboxNoteSchema) })
  .meta({ id: 'SlapdCheckResult' });
export type SlapdCheckResult = Infer<typeof slapdCheckResultSchema>;

function listAsServer(
  caller: Caller,
  workspace: WorkspaceSummary,
  url: string,
  { folder, version, adminDn, password }: BuiltSandbox,
): Promise<Server> {
  const login = { kind: 'simple', dn: adminDn, password };
  const settings = serverInput.parse({ name: 'Sandbox', url, bind: login, bindRole: 'viewer' });
  const name = `Sandbox of ${workspace.name}`;
  const info: SandboxInfo = { version, notes: folder.notes };
  const row = toServerRow(caller.context, { ...settings, name, workspaceId: workspace.id });
  return caller.context.db.$transaction(async (tx) => {
    await audit(tx, caller, {
      action: 'sandbox.start',
      target: name,
      detail: url,
      workspaceId: workspace.id,
    });
    return tx.server.create({ data: { ...row, id: newServerId(), sandbox: JSON.stringify(info) } });
  });
}

export async function startSandbox(
  caller: Caller,
  workspaceId: string,
  { draft }: z.infer<typeof newSandbox>,
): Promise<ServerSummary> {
  requireRole(caller, 'admin');
  const { db, servers } = caller.context;
  const workspace = await readWorkspace(db, workspaceId);
  const snapshot = draft ?? (await readRevision(db, workspaceId, workspace.head.number));
  return withSandboxFolder(caller, workspace, { snapshot, purpose: 'browse' }, async (built) => {
    const slapd = await built.folder.serve();
    const server = await listAsServer(caller, workspace, slapd.url, built).catch(async (error: unknown) => {
      await slapd.stop();
      throw error;
    });
    servers.sandboxes.set(server.id, slapd);
    // Once slapd is gone, its port may become somebody else's.
    slapd.ended
      .then(() => servers.sandboxes.delete(server.id))
      .then(() => db.server.deleteMany({ where: { id: server.id } }))
      .catch((err: unknown) => caller.context.log.error({ err }, 'An ended sandbox is still listed'));
    return summarizeServer(caller, server);
  });
}

/** Asks a slapd that is started for this one question, from the draft. */
export async function checkOnSlapd(
  caller: Caller,
  workspaceId: string,
  { draft, question }: z.infer<typeof slapdCheckBody>,
): Promise<SlapdCheckResult> {
  requireRole(caller, 'editor');
  const workspace = await readWorkspace(caller.context.db, workspaceId);
  const purpose = question.kind === 'bind' ? 'check-bind' : 'check';
  return withSandboxFolder(caller, workspace, { snapshot: draft, purpose, question }, async (built) => {
    const { folder, version, password, question: asked = question } = built;
    const verdict = await askSandbox(folder, asked, { password, version });
    await folder.remove();
    return { version, verdict, notes: folder.notes };
  });
}
