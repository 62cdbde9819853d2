import { runOrThrow } from '../../testing/process';
import { SlapdFolder, configPreamble, type RunningSlapd } from '../../testing/slapd';
import { json } from './api';
import { EXAMPLE_LDIF, ROOT_PASSWORD } from './example';
import { test as base, expect } from './fixtures';

export const LIVE_SUFFIX = 'dc=example,dc=org';
export const ROOT_BIND = { kind: 'simple', dn: `cn=admin,${LIVE_SUFFIX}`, password: ROOT_PASSWORD };

interface LiveOptions {
  /** More lines for the database, or a function that gives the whole slapd.conf. */
  config?: string | ((folder: SlapdFolder) => string);
  modules?: string[];
  /** Empty for a database without entries. */
  ldif?: string;
  /** Settings in the console. By default every role uses a saved bind as the rootdn. */
  server?: Record<string, unknown>;
}

/** A real slapd, with a monitor database unless the whole configuration is given. */
export class LiveServer {
  readonly folder = new SlapdFolder();
  /** In the console. */
  id = '';
  running!: RunningSlapd;

  get url() {
    return this.running.url;
  }

  async load({ config = '', modules = [], ldif = EXAMPLE_LDIF }: LiveOptions) {
    this.folder.writeConfig(
      typeof config === 'function'
        ? config(this.folder)
        : `${configPreamble(undefined, ['back_mdb', ...modules])}
database mdb
suffix "${LIVE_SUFFIX}"
rootdn "${ROOT_BIND.dn}"
rootpw ${ROOT_PASSWORD}
directory ${this.folder.directory('data')}
maxsize 1073741824
${config}

database monitor
`,
    );
    if (ldif) await this.folder.load(ldif, LIVE_SUFFIX);
  }

  /** A second start takes the same port. */
  async start() {
    this.running = await this.folder.start(undefined, this.running?.port);
  }

  async stop() {
    await this.running?.stop();
  }

  /** Runs an OpenLDAP client as the rootdn, and gives what it printed. */
  async client(name: string, args: string[] = [], input?: string) {
    const bind = ['-x', '-H', this.url, '-D', ROOT_BIND.dn, '-w', ROOT_PASSWORD];
    return (await runOrThrow(name, [...bind, ...args], { input })).stdout;
  }

  search(...args: string[]) {
    return this.client('ldapsearch', ['-LLL', '-o', 'ldif-wrap=no', ...args]);
  }
}

export const test = base.extend<{ liveServer: (options?: LiveOptions) => Promise<LiveServer> }>({
  liveServer: async ({ api }, use) => {
    const started: LiveServer[] = [];
    await use(async (options = {}) => {
      const live = new LiveServer();
      started.push(live);
      await live.load(options);
      await live.start();
      const data = { name: 'Live', url: live.url, bind: ROOT_BIND, bindRole: 'viewer', ...options.server };
      live.id = (await json(api.admin.post('/api/v1/servers', { data }))).id;
      return live;
    });
    for (const live of started) {
      if (live.id) await api.admin.delete(`/api/v1/servers/${live.id}`);
      await live.stop();
      live.folder.remove();
    }
  },
});

export { expect };
