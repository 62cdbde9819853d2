// A console's services with a generated site to work on.
import { hostCaller, type Caller } from '@/lib/services/auth/caller';
import { createContext } from '@/lib/services/context';
import { serverInput } from '@/lib/services/servers/input';
import { saveServer } from '@/lib/services/servers/settings';
import type { Role } from '@/lib/workspace/roles';
import { Site, type SiteOptions } from './site';

export class SiteConsole {
  admin!: Caller;

  private constructor(readonly site: Site) {}

  static async start(options: SiteOptions): Promise<SiteConsole> {
    const started = new SiteConsole(await Site.start(options));
    await started.restart();
    return started;
  }

  /** The console forgets all that it had in memory, and keeps its store. */
  async restart(): Promise<void> {
    await this.admin?.context.db.$disconnect();
    this.admin = hostCaller(await createContext(this.site.provider.folder.directory('console')));
  }

  user(username: string, role: Role = 'editor'): Caller {
    return { context: this.admin.context, account: { id: username, username, role } };
  }

  /** The settings of a server, by default the provider. */
  settings(parts: object): ReturnType<typeof serverInput.parse> {
    return serverInput.parse({ name: 'Main', url: this.site.provider.slapd.url, ...parts });
  }

  /** Adds a server and returns its id. */
  async add(parts: object): Promise<string> {
    return (await saveServer(this.admin, this.settings(parts))).id;
  }

  /** Ends the pooled connections, as half a minute without a request does. */
  closeIdle(): void {
    for (const { connection } of this.admin.context.servers.idle) connection.close();
  }

  async audited(target: string): Promise<string[]> {
    const rows = await this.admin.context.db.auditEvent.findMany({
      where: { target },
      orderBy: { id: 'asc' },
    });
    return rows.map(({ action, detail }) => `${action} ${detail}`);
  }

  async remove(): Promise<void> {
    this.closeIdle();
    await this.admin.context.db.$disconnect();
    await this.site.remove();
  }
}
