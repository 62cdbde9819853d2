import { once } from 'node:events';
import { connect } from 'node:net';
import { runCli } from '../cli';
import { type ProcessResult, run, runOrThrow } from '../process';
import type { SiteParts } from '../site/config';
import { person, SERVICE_ACCOUNTS } from '../site/entries';
import { Site, type SiteServer } from '../site/site';
import type { RunningSlapd, SlapdFolder } from '../slapd';

/** The bind for connections over TCP, such as through the faulty proxy. */
export const CONFIG_BIND = { kind: 'simple', dn: 'cn=admin,cn=config', password: 'hunter2-config' } as const;
export const DATABASE_DN = 'olcDatabase={1}mdb,cn=config';

const { login } = SERVICE_ACCOUNTS;
const LOGIN_READS = `by dn.exact="${login.dn}" read`;

/** The generated site's provider, with a data folder and the commands that deploy to it. */
export class DeployTarget {
  readonly folder: SlapdFolder;
  readonly dataDir: string;
  /** The slapd.conf that it was made from. It ends within the main database. */
  readonly text: string;
  private readonly server: SiteServer;
  private resume?: () => void;

  private constructor(private readonly site: Site) {
    this.server = site.provider;
    this.folder = this.server.folder;
    this.dataDir = this.folder.directory('console');
    this.text = this.server.text;
  }

  static async start(
    partsIn?: (folder: SlapdFolder) => SiteParts | Promise<SiteParts>,
    people?: number,
  ): Promise<DeployTarget> {
    const parts = async (folder: SlapdFolder): Promise<SiteParts> => ({
      config: `rootpw ${CONFIG_BIND.password}`,
      ...(await partsIn?.(folder)),
    });
    return new DeployTarget(await Site.start({ parts, people }));
  }

  get slapd(): RunningSlapd {
    return this.server.slapd;
  }

  /** Root's own connection. */
  get bound(): SiteServer['bound'] {
    return this.server.bound;
  }

  /** The text with one access rule changed, so that the login service no longer sees people. */
  get textWithLoginDenied(): string {
    return this.text.replace(LOGIN_READS, LOGIN_READS.replace(/read$/, 'none'));
  }

  /** Restarts slapd, or starts it if it has been stopped. */
  restart(): Promise<void> {
    return this.server.restart();
  }

  /** A frozen slapd keeps its connections, and answers none. */
  async freeze(): Promise<void> {
    this.resume = await this.slapd.freeze();
  }

  thaw(): void {
    this.resume?.();
  }

  /** Waits until slapd drops a new connection that does nothing, and so all older ones too. */
  async waitForIdleTimeout(): Promise<void> {
    await once(connect(this.slapd.socketPath).resume(), 'close');
  }

  /** Root over ldapi, or with a URL the config database's rootdn. */
  bindFlags(url?: string): string[] {
    if (url === undefined) return ['-H', this.slapd.ldapiUrl, '-Q', '-Y', 'EXTERNAL'];
    return ['-H', url, '-x', '-D', CONFIG_BIND.dn, '-y', this.folder.write('password', CONFIG_BIND.password)];
  }

  /** The arguments of `apply` or `rollback`. */
  flags(url?: string): string[] {
    return [...this.bindFlags(url), '--data-dir', this.dataDir];
  }

  apply(input: string, more: readonly string[] = [], url?: string): Promise<ProcessResult> {
    return runCli(['apply', '-', '--yes', ...this.flags(url), ...more], { input });
  }

  rollback(more: readonly string[] = [], url?: string): Promise<ProcessResult> {
    return runCli(['rollback', '--yes', ...this.flags(url), ...more]);
  }

  /** Every value of cn=config, as ldapsearch sees it. slapd does not keep the order of attributes. */
  async dump(): Promise<string[]> {
    const search = ['-LLL', '-o', 'ldif-wrap=no', '-b', 'cn=config', '(!(objectClass=olcSchemaConfig))'];
    const { stdout } = await runOrThrow('ldapsearch', [...this.bindFlags(), ...search]);
    return stdout.split('\n\n').flatMap((entry) => entry.split('\n').sort());
  }

  /** Changes cn=config with ldapmodify, as somebody else would. */
  async modify(
    dn: string,
    operation: 'add' | 'replace' | 'delete',
    attribute: string,
    value: string,
  ): Promise<void> {
    const input = `dn: ${dn}\nchangetype: modify\n${operation}: ${attribute}\n${attribute}: ${value}\n`;
    await runOrThrow('ldapmodify', this.bindFlags(), { input });
  }

  replace(dn: string, attribute: string, value: string): Promise<void> {
    return this.modify(dn, 'replace', attribute, value);
  }

  async loginSeesPeople(): Promise<boolean> {
    const bind = ['-x', '-H', this.slapd.url, '-D', login.dn, '-w', login.password];
    return (await run('ldapsearch', [...bind, '-LLL', '-b', person(1).dn])).stdout.includes('cn: User 1');
  }

  async remove(): Promise<void> {
    this.thaw();
    await this.site.remove();
  }
}
