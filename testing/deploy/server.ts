// A real slapd that runs from a slapd.d, with the console connected to its cn=config.
import { readConfig } from '@/lib/cli/io/read-config';
import { loadConfigFromText } from '@/lib/config/load';
import { planConfig, planRestore } from '@/lib/plan/plan';
import type { Plan, ServerConfig } from '@/lib/plan/types';
import { withAffectedEntries } from '@/lib/slapd/apply/affected-entries';
import { readServerConfig, readSession } from '@/lib/slapd/apply/read';
import { runPlan } from '@/lib/slapd/apply/run';
import type { BoundServer, Journal, Outcome } from '@/lib/slapd/apply/types';
import { Connection } from '@/lib/slapd/connection/connection';
import type { Bind } from '@/lib/slapd/connection/types';
import { runOrThrow } from '../process';
import { type RunningSlapd, SlapdFolder } from '../slapd';

export const CONFIG_ADMIN = { kind: 'simple', dn: 'cn=config', password: 'config-secret' } as const;

/** The command line's flags for a bind as `CONFIG_ADMIN`. */
export function configAdminFlags(
  folder: { write(name: string, text: string): string },
  slapd: { url: string },
): string[] {
  return ['-H', slapd.url, '-D', CONFIG_ADMIN.dn, '-y', folder.write('password', CONFIG_ADMIN.password)];
}
export const CONFIG_DATABASE = `database config\nrootpw ${CONFIG_ADMIN.password}\n`;

export class ConfigServer {
  private constructor(
    readonly folder: SlapdFolder,
    private readonly args: readonly string[],
    public slapd: RunningSlapd,
    public bound: BoundServer,
  ) {}

  /** An EXTERNAL bind goes over the folder's socket, any other over TCP. */
  private static async connect(slapd: RunningSlapd, bind: Bind): Promise<BoundServer> {
    const url = bind.kind === 'external' ? slapd.ldapiUrl : slapd.url;
    return { connection: await Connection.open({ url }, bind), bind };
  }

  static async start(
    folder: SlapdFolder,
    args: readonly string[],
    bind: Bind = CONFIG_ADMIN,
  ): Promise<ConfigServer> {
    const slapd = await folder.start(args);
    const bound = await ConfigServer.connect(slapd, bind).catch(async (error: unknown) => {
      await slapd.stop();
      throw error;
    });
    return new ConfigServer(folder, args, slapd, bound);
  }

  /** Lets slapd convert the text, and starts it from the result. */
  static async converted(folder: SlapdFolder, text: string, bind?: Bind): Promise<ConfigServer> {
    const slapdD = folder.directory('slapd.d');
    await runOrThrow('slaptest', ['-n0', '-f', folder.writeConfig(text), '-F', slapdD], { cwd: folder.path });
    return ConfigServer.start(folder, ['-F', slapdD], bind);
  }

  read(): Promise<ServerConfig> {
    return readServerConfig(this.bound.connection);
  }

  async plan(text: string): Promise<Plan> {
    const server = await this.read();
    const plan = planConfig(server, loadConfigFromText(text, server.release), await readSession(this.bound));
    return withAffectedEntries(this.bound.connection, server, plan);
  }

  /** With the files that it includes, and without counts of entries. */
  async planFile(path: string): Promise<Plan> {
    const server = await this.read();
    return planConfig(server, await readConfig(path, server.release), await readSession(this.bound));
  }

  run(plan: Plan, journal?: Journal): Promise<Outcome> {
    return runPlan(this.bound, plan, journal);
  }

  async apply(text: string, journal?: Journal): Promise<Outcome> {
    return this.run(await this.plan(text), journal);
  }

  async planRestore(earlier: ServerConfig): Promise<Plan> {
    return planRestore(await this.read(), earlier, await readSession(this.bound));
  }

  async restore(earlier: ServerConfig): Promise<Outcome> {
    return this.run(await this.planRestore(earlier));
  }

  async restart(): Promise<void> {
    await this.stop();
    this.slapd = await this.folder.start(this.args, this.slapd.port);
    this.bound = await ConfigServer.connect(this.slapd, this.bound.bind);
  }

  async stop(): Promise<void> {
    this.bound.connection.close();
    await this.slapd.stop();
  }
}

/** `makeText` gives a slapd.conf for the folder, and may load entries into it. */
export async function withConfigServer<T>(
  makeText: (folder: SlapdFolder) => string | Promise<string>,
  use: (server: ConfigServer, text: string) => Promise<T>,
  bind?: Bind,
): Promise<T> {
  const folder = new SlapdFolder();
  let server: ConfigServer | undefined;
  try {
    const text = await makeText(folder);
    server = await ConfigServer.converted(folder, text, bind);
    return await use(server, text);
  } finally {
    await server?.stop();
    folder.remove();
  }
}
