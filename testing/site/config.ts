// The slapd.conf of the generated site's servers, laid out as Debian's package lays out cn=config.
import { RELEASE } from '../release';
import { MONITOR_MODULES, type SlapdFolder, configPreamble } from '../slapd';
import { DATA_ADMIN, PEOPLE, POLICY, SERVICE_ACCOUNTS, SUFFIX } from './entries';

/** Whoever runs the tests stands in for root: it manages cn=config over ldapi, but is not its rootdn. */
export const LOCAL_ROOT = `gidNumber=${process.getgid?.()}+uidNumber=${process.getuid?.()},cn=peercred,cn=external,cn=auth`;

/** What a server has in addition to the site's standard configuration. The texts are lines of slapd.conf. */
export interface SiteParts {
  readonly schemas?: readonly string[];
  readonly modules?: readonly string[];
  readonly global?: string;
  readonly config?: string;
  /** Databases that come before the main one, as subordinates must. */
  readonly before?: string;
  /** In the main database, before its access rules. */
  readonly main?: string;
  /** After the main database's overlays: more overlays, or more databases. */
  readonly after?: string;
  /** These replace the main database's standard ones. What replication needs stays. */
  readonly rules?: readonly string[];
  readonly indexes?: Readonly<Record<string, string>>;
  readonly overlays?: Readonly<Record<string, string>>;
  readonly monitor?: boolean;
  /** A provider's URL, which makes this server its consumer. */
  readonly provider?: string;
}

const { replicator, mail, login, helpdesk, monitoring } = SERVICE_ACCOUNTS;
const ROOT_MANAGES = `access to * by dn.exact="${LOCAL_ROOT}" manage by * break`;

export const SITE_RULES =
  `access to attrs=userPassword by self write by dn.exact="${helpdesk.dn}" =w by anonymous auth by * none
access to dn.subtree="${PEOPLE}" attrs=entry,objectClass,uid,mail by dn.exact="${mail.dn}" read by * break
access to dn.subtree="${PEOPLE}" attrs=telephoneNumber by self write by dn.exact="${helpdesk.dn}" write by * break
access to * by dn.exact="${login.dn}" read by dn.exact="${helpdesk.dn}" read by dn.children="${PEOPLE}" read by * none`.split(
    '\n',
  );

export const SITE_INDEXES = { objectClass: 'eq', 'cn,uid': 'eq', 'member,mail,title': 'eq' };

export const SITE_OVERLAYS = {
  memberof: '',
  refint: 'refint_attributes member',
  ppolicy: `ppolicy_default "${POLICY}"`,
  unique: `unique_uri ldap:///${PEOPLE}?mail?sub`,
  dynlist: 'dynlist-attrset groupOfURLs memberURL member',
};

export function syncreplLine(provider: string): string {
  return `syncrepl rid=001 provider=${provider} searchbase="${SUFFIX}" type=refreshAndPersist retry="1 +" bindmethod=simple binddn="${replicator.dn}" credentials=${replicator.password}`;
}

export function siteConfig(folder: SlapdFolder, parts: SiteParts = {}): string {
  const { schemas = [], modules = [], provider, monitor } = parts;
  const { rules = SITE_RULES, indexes = SITE_INDEXES, overlays = SITE_OVERLAYS } = parts;
  // 2.4 has ppolicy's schema in a file.
  const isOld = RELEASE === '2.4';
  const lines = [
    configPreamble(
      ['core', 'cosine', 'nis', 'inetorgperson', 'dyngroup', ...(isOld ? ['ppolicy'] : []), ...schemas],
      [
        ...['back_mdb', 'memberof', 'refint', 'ppolicy', 'unique', 'dynlist', 'syncprov'],
        ...(monitor ? MONITOR_MODULES : []),
        ...modules,
      ],
    ),
    `pidfile ${folder.directory('run')}/slapd.pid`,
    'loglevel none',
    parts.global,
    ...[ROOT_MANAGES, 'access to dn.exact="" by * read', 'access to dn.base="cn=Subschema" by * read'],
    ...['\ndatabase config', 'rootdn "cn=admin,cn=config"', ROOT_MANAGES, parts.config],
    parts.before,
    ...['\ndatabase mdb', `suffix "${SUFFIX}"`, `rootdn "${DATA_ADMIN.dn}"`, `rootpw ${DATA_ADMIN.password}`],
    ...[`directory ${folder.directory('data')}`, 'maxsize 1073741824'],
    ...Object.entries(indexes).map(([names, kinds]) => `index ${names} ${kinds}`),
    'index entryCSN,entryUUID eq',
    `limits dn.exact="${replicator.dn}" size=unlimited time=unlimited`,
    provider && `${syncreplLine(provider)}\nupdateref ${provider}`,
    ...[parts.main, `access to * by dn.exact="${replicator.dn}" read by * break`, ...rules],
    ...Object.entries(overlays).flatMap(([name, settings]) => [`overlay ${name}`, settings]),
    ...[!provider && 'overlay syncprov', parts.after],
    monitor && `\ndatabase monitor\naccess to * by dn.exact="${monitoring.dn}" read by * break`,
  ];
  return `${lines.filter(Boolean).join('\n')}\n`;
}
