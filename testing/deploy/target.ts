import { runCli } from '../cli';
import { type ProcessResult, run, runOrThrow } from '../process';
import { configPreamble, type RunningSlapd, SlapdFolder } from '../slapd';

export const CONFIG_BIND = { kind: 'simple', dn: 'cn=admin,cn=config', password: 'hunter2-config' } as const;
export const DATABASE_DN = 'olcDatabase={1}mdb,cn=config';

/** A real slapd that runs from a slapd.d, with the text that it was made from. */
export class DeployTarget {
  readonly folder = new SlapdFolder();
  readonly dataDir = this.folder.directory('console');
  readonly text = `${configPreamble(['core', 'cosine'], ['back_mdb', 'refint', 'unique'])}
loglevel stats
sizelimit 100

database config
rootdn ${CONFIG_BIND.dn}
rootpw ${CONFIG_BIND.password}

database mdb
suffix dc=example,dc=org
rootdn cn=admin,dc=example,dc=org
rootpw hunter2-data
directory ${this.folder.directory('data')}
index objectClass eq
access to attrs=description by users read
access to * by * read
`;
  slapd!: RunningSlapd;
  private readonly passwordFile = this.folder.write('password', CONFIG_BIND.password);
  private readonly configDir = this.folder.directory('slapd.d');

  async start(opening = ''): Promise<this> {
    this.folder.writeConfig(opening + this.text);
    await this.folder.load(
      'dn: dc=example,dc=org\nobjectClass: domain\ndc: example\ndescription: Ours\n',
      'dc=example,dc=org',
    );
    await runOrThrow('slaptest', ['-f', this.folder.configPath, '-F', this.configDir]);
    await this.startAgain();
    return this;
  }

  async startAgain(): Promise<void> {
    const port = (this.slapd as RunningSlapd | undefined)?.port;
    this.slapd = await this.folder.start(['-F', this.configDir], port);
  }

  bindFlags(url = this.slapd.url): string[] {
    return ['-H', url, '-D', CONFIG_BIND.dn, '-y', this.passwordFile];
  }

  /** The arguments of `apply` or `rollback`. */
  flags(url?: string): string[] {
    return [...this.bindFlags(url), '--data-dir', this.dataDir];
  }

  apply(input: string, ...more: string[]): Promise<ProcessResult> {
    return runCli(['apply', '-', '--yes', ...this.flags(), ...more], { input });
  }

  rollback(...more: string[]): Promise<ProcessResult> {
    return runCli(['rollback', '--yes', ...this.flags(), ...more]);
  }

  /** Every value of cn=config, as ldapsearch sees it. slapd does not keep the order of attributes. */
  async dump(): Promise<string[]> {
    const search = [
      '-x',
      '-LLL',
      '-o',
      'ldif-wrap=no',
      '-b',
      'cn=config',
      '(!(objectClass=olcSchemaConfig))',
    ];
    const { stdout } = await runOrThrow('ldapsearch', [...this.bindFlags(), ...search]);
    return stdout.split('\n\n').flatMap((entry) => entry.split('\n').sort());
  }

  /** A change behind the console's back. */
  async replace(dn: string, attribute: string, value: string): Promise<void> {
    const input = `dn: ${dn}\nchangetype: modify\nreplace: ${attribute}\n${attribute}: ${value}\n`;
    await runOrThrow('ldapmodify', ['-x', ...this.bindFlags()], { input });
  }

  async anonymousSeesEntry(): Promise<boolean> {
    const { stdout } = await run('ldapsearch', [
      '-x',
      '-LLL',
      '-H',
      this.slapd.url,
      '-b',
      'dc=example,dc=org',
    ]);
    return stdout.includes('dc: example');
  }

  async remove(): Promise<void> {
    await this.slapd.stop();
    this.folder.remove();
  }
}
