// The backends, overlays and other modules that OpenLDAP ships.
import type { SchemaConflict } from '@/lib/ldap/schema/builtin';
import { factsOf } from '@/lib/ldap/schema/facts';
import { type Release, isAtLeast, releasesBetween } from '../release';
import type { Owner } from './types';

export interface ModuleInfo {
  readonly name: string;
  readonly help: string;
  readonly releases: readonly Release[];
  /** The module that provides it; none if it is built into slapd. `moduleOf` answers for one release. */
  readonly module?: string;
  /** A backend that was a module before this release. */
  readonly builtInSince?: Release;
  /** The attributes that an overlay looks up as it opens, by the release since which it does. */
  readonly needsAttributes?: readonly (readonly [since: Release, names: string])[];
  /** The type of the inner database that an overlay opens as soon as it is added. */
  readonly opens?: string;
  /** The class of its cn=config entry, if it has one of its own. */
  readonly objectClass?: string;
  /** The name of that class up to and including a release. */
  readonly classUntil?: readonly [Release, string];
  /** A sandbox takes it over, with those of its directives that have `inSandbox` too. */
  readonly inSandbox?: boolean;
  readonly oneSuffix?: boolean;
  /** A backend that cannot take the writes of a replica. */
  readonly readOnly?: boolean;
  /** An overlay that one database may have several times. */
  readonly repeatable?: boolean;
  /** The release since which slapd refuses a second one of any other overlay, if that is not 2.5. */
  readonly singleSince?: Release;
  /** The release since which slapd refuses it outside a database. */
  readonly notGlobalSince?: Release;
}

type Row = readonly [
  name: string,
  since: Release,
  objectClass: string,
  help: string,
  details?: Partial<ModuleInfo> & { until?: Release },
];

function table(modulePrefix: string, rows: readonly Row[]): ReadonlyMap<string, ModuleInfo> {
  return new Map(
    rows.map(([name, since, objectClass, help, { until, ...details } = {}]) => {
      const releases = releasesBetween(since, until);
      return [
        name,
        {
          name,
          help,
          releases,
          module: modulePrefix + name,
          objectClass: objectClass || undefined,
          ...details,
        },
      ];
    }),
  );
}

const BUILT_IN = { module: undefined };

export const BACKENDS = table('back_', [
  [
    'mdb',
    '2.4',
    'olcMdbConfig',
    'Stores entries in LMDB. The usual choice.',
    { oneSuffix: true, inSandbox: true },
  ],
  [
    'monitor',
    '2.1',
    'olcMonitorConfig',
    'Serves counters under cn=Monitor.',
    { ...BUILT_IN, builtInSince: '2.5', readOnly: true },
  ],
  ['config', '2.3', '', 'Serves the configuration under cn=config.', BUILT_IN],
  ['frontend', '2.3', 'olcFrontendConfig', 'Holds the settings that all databases share.', BUILT_IN],
  ['ldap', '2.1', 'olcLDAPConfig', 'Passes requests to another server.'],
  ['meta', '2.1', 'olcMetaConfig', 'Joins several servers into one tree.'],
  [
    'asyncmeta',
    '2.5',
    'olcAsyncMetaConfig',
    'Joins several servers without holding a thread for each request.',
  ],
  ['relay', '2.3', 'olcRelayConfig', 'Shows another local database under a second suffix.'],
  [
    'ldif',
    '2.3',
    'olcLdifConfig',
    'Stores each entry in a text file.',
    { ...BUILT_IN, oneSuffix: true, inSandbox: true },
  ],
  ['null', '2.1', 'olcNullConfig', 'Accepts everything and stores nothing.'],
  ['passwd', '2.1', 'olcPasswdConfig', "Serves the host's accounts.", { readOnly: true }],
  ['dnssrv', '2.1', '', 'Refers clients to the servers that DNS names.', { readOnly: true }],
  ['sock', '2.4', 'olcDbSocketConfig', 'Hands requests to a program on a socket.'],
  ['wt', '2.5', 'olcWtConfig', 'Stores entries in WiredTiger.', { inSandbox: true }],
  ['sql', '2.1', 'olcSqlConfig', 'Shows the tables of an SQL database as entries.', { until: '2.6' }],
  ['perl', '2.1', 'olcDbPerlConfig', 'Hands requests to a Perl module.', { until: '2.6' }],
  [
    'bdb',
    '2.1',
    'olcBdbConfig',
    'Stores entries in Berkeley DB.',
    { until: '2.4', oneSuffix: true, inSandbox: true },
  ],
  [
    'hdb',
    '2.2',
    'olcHdbConfig',
    'Stores entries in Berkeley DB, and can rename subtrees.',
    { until: '2.4', oneSuffix: true, inSandbox: true },
  ],
  ['ldbm', '2.1', '', 'Stores entries in DBM files.', { until: '2.3', inSandbox: true }],
  ['shell', '2.1', 'olcShellConfig', 'Runs a program for each request.', { until: '2.4' }],
  ['ndb', '2.4', 'olcNdbConfig', 'Stores entries in MySQL Cluster.', { until: '2.5' }],
]);

const REPEATABLE = { repeatable: true };
const FROM_LDAP_BACKEND = { module: 'back_ldap', repeatable: true };

const POLICY_ATTRIBUTES = [
  [
    '2.3',
    `pwdAttribute pwdMinAge pwdMaxAge pwdInHistory pwdCheckQuality pwdMinLength pwdMaxFailure pwdGraceAuthNLimit
    pwdExpireWarning pwdLockout pwdLockoutDuration pwdFailureCountInterval pwdCheckModule pwdMustChange
    pwdAllowUserChange pwdSafeModify`,
  ],
  ['2.4', 'pwdMaxRecordedFailure'],
] as const;

export const OVERLAYS = table('', [
  [
    'accesslog',
    '2.3',
    'olcAccessLogConfig',
    'Records operations in another database.',
    { ...REPEATABLE, inSandbox: true },
  ],
  ['auditlog', '2.3', 'olcAuditlogConfig', 'Appends changes to an LDIF file.'],
  ['autoca', '2.5', 'olcAutoCAConfig', 'Issues certificates for users and servers.'],
  ['chain', '2.2', 'olcChainConfig', "Follows referrals on the client's behalf.", FROM_LDAP_BACKEND],
  ['collect', '2.3', 'olcCollectConfig', "Gives entries their ancestor's values.", { inSandbox: true }],
  [
    'constraint',
    '2.4',
    'olcConstraintConfig',
    'Limits the values that attributes may take.',
    { inSandbox: true },
  ],
  ['dds', '2.4', 'olcDDSConfig', 'Lets entries expire.', { notGlobalSince: '2.4' }],
  ['deref', '2.4', '', 'Returns the entries that DNs point to along with a search.', { inSandbox: true }],
  ['distproc', '2.4', 'olcDistProcConfig', 'Experimental distributed operations.', FROM_LDAP_BACKEND],
  [
    'dyngroup',
    '2.2',
    'olcDynGroupConfig',
    'Answers compares on groups defined by URLs.',
    { inSandbox: true, classUntil: ['2.4', 'olcDGConfig'] },
  ],
  [
    'dynlist',
    '2.3',
    'olcDynListConfig',
    'Fills lists and groups from searches.',
    { inSandbox: true, classUntil: ['2.4', 'olcDynamicList'], notGlobalSince: '2.6' },
  ],
  [
    'glue',
    '2.3',
    '',
    'Places the joining of subordinate databases among the overlays.',
    { ...BUILT_IN, ...REPEATABLE },
  ],
  [
    'homedir',
    '2.5',
    'olcHomedirConfig',
    'Makes and removes home folders.',
    { ...REPEATABLE, needsAttributes: [['2.5', 'homeDirectory']] },
  ],
  [
    'memberof',
    '2.4',
    'olcMemberOfConfig',
    'Keeps memberOf in step with groups.',
    { ...REPEATABLE, inSandbox: true, classUntil: ['2.4', 'olcMemberOf'] },
  ],
  ['nestgroup', '2.6', 'olcNestGroupConfig', 'Resolves groups within groups.', REPEATABLE],
  ['otp', '2.5', '', 'Adds one-time passwords to simple binds.', REPEATABLE],
  [
    'pbind',
    '2.4',
    'olcPBindConfig',
    'Passes simple binds to another server.',
    { ...FROM_LDAP_BACKEND, opens: 'ldap' },
  ],
  ['pcache', '2.2', 'olcPcacheConfig', "Caches a proxy's searches.", REPEATABLE],
  [
    'ppolicy',
    '2.3',
    'olcPPolicyConfig',
    'Enforces password policies.',
    { notGlobalSince: '2.3', singleSince: '2.4', needsAttributes: POLICY_ATTRIBUTES, inSandbox: true },
  ],
  [
    'refint',
    '2.3',
    'olcRefintConfig',
    'Updates DNs when their entries move or go.',
    { ...REPEATABLE, inSandbox: true },
  ],
  [
    'remoteauth',
    '2.5',
    'olcRemoteAuthCfg',
    "Checks passwords against another directory's.",
    { notGlobalSince: '2.5' },
  ],
  ['retcode', '2.3', 'olcRetcodeConfig', 'Returns chosen result codes, for testing clients.', REPEATABLE],
  ['rwm', '2.3', 'olcRwmConfig', 'Rewrites DNs and renames attributes.', { singleSince: '2.4' }],
  ['seqmod', '2.3', '', 'Lets changes to one entry run one at a time.'],
  [
    'sock',
    '2.4',
    'olcOvSocketConfig',
    'Shows operations to a program on a socket.',
    { module: 'back_sock', ...REPEATABLE },
  ],
  ['sssvlv', '2.4', 'olcSssVlvConfig', 'Sorts results and serves windows of them.'],
  [
    'syncprov',
    '2.3',
    'olcSyncProvConfig',
    'Lets other servers replicate this database.',
    { inSandbox: true, notGlobalSince: '2.3' },
  ],
  [
    'translucent',
    '2.3',
    'olcTranslucentConfig',
    "Lays local values over another server's entries.",
    { ...REPEATABLE, opens: 'ldap' },
  ],
  ['unique', '2.3', 'olcUniqueConfig', 'Refuses values that another entry has.', { inSandbox: true }],
  ['valsort', '2.3', 'olcValSortConfig', "Sorts an attribute's values.", { inSandbox: true }],
  ['adremap', '2.5', 'olcADremapConfig', 'Adapts Active Directory entries for POSIX clients.'],
  ['alias', '2.6', 'olcAliasConfig', 'Serves an attribute under a second name.', { notGlobalSince: '2.6' }],
  [
    'autogroup',
    '2.4',
    'olcAutoGroupConfig',
    'Keeps stored members in step with a URL.',
    { classUntil: ['2.4', 'olcAutomaticGroups'] },
  ],
  ['cloak', '2.4', 'olcCloakConfig', 'Hides attributes unless they are asked for by name.'],
  [
    'datamorph',
    '2.5',
    'olcDatamorphConfig',
    'Stores numbers and choices compactly.',
    { ...REPEATABLE, notGlobalSince: '2.5' },
  ],
  ['lastbind', '2.4', 'olcLastBindConfig', 'Records the time of the last bind.'],
  ['nssov', '2.4', 'olcNssOvConfig', 'Answers NSS and PAM on a local socket.', REPEATABLE],
  ['rbac', '2.5', 'olcRBACConfig', 'Serves role-based access decisions.', REPEATABLE],
  ['smbk5pwd', '2.3', 'olcSmbK5PwdConfig', 'Keeps Samba and Kerberos keys in step with the password.'],
  [
    'variant',
    '2.5',
    'olcVariantConfig',
    "Shows one entry's values in another.",
    { ...REPEATABLE, notGlobalSince: '2.5' },
  ],
]);

export function moduleInfo({ kind, name }: Owner): ModuleInfo | undefined {
  return kind === 'core' ? undefined : (kind === 'backend' ? BACKENDS : OVERLAYS).get(name);
}

/** The module that provides a backend or overlay in a release; none if it is always built into that slapd. */
export function moduleOf(info: ModuleInfo | undefined, release: Release): string | undefined {
  return info?.builtInSince && !isAtLeast(release, info.builtInSince) ? `back_${info.name}` : info?.module;
}

/** The class of its cn=config entry, by the name that a release shows. */
export function classInRelease(
  { objectClass, classUntil }: ModuleInfo,
  release: Release,
): string | undefined {
  return classUntil && isAtLeast(classUntil[0], release) ? classUntil[1] : objectClass;
}

/** The backend or overlay after which a module is named. */
function infoOfModule(module: string): ModuleInfo | undefined {
  return module.startsWith('back_') ? BACKENDS.get(module.slice('back_'.length)) : OVERLAYS.get(module);
}

const SCHEMES_BY_MODULE: Readonly<Record<string, readonly string[]>> = {
  'built-in': ['{SSHA}', '{SHA}', '{SMD5}', '{MD5}', '{CRYPT}', '{CLEARTEXT}', '{SASL}', '{UNIX}'],
  argon2: ['{ARGON2}'],
  'pw-sha2': ['{SSHA256}', '{SSHA384}', '{SSHA512}', '{SHA256}', '{SHA384}', '{SHA512}'],
  'pw-pbkdf2': ['{PBKDF2}', '{PBKDF2-SHA1}', '{PBKDF2-SHA256}', '{PBKDF2-SHA512}'],
  'pw-apr1': ['{APR1}', '{BSDMD5}'],
  'pw-netscape': ['{NS-MTA-MD5}'],
  smbk5pwd: ['{K5KEY}'],
};

export const PASSWORD_SCHEMES = Object.values(SCHEMES_BY_MODULE).flat();

/** slapd reads a scheme's name up to its first closing brace. */
export function moduleOfScheme(text: string): string | undefined {
  const scheme = text.slice(0, text.indexOf('}') + 1);
  return Object.keys(SCHEMES_BY_MODULE).find((module) =>
    SCHEMES_BY_MODULE[module]?.includes(scheme.toUpperCase()),
  );
}

/** `/usr/lib/ldap/back_mdb-2.5.so.0` is `back_mdb`. */
export function moduleFileName(path: string): string {
  return path.replace(/^.*[\\/]/, '').replace(/(-\d[\d.]*)?\.(la|so|dll|dylib)\b.*$/, '');
}

/** The name by which the catalog knows the module at a path, whichever release's file that is. */
export function bareModuleName(path: string): string {
  const name = moduleFileName(path);
  return name === 'pw-argon2' ? 'argon2' : name;
}

/** The file name of a module in a release, without its extension. */
export function moduleFileIn(module: string, release: Release): string {
  return [...factsOf('modules', release).keys()].find((file) => bareModuleName(file) === module) ?? module;
}

/** Whether a module's backend is always built into slapd, which then skips the moduleload line. */
export function isBuiltIntoSlapd(module: string, release: Release): boolean {
  const info = module.startsWith('back_') ? infoOfModule(module) : undefined;
  return !!info && !moduleOf(info, release);
}

/** Whether a release lacks a module that another has. */
export function lacksModule(module: string, release: Release): boolean {
  return infoOfModule(module)?.releases.includes(release) === false;
}

/** slapd refuses a module that defines a name that is taken. The exception is a memberOf that a file defines. */
export function toleratesClash(
  module: string,
  { name, hasSameOid }: SchemaConflict,
  release: Release,
): boolean {
  return name === 'memberOf' && (module === 'dynlist' || (hasSameOid && isAtLeast(release, '2.5')));
}

export const KNOWN_MODULES: ReadonlySet<string> = new Set([
  ...[...BACKENDS.keys()].map((name) => `back_${name}`),
  ...OVERLAYS.keys(),
  ...Object.keys(SCHEMES_BY_MODULE).slice(1),
]);
