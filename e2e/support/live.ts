import { tsImport } from 'tsx/esm/api';
import { runOrThrow } from '../../testing/process';
import { DATA_ADMIN, SUFFIX } from '../../testing/site/entries';
import type { Site, SiteOptions, SiteServer } from '../../testing/site/site';
import { json } from './api';
import { test as base, expect } from './fixtures';

// The generated site is loaded with tsx, because Playwright's own loader refuses the JSON imports in lib/.
let siteModule: Promise<{ Site: typeof Site }> | undefined;
const loadSite = () => (siteModule ??= tsImport('../../testing/site/site.ts', import.meta.url));

export const LIVE_SUFFIX = SUFFIX;
export const ROOT_BIND = DATA_ADMIN;

interface LiveOptions extends SiteOptions {
  /** Settings in the console. By default every role uses a saved bind as the rootdn. */
  server?: Record<string, unknown>;
}

/** A server of the generated site that the console knows. */
export class LiveServer {
  readonly consumers: LiveServer[] = [];

  constructor(
    readonly server: SiteServer,
    /** In the console. */
    readonly id: string,
  ) {}

  get url() {
    return this.server.slapd.url;
  }

  /** It takes the same port again. */
  start() {
    return this.server.restart();
  }

  stop() {
    return this.server.stop();
  }

  /** Runs an OpenLDAP client as the rootdn, and gives what it printed. */
  async client(name: string, args: string[] = [], input?: string) {
    const bind = ['-x', '-H', this.url, '-D', ROOT_BIND.dn, '-w', ROOT_BIND.password];
    return (await runOrThrow(name, [...bind, ...args], { input })).stdout;
  }

  /** Applies LDIF to cn=config as root does on Debian. */
  async configure(ldif: string) {
    await runOrThrow('ldapadd', ['-Q', '-Y', 'EXTERNAL', '-H', this.server.slapd.ldapiUrl], { input: ldif });
  }

  search(...args: string[]) {
    return this.client('ldapsearch', ['-LLL', '-o', 'ldif-wrap=no', ...args]);
  }
}

/** `liveServer` starts a site and gives its provider, which is named Live. The consumers are Copy 1 and so on. */
export const test = base.extend<{ liveServer: (options?: LiveOptions) => Promise<LiveServer> }>({
  liveServer: async ({ api }, use) => {
    const sites: Site[] = [];
    const ids: string[] = [];
    await use(async (options = {}) => {
      const add = async (server: SiteServer, name: string) => {
        const data = { name, url: server.slapd.url, bind: ROOT_BIND, bindRole: 'viewer', ...options.server };
        const { id } = await json(api.admin.post('/api/v1/servers', { data }));
        ids.push(id);
        return new LiveServer(server, id);
      };
      const site = await (await loadSite()).Site.start(options);
      sites.push(site);
      const live = await add(site.provider, 'Live');
      for (const [at, consumer] of site.consumers.entries())
        live.consumers.push(await add(consumer, `Copy ${at + 1}`));
      return live;
    });
    for (const id of ids) await api.admin.delete(`/api/v1/servers/${id}`);
    for (const site of sites) await site.remove();
  },
});

export { expect };
