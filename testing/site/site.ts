// A generated site on real slapd: a provider and, if a test asks, its consumers. Each runs from a slapd.d.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { Connection } from '@/lib/slapd/connection/connection';
import type { Bind } from '@/lib/slapd/connection/types';
import { ConfigServer } from '../deploy/server';
import { runOrThrow } from '../process';
import { SlapdFolder } from '../slapd';
import { type SiteParts, siteConfig } from './config';
import { siteEntries, SUFFIX } from './entries';

export const AS_ROOT = { kind: 'external' } as const;

/** A running server of the site. Its connection is bound as root over ldapi. */
export interface SiteServer extends ConfigServer {
  /** The slapd.conf that it was made from. */
  readonly text: string;
  /** The slapd.conf that it would have with other parts. */
  textWith(parts: SiteParts): string;
  /** Runs `use` on a new connection. */
  as<T>(bind: Bind, use: (connection: Connection) => Promise<T>): Promise<T>;
}

export interface SiteOptions {
  /** The provider's parts. A function can first put files into its folder. */
  readonly parts?: SiteParts | ((folder: SlapdFolder) => SiteParts | Promise<SiteParts>);
  /** How many consumers to start. A full site has two. */
  readonly consumers?: number;
  readonly consumerParts?: SiteParts;
  readonly people?: number;
  /** More entries, as LDIF. */
  readonly entries?: string;
}

export async function loadSite(folder: SlapdFolder, parts?: SiteParts, input = siteEntries()): Promise<void> {
  const config = folder.writeConfig(siteConfig(folder, parts));
  // -w stores the contextCSN, so a consumer that starts from a copy has nothing to fetch.
  await runOrThrow('slapadd', ['-q', '-w', '-f', config, '-g', '-b', SUFFIX], { input });
}

export class Site {
  provider!: SiteServer;
  readonly consumers: SiteServer[] = [];
  private readonly folders: SlapdFolder[] = [];
  private readonly running: SiteServer[] = [];

  static async start(options: SiteOptions = {}): Promise<Site> {
    const site = new Site();
    try {
      await site.startServers(options);
      return site;
    } catch (error) {
      await site.remove();
      throw error;
    }
  }

  private newFolder(): SlapdFolder {
    const folder = new SlapdFolder();
    this.folders.push(folder);
    return folder;
  }

  private async startServers(options: SiteOptions): Promise<void> {
    const { parts = {}, consumers = 0, consumerParts, people, entries = '' } = options;
    const folder = this.newFolder();
    const own = typeof parts === 'function' ? await parts(folder) : parts;
    await loadSite(folder, own, `${siteEntries(people)}\n${entries}`);
    const copies = Array.from({ length: consumers }, () => this.newFolder());
    for (const copy of copies)
      copyFileSync(join(folder.path, 'data/data.mdb'), join(copy.directory('data'), 'data.mdb'));
    this.provider = await this.startServer(folder, own, {});
    const always = { provider: this.provider.slapd.url };
    for (const copy of copies) this.consumers.push(await this.startServer(copy, consumerParts, always));
  }

  private async startServer(
    folder: SlapdFolder,
    parts: SiteParts | undefined,
    always: SiteParts,
  ): Promise<SiteServer> {
    const textWith = (other?: SiteParts): string => siteConfig(folder, { ...always, ...other });
    const text = textWith(parts);
    const started = await ConfigServer.converted(folder, text, AS_ROOT);
    const as: SiteServer['as'] = async (bind, use) => {
      const { url, ldapiUrl } = started.slapd;
      const connection = await Connection.open({ url: bind.kind === 'external' ? ldapiUrl : url }, bind);
      return use(connection).finally(() => connection.close());
    };
    const server = Object.assign(started, { text, textWith, as });
    this.running.push(server);
    return server;
  }

  async remove(): Promise<void> {
    for (const server of this.running.toReversed()) await server.stop();
    for (const folder of this.folders) folder.remove();
  }
}

export async function withSite<T>(options: SiteOptions, use: (site: Site) => Promise<T>): Promise<T> {
  const site = await Site.start(options);
  return use(site).finally(() => site.remove());
}
