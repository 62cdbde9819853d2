// The generated site with a stats log. Every start has the same entries and listeners, so two can be compared.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Certificate, makeCertificate } from '../certificates';
import { runOrThrow } from '../process';
import { COMPANY, type Directory, ldifOf } from '../simulator/company';
import {
  LOCAL_ROOT,
  SITE_INDEXES,
  SITE_OVERLAYS,
  SITE_RULES,
  type SiteParts,
  siteConfig,
} from '../site/config';
import {
  PEOPLE,
  SERVICE_ACCOUNTS,
  SUFFIX,
  type SimpleBind,
  person,
  siteEntries,
  team,
} from '../site/entries';
import { freePort } from '../free-port';
import { type RunningSlapd, SlapdFolder } from '../slapd';

export const GROUPS = `ou=groups,${SUFFIX}`;
const PEOPLE_COUNT = 40;
export const SYNC: SimpleBind = { kind: 'simple', dn: `cn=sync,ou=services,${SUFFIX}`, password: 'secret' };

const { login, helpdesk, mail, monitoring } = SERVICE_ACCOUNTS;

/** The company's people and groups live on this site too, so that the generators' rules and limits find them. */
export const onSite = (text: string): string => text.replace(/(dc=example, ?dc=)com/gi, '$1org');

export const uuidOf = (number: number): string =>
  `597ae2f6-16a6-1027-98f4-${String(number).padStart(12, '0')}`;

function entries(): string {
  const company = Object.entries(COMPANY).filter(([dn]) => /,ou=(people|groups),|ou=branch,/.test(dn));
  const spareGroups = ['renamed', 'deleted', 'modified'].map(
    (cn) => [team(cn), { objectClass: 'groupOfNames', cn, member: person(PEOPLE_COUNT).dn }] as const,
  );
  const sync = { objectClass: ['applicationProcess', 'simpleSecurityObject'], userPassword: SYNC.password };
  const site = siteEntries(PEOPLE_COUNT)
    // A replay takes each request alone, so binds that now fail must not lock their account for the later ones.
    .replace('pwdMaxFailure: 3', 'pwdMaxFailure: 100')
    .replace('cn: login\n', `$&authzTo: dn.children:${PEOPLE}\n`)
    .replace(/^uid: user(\d+)$/gm, (line, number) => `${line}\nentryUUID: ${uuidOf(Number(number))}`);
  const more = JSON.stringify(Object.fromEntries([...company, ...spareGroups, [SYNC.dn, sync]]));
  return `${site}\n${ldifOf(JSON.parse(onSite(more)) as Directory)}`;
}

/** What the tests vary. Each list holds lines of slapd.conf. */
export interface Settings {
  global: string[];
  main: string[];
  rules: string[];
  indexes: Record<string, string>;
  overlays: Record<string, string>;
}

export function usualSettings(): Settings {
  return {
    global: ['authz-policy to', `authz-regexp "^${LOCAL_ROOT.replace('+', '[+]')}$" "${monitoring.dn}"`],
    main: [`limits dn.exact="${helpdesk.dn}" size.unchecked=20`],
    rules: [
      'access to attrs=authzTo by * auth',
      `access to dn.subtree="${GROUPS}" by dn.exact="${helpdesk.dn}" write by dn.exact="${mail.dn}" read by * break`,
      `access to dn.subtree="${PEOPLE}" attrs=entry,objectClass,cn,sn,mail by anonymous read by * break`,
      `access to * attrs=entry,objectClass,entryUUID,modifyTimestamp,uid,cn,mail,member by dn.exact="${SYNC.dn}" read by dn.exact="${monitoring.dn}" read by * break`,
      `access to attrs=userPassword by dn.exact="${login.dn}" compare by * break`,
      ...SITE_RULES,
    ],
    indexes: { ...SITE_INDEXES, 'sn,telephoneNumber': 'eq,sub' },
    overlays: { ...SITE_OVERLAYS },
  };
}

export interface Listeners extends Pick<RunningSlapd, 'url' | 'port' | 'socketPath'> {
  readonly ldapsUrl: string;
  readonly ca: Certificate;
}

export class LoggingSite {
  /** The entries as `slapcat` gives them. */
  readonly dataPath: string;

  private constructor(
    readonly folder: SlapdFolder,
    private readonly ca: Certificate,
    private readonly certificate: Certificate,
    private readonly port: number,
    private readonly tlsPort: number,
  ) {
    this.dataPath = join(folder.path, 'data.ldif');
  }

  static async create(): Promise<LoggingSite> {
    const folder = new SlapdFolder();
    const ca = await makeCertificate(folder, 'ca');
    const certificate = await makeCertificate(folder, 'server', ca, 'IP:127.0.0.1');
    const site = new LoggingSite(folder, ca, certificate, await freePort(), await freePort());
    const database = ['-f', folder.writeConfig(site.configOf(usualSettings())), '-b', SUFFIX];
    await runOrThrow('slapadd', ['-q', '-w', ...database], { input: entries() });
    await runOrThrow('slapcat', [...database, '-l', site.dataPath]);
    return site;
  }

  configOf({ global, main, ...rest }: Settings): string {
    const tls = [
      `TLSCertificateFile ${this.certificate.path}`,
      `TLSCertificateKeyFile ${this.certificate.keyPath}`,
    ];
    const parts: SiteParts = {
      global: [...tls, ...global].join('\n'),
      main: ['dbnosync', ...main].join('\n'),
    };
    return siteConfig(this.folder, { ...parts, ...rest });
  }

  /** A slapd.conf as the LDIF of the cn=config that slapd makes from it. */
  async converted(config: string): Promise<string> {
    const args = ['-n0', '-f', this.folder.writeConfig(config), '-F', this.emptied('slapd.d')];
    return (await runOrThrow('slapcat', args)).stdout;
  }

  /**
   * Runs slapd from a slapd.conf or the LDIF of a cn=config, and gives its log too. It gets the entries afresh,
   * unless `reindex` keeps those of the last run.
   */
  async serve<T>(
    config: string,
    use: (listeners: Listeners) => Promise<T>,
    data: 'load' | 'reindex' = 'load',
  ): Promise<{ outcome: T; log: string }> {
    const args = await this.install(config);
    if (data === 'load') this.emptied('data');
    if (data === 'load') await runOrThrow('slapadd', ['-q', ...args, '-b', SUFFIX, '-l', this.dataPath]);
    else await runOrThrow('slapindex', ['-q', ...args, '-b', SUFFIX]);
    const ldapsUrl = `ldaps://127.0.0.1:${this.tlsPort}`;
    const slapd = await this.folder.start([...args, '-d', 'stats'], this.port, [ldapsUrl]);
    const outcome = await use({ ...slapd, ldapsUrl, ca: this.ca }).finally(() => slapd.stop());
    return { outcome, log: slapd.log() };
  }

  private async install(config: string): Promise<string[]> {
    if (!/^dn: cn=config$/m.test(config)) return ['-f', this.folder.writeConfig(config)];
    const args = ['-F', this.emptied('slapd.d')];
    await runOrThrow('slapadd', ['-n0', ...args], { input: config });
    return args;
  }

  private emptied(name: string): string {
    rmSync(join(this.folder.path, name), { recursive: true, force: true });
    return this.folder.directory(name);
  }
}
