import { vi } from 'vitest';
import { sourceFromText, type SourceFile } from '@/lib/config/source';
import { hostCaller, type Caller } from '@/lib/services/auth/caller';
import { createContext } from '@/lib/services/context';
import { planChange, startDeployment } from '@/lib/services/deployments/deployments';
import { getDeployment, type DeploymentRecord } from '@/lib/services/deployments/records';
import type { ChangeRequest } from '@/lib/services/deployments/review/intents';
import { pullServer } from '@/lib/services/deployments/server-config/server-config';
import { readHead } from '@/lib/services/deployments/server-config/server-revisions';
import { serverInput } from '@/lib/services/servers/input';
import { saveServer } from '@/lib/services/servers/settings';
import { listRevisions, type Revision } from '@/lib/services/workspaces/revisions';
import { fileAt } from '@/lib/workspace/snapshot';
import { AS_ROOT } from '../site/site';
import { FaultyProxy } from './faulty-proxy';
import { CONFIG_BIND, DeployTarget } from './target';

type StartBody = Parameters<typeof startDeployment>[2];
type Options = Partial<StartBody>;

interface TargetOptions {
  readonly usesProxy?: boolean;
  readonly timeoutSeconds?: number;
  readonly people?: number;
}

/** A target that a console has saved and pulled, with the services at hand. */
export class SavedTarget {
  admin!: Caller;
  serverId = '';
  workspaceId = '';
  /** Its cn=config at the start. */
  original: string[] = [];

  private constructor(
    readonly target: DeployTarget,
    readonly proxy: FaultyProxy,
  ) {}

  /** The console binds as root over ldapi, or as the rootdn through the faulty proxy. */
  static async start({
    usesProxy = false,
    timeoutSeconds = 15,
    people,
  }: TargetOptions = {}): Promise<SavedTarget> {
    const target = await DeployTarget.start(undefined, people);
    const saved = new SavedTarget(target, await new FaultyProxy(target.slapd.port).open());
    const access = usesProxy
      ? { url: saved.proxy.url, bind: CONFIG_BIND }
      : { url: target.slapd.ldapiUrl, bind: AS_ROOT };
    saved.admin = hostCaller(await createContext(target.dataDir));
    saved.serverId = (
      await saveServer(saved.admin, serverInput.parse({ name: 'Main', timeoutSeconds, ...access }))
    ).id;
    saved.workspaceId = (await pullServer(saved.admin, saved.serverId, {})).workspaceId;
    saved.original = await target.dump();
    return saved;
  }

  head(workspaceId = this.workspaceId): Promise<Revision> {
    return readHead(this.admin.context.db, workspaceId);
  }

  async mainText(workspaceId?: string): Promise<string> {
    return fileAt(await this.head(workspaceId), 'slapd.conf')?.text ?? '';
  }

  /** The origin of each revision, the oldest first. */
  async origins(): Promise<string[]> {
    return (await listRevisions(this.admin, this.workspaceId)).map(({ origin }) => origin).reverse();
  }

  async toHead(): Promise<Extract<ChangeRequest, { kind: 'text' }>> {
    return { kind: 'text', workspaceId: this.workspaceId, baseRevision: (await this.head()).number };
  }

  async toText(text: string, ...more: SourceFile[]): Promise<ChangeRequest> {
    const { mainPath, release } = await this.head();
    return {
      ...(await this.toHead()),
      draft: { mainPath, release, files: [sourceFromText(mainPath, text), ...more] },
    };
  }

  plan(change: ChangeRequest): ReturnType<typeof planChange> {
    return planChange(this.admin, this.serverId, { change } as StartBody);
  }

  /** Plans and starts it. Unless the options say so, it needs no confirmation. */
  async begin(change: ChangeRequest, options: Options = {}): Promise<number> {
    const { fingerprint } = await this.plan(change);
    const body = { change, fingerprint, confirmSeconds: 0, ...options } as StartBody;
    return (await startDeployment(this.admin, this.serverId, body)).id;
  }

  /** Starts a deployment, and returns its record once it has finished writing. */
  async deploy(change: ChangeRequest, options?: Options): Promise<DeploymentRecord> {
    const id = await this.begin(change, options);
    await vi.waitUntil(async () => (await getDeployment(this.admin, id)).state !== 'applying', 60_000);
    return getDeployment(this.admin, id);
  }

  async waitForEnd(id: number): Promise<DeploymentRecord> {
    await this.admin.context.servers.deployments.get(id)?.ended;
    return getDeployment(this.admin, id);
  }

  async audited(): Promise<string[]> {
    const rows = await this.admin.context.db.auditEvent.findMany({
      where: { action: { startsWith: 'deployment.' } },
    });
    return rows.map(({ action, detail }) => `${action} ${detail}`);
  }

  async remove(): Promise<void> {
    const { db, servers } = this.admin.context;
    servers.stopping.abort(new Error('The test is over.'));
    await Promise.all([...servers.deployments.values()].map(({ ended }) => ended));
    await db.$disconnect();
    this.proxy.close();
    await this.target.remove();
  }
}
