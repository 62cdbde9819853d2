// Values that slapd takes for the attributes of cn=config, and the overlays that change files add.
import { RELEASE } from '../release';

export const BASE = 'dc=example,dc=com';
export const PEER = 'ldap://127.0.0.1:1';
const TEXT = '1.3.6.1.4.1.1466.115.121.1.15';

/** `|` separates the values of an attribute. `@FOLDER@` is the server's folder. */
export type Samples = Readonly<Record<string, string>>;

const RULES = [
  'to attrs=userPassword by self write by anonymous auth by * none',
  'to attrs=shadowLastChange by self write by * read',
  'to dn.base="" by * read',
  `to dn.subtree="ou=people,${BASE}" by group.exact="cn=admins,${BASE}" write by users read`,
  `to * by dn.exact="cn=replica,${BASE}" read by * break`,
  'to * by dn.exact=gidNumber=0+uidNumber=0,cn=peercred,cn=external,cn=auth manage by * break',
  'to filter=(objectClass=person) attrs=mail,cn by peername.ip=127.0.0.1 =rsc by self +w',
  `to dn.regex="^uid=([^,]+),${BASE}$" by dn.exact,expand="cn=$1,${BASE}" write by * search`,
  'to attrs=member by dnattr=member selfwrite by ssf=128 read',
  'to * by * read',
].join('|');

const LIMITS: Samples = {
  olcSizeLimit: '100|unlimited|size.soft=50 size.hard=200|-1',
  olcTimeLimit: '60|unlimited|time.soft=30 time.hard=90',
};

export const GLOBAL: Samples = {
  ...LIMITS,
  olcLogLevel: 'stats|sync|256|none|acl config|-1',
  olcIdleTimeout: '60|600',
  olcWriteTimeout: '30|90',
  olcThreads: '8|24',
  olcToolThreads: '2|4',
  olcConnMaxPending: '200|300',
  olcSockbufMaxIncoming: '300000|400000',
  olcAllows: 'bind_v2|update_anon',
  olcDisallows: 'bind_anon|tls_2_anon',
  olcRequires: 'authc|bind',
  olcSecurity: 'ssf=0|update_ssf=0',
  olcServerID: '1|2',
  olcAuthzPolicy: 'to|any',
  olcAuthzRegexp: `uid=([^,]*),cn=gssapi,cn=auth uid=$1,${BASE}|"cn=(.*),o=certs" "ldap:///${BASE}??sub?(cn=$1)"`,
  olcPasswordCryptSaltFormat: '$6$%.16s|$5$%.8s',
  olcPasswordHash: '{SSHA}|{CRYPT}',
  olcSaslSecProps: 'noplain,minssf=0|noanonymous',
  olcSaslHost: 'one|two',
  olcSaslRealm: 'ONE|TWO',
  olcLocalSSF: '128|256',
  olcGentleHUP: 'TRUE|FALSE',
  olcReferral: PEER,
  olcPidFile: '@FOLDER@/a.pid|@FOLDER@/b.pid',
  olcArgsFile: '@FOLDER@/a.args|@FOLDER@/b.args',
  olcAttributeOptions: 'x-one|x-two',
  olcIndexSubstrIfMinLen: '1|2',
  olcTLSVerifyClient: 'never|try|allow',
  olcTLSProtocolMin: '3.3|3.1',
};

export const FRONTEND: Samples = {
  ...LIMITS,
  olcAccess: RULES,
  olcPasswordHash: '{SSHA}|{CRYPT}|{SMD5}',
  olcDefaultSearchBase: `${BASE}|ou=people,${BASE}`,
  olcSortVals: 'member|memberUid',
  olcRequires: 'authc|bind',
  olcRestrict: 'compare',
};

export const CONFIG: Samples = { ...LIMITS, olcAccess: RULES, olcAddContentAcl: 'TRUE|FALSE' };

export const MDB: Samples = {
  ...LIMITS,
  olcAccess: RULES,
  olcDbIndex:
    'uid eq|cn,sn eq,sub|mail pres,eq|entryCSN eq|entryUUID eq|member eq|memberUid eq|objectClass eq',
  olcLimits: `dn.exact="cn=replica,${BASE}" size=unlimited time=unlimited|anonymous size=10|users size.soft=5`,
  olcRootPW: 'other-secret|{SSHA}DkMTwBl+a/3DQTxCYEApdUtNXGgdUac3',
  olcRootDN: `cn=manager,${BASE}|cn=admin,${BASE}|cn=root,o=elsewhere`,
  olcSuffix: `${BASE}|o=renamed`,
  olcDbMaxSize: '67108864|134217728',
  olcDbCheckpoint: '512 30|128 5',
  olcDbNoSync: 'TRUE|FALSE',
  olcDbMode: '0600|0640',
  olcDbMaxReaders: '200|300',
  olcLastMod: 'TRUE',
  olcReadOnly: 'TRUE|FALSE',
  olcHidden: 'FALSE',
  olcMaxDerefDepth: '5|20',
  olcRequires: 'authc|strong',
  olcRestrict: 'compare|modify',
  olcSecurity: 'ssf=128|simple_bind=64|tls=1',
  olcSyncrepl: [1, 2]
    .map(
      (id) =>
        `rid=00${id} provider=${PEER} bindmethod=simple binddn="cn=replica,${BASE}" credentials=secret searchbase="${BASE}" type=refreshAndPersist retry="600 +"`,
    )
    .join('|'),
  olcMirrorMode: 'TRUE|FALSE',
  olcUpdateRef: PEER,
};

export const MONITOR: Samples = { olcAccess: RULES, olcRootDN: `cn=admin,${BASE}|cn=monitor` };

export function definitions(number: number): Samples {
  const oid = `1.3.6.1.4.1.32473.${number}`;
  return {
    olcAttributeTypes: `( ${oid}.1 NAME 'badge${number}' DESC 'A badge' EQUALITY caseIgnoreMatch SYNTAX ${TEXT} SINGLE-VALUE )|( ${oid}.2 NAME 'nick${number}' SUP name )`,
    olcObjectClasses: `( ${oid}.3 NAME 'holder${number}' SUP top AUXILIARY MAY ( cn $ description ) )|( ${oid}.4 NAME 'guest${number}' SUP person STRUCTURAL MUST uid )`,
  };
}

export const OVERLAYS: Readonly<Record<string, readonly [objectClass: string, settings: Samples]>> = {
  memberof: [
    'olcMemberOf',
    {
      olcMemberOfRefInt: 'TRUE|FALSE',
      olcMemberOfDangling: 'ignore|drop|error',
      olcMemberOfGroupOC: 'groupOfNames|groupOfUniqueNames',
      olcMemberOfMemberAD: 'member|uniqueMember',
      olcMemberOfMemberOfAD: 'memberOf|seeAlso',
    },
  ],
  refint: [
    'olcRefintConfig',
    {
      olcRefintAttribute: 'member|owner manager|uniqueMember',
      olcRefintNothing: `cn=nobody,${BASE}|cn=admin,${BASE}`,
    },
  ],
  ppolicy: [
    'olcPPolicyConfig',
    {
      olcPPolicyDefault: `cn=default,ou=policies,${BASE}|cn=other,${BASE}`,
      olcPPolicyHashCleartext: 'TRUE|FALSE',
      olcPPolicyUseLockout: 'TRUE|FALSE',
    },
  ],
  syncprov: [
    'olcSyncProvConfig',
    { olcSpCheckpoint: '100 10|50 5', olcSpSessionlog: '100|1000', olcSpReloadHint: 'TRUE|FALSE' },
  ],
  unique: [
    'olcUniqueConfig',
    { olcUniqueURI: `ldap:///?mail?sub|ldap:///ou=people,${BASE}?uid,uidNumber?sub` },
  ],
  constraint: [
    'olcConstraintConfig',
    { olcConstraintAttribute: 'mail regex ^[a-z]+@example[.]com$|jpegPhoto size 131072|cn count 2' },
  ],
  auditlog: ['olcAuditlogConfig', { olcAuditlogFile: '@FOLDER@/a.ldif|@FOLDER@/b.ldif' }],
  dynlist: [
    RELEASE === '2.4' ? 'olcDynamicList' : 'olcDynListConfig',
    {
      [RELEASE === '2.4' ? 'olcDlAttrSet' : 'olcDynListAttrSet']:
        'groupOfURLs memberURL member|person labeledURI',
    },
  ],
  accesslog: [
    'olcAccessLogConfig',
    {
      olcAccessLogDB: 'cn=log',
      olcAccessLogOps: 'writes|bind',
      olcAccessLogSuccess: 'TRUE|FALSE',
      olcAccessLogPurge: '07+00:00 01+00:00',
    },
  ],
  valsort: ['olcValSortConfig', { olcValSortAttr: `sn ${BASE} alpha-ascend|cn ${BASE} alpha-descend` }],
};
