// Lines to set, change and remove on a running server, for each backend and overlay that Debian ships.
import { RELEASE } from '../release';

export interface Sample {
  readonly name: string;
  readonly modules?: string;
  /** The schemas to include besides core. */
  readonly schemas?: readonly string[];
  /** Follows a database `o=small`, or is global. `@LINE@` is where the line goes, by default at the end. */
  readonly frame: string;
  readonly isGlobal?: boolean;
  /** `keyword first | second`. Switches and numbers that are not listed get values by themselves. */
  readonly lines: string;
}

const PROXY = `network-timeout 5 | 1m
idle-timeout 60 | 90
conn-pool-max 8 | 32
protocol-version 3 | 2
quarantine 20,5 | 10,+
t-f-support yes | no
timeout 30 | bind=5
cancel ignore | exop
onerr stop | report`;
const PROXY_TARGET = `tls try-start | start
idassert-bind bindmethod=simple binddn=cn=a credentials=b | bindmethod=simple binddn=cn=c credentials=d mode=self
idassert-authzFrom dn:cn=a | dn:cn=b;idassert-authzFrom dn:cn=a
keepalive 60:3:10 | 30:3:10`;
const META_TARGET = `${PROXY_TARGET}
nretries 5 | 9
network-timeout 5 | 1m
quarantine 20,5 | 10,+
timeout 30 | bind=5
protocol-version 3 | 2
subtree-exclude ou=a,o=far | ou=b,o=far;subtree-exclude ou=c,o=far
filter a | b
subtree-include ou=a,o=far | ou=b,o=far
default-target
suffixmassage o=far o=a | o=far o=b`;
const TEXT = '1.3.6.1.4.1.1466.115.121.1.15';
const POLICY = `access to attrs=sn by users read;access to * by * read | to attrs=cn by self read;access to * by * read
timelimit 60 | time.soft=30 time.hard=90
require authc | bind`;
/** Debian builds 2.6 with OpenSSL, and the earlier releases with GnuTLS. */
const TLS_LIBRARY =
  RELEASE === '2.6'
    ? 'TLSCipherSuite HIGH | DEFAULT\nTLSECName P-256 | P-384\nTLSCRLCheck none | peer\nTLSCACertificatePath @FOLDER@ | @FOLDER@/other'
    : 'TLSCipherSuite NORMAL | SECURE128';
const MAPS = (keyword: string): string =>
  `${keyword} attribute cn sn | attribute l st;${keyword} attribute cn sn`;
const REWRITES = (prefix: string): string =>
  `${prefix}rewriteEngine on;${prefix}rewriteContext bindDN;${prefix}rewriteRule a b : | on;${prefix}rewriteContext searchBase;${prefix}rewriteRule c d :;${prefix}rewriteContext bindDN;${prefix}rewriteRule a b :`;

function overlay(name: string, lines = '', needed = ''): Sample {
  return { name, modules: name, frame: `overlay ${name}\n${needed}`, lines };
}

function meta(name: string, more: string): Sample[] {
  const frame = `database ${name}\nsuffix o=far\n`;
  const [modules, uri] = [`back_ldap back_${name}`, 'uri @PEER@/o=far'];
  return [
    {
      name,
      modules,
      frame: `${frame}@LINE@\n${uri}`,
      lines: `${PROXY}\nnretries 5 | 9\ndncache-ttl 60 | forever\nconn-ttl 60 | 1h`,
    },
    { name: `${name} target`, modules, frame: frame + uri, lines: META_TARGET + more },
  ];
}

export const SAMPLES: readonly Sample[] = [
  {
    name: 'global',
    isGlobal: true,
    frame: '',
    lines: `loglevel stats | sync config
logfile @FOLDER@/a.log | @FOLDER@/b.log
pidfile @FOLDER@/a.pid | @FOLDER@/b.pid
argsfile @FOLDER@/a.args | @FOLDER@/b.args
serverID 1 | 2
referral @PEER@ | @PEER@/;referral @PEER@
defaultsearchbase o=small | cn=p1,o=small
password-hash {SMD5} | {SSHA} {CRYPT}
password-crypt-salt-format $6$%.8s;password-hash {CRYPT} | $5$%.8s;password-hash {CRYPT}
sortvals member | owner member
sasl-host one | two
sasl-realm one | two
sasl-secprops noplain,minssf=60 | noanonymous
sasl-cbinding tls-unique | tls-endpoint
sasl-auxprops slapd | sasldb
sasl-auxprops-dontusecopy sn | sn cn
threads 4 | 8
threadqueues 2 | 4
listener-threads 2 | 4
sockbuf_max_incoming 300000 | 400000
sockbuf_max_incoming_auth 3000000 | 4000000
tcp-buffer 65536 | read=32768
index_substr_if_minlen 3 | 1
index_substr_if_maxlen 5 | 6
maxFilterDepth 100 | 200
allow bind_v2 | update_anon bind_v2
disallow bind_anon | tls_2_anon
authz-policy to | any
authz-regexp ^uid=a cn=a | ^uid=b cn=b;authz-regexp ^uid=a cn=a
conn_max_pending 200 | 300
conn_max_pending_auth 200 | 300
logfile-format syslog-utc | debug
logfile-rotate 2 1 1 | 3 1 1
attributeoptions x-a | x-a x-b
objectidentifier own 1.3.6.1.4.1.32473
ldapsyntax ( 1.3.6.1.4.1.32473.3 X-SUBST '${TEXT}' ) | ( 1.3.6.1.4.1.32473.3 DESC 'other' X-SUBST '${TEXT}' )
attributetype ( 1.3.6.1.4.1.32473.1 NAME 'badge' SUP name ) | ( 1.3.6.1.4.1.32473.1 NAME 'badge' DESC 'other' SUP name )
objectclass ( 1.3.6.1.4.1.32473.2 NAME 'holder' AUXILIARY ) | ( 1.3.6.1.4.1.32473.2 NAME 'holder' AUXILIARY MAY l )
ditcontentrule ( 2.5.6.6 NAME 'persons' AUX labeledURIObject )
rootDSE @FOLDER@/dse.ldif
moduleload deref
pluginlog @FOLDER@/a.log | @FOLDER@/b.log
replogfile @FOLDER@/a.log | @FOLDER@/b.log
${POLICY}
sizelimit 100 | size.soft=50 size.unchecked=2
restrict compare | extended=1.3.6.1.4.1.4203.1.11.1
security ssf=1 | update_ssf=1
schemadn cn=One | cn=Two
${REWRITES('authid-')}`,
  },
  {
    name: 'tls',
    isGlobal: true,
    frame: 'TLSCertificateFile @FOLDER@/../tls.pem\nTLSCertificateKeyFile @FOLDER@/../tls.key',
    lines: `TLSCACertificateFile @FOLDER@/../tls.pem
TLSProtocolMin 3.3 | 3.4
TLSVerifyClient try | allow
TLSCertificateFile @FOLDER@/.././tls.pem
TLSCertificateKeyFile @FOLDER@/.././tls.key
TLSRandFile /dev/urandom
${TLS_LIBRARY}`,
  },
  {
    name: 'mdb replica',
    frame: 'syncrepl rid=1 provider=@PEER@ searchbase=o=small retry="600 +"',
    lines: 'multiprovider on | off\nmirrormode on | off\nupdateref @PEER@ | @PEER@-b',
  },
  {
    name: 'mdb other',
    frame: 'database mdb\nsuffix o=view\nrootdn o=view\ndirectory @FOLDER@',
    lines: 'disabled on | off\nrootpw one | two\ndirectory @FOLDER@/other\nrootdn cn=a,o=view | cn=b,o=view',
  },
  {
    name: 'mdb below',
    isGlobal: true,
    frame: 'database mdb\nsuffix ou=below,o=small\nrootdn cn=admin,o=small\ndirectory @FOLDER@',
    lines: 'subordinate | advertise',
  },
  {
    name: 'mdb',
    frame: '',
    lines: `mode 0640 | 0660
checkpoint 128 5 | 0 1
maxsize 33554432 | 67108864
maxreaders 200 | 300
searchstack 20 | 24
maxentrysize 100000 | 200000
envflags nometasync | writemap
multival member 20,5 | default 50,10;multival member 30,5
extra_attrs sn | sn,cn
index l eq | l eq,sub;index st pres
limits anonymous size=1 | users size=2;limits anonymous size=1
${POLICY}
sizelimit 2 | size.soft=1 size.hard=2
restrict compare | modify
security ssf=1 | update_ssf=1
schemadn cn=One | cn=Two
updatedn cn=a,o=small | cn=b,o=small;updateref @PEER@
syncrepl rid=1 provider=@PEER@ searchbase=o=small | rid=2 provider=@PEER@ searchbase=o=small;syncrepl rid=1 provider=@PEER@ searchbase=o=small scope=one;updateref @PEER@`,
  },
  {
    name: 'ldap',
    modules: 'back_ldap',
    frame: 'database ldap\nsuffix o=far\nuri @PEER@',
    lines: `${PROXY}\n${PROXY_TARGET}
uri @PEER@-a | @PEER@-b
conn-ttl 60 | 1h
acl-bind bindmethod=simple binddn=cn=a credentials=b | bindmethod=simple binddn=cn=c credentials=d
idassert-passThru dn:cn=a | dn:cn=b`,
  },
  ...meta('meta', `\nclient-pr 100 | 200\n${MAPS('map')}\n${REWRITES('')}`),
  ...meta('asyncmeta', ''),
  {
    name: 'sock overlay',
    modules: 'back_sock',
    frame: 'overlay sock\nsocketpath @FOLDER@/absent\nsockdnpat ^cn=none',
    lines: 'sockops modrdn\nsockresps search | result',
  },
  {
    name: 'passwd',
    modules: 'back_passwd',
    frame: 'database passwd\nsuffix o=users',
    lines: 'file /dev/null',
  },
  {
    name: 'sock',
    modules: 'back_sock',
    frame: 'database sock\nsuffix o=far\nsocketpath @FOLDER@/absent',
    lines: 'socketpath @FOLDER@/a | @FOLDER@/b\nextensions binddn | peername ssf',
  },
  { name: 'relay', modules: 'back_relay', frame: 'database relay\nsuffix o=view', lines: 'relay o=small' },
  { name: 'null', modules: 'back_null', frame: 'database null\nsuffix o=null', lines: '' },
  {
    name: 'chain',
    modules: 'back_ldap',
    frame: 'overlay chain\nchain-uri @PEER@',
    lines: `chain-chaining resolve=chainingRequired | continuation=chainingRequired
chain-rebind-as-user on | off
chain-uri @PEER@-a | @PEER@-b
chain-acl-bind bindmethod=simple binddn=cn=a credentials=b | bindmethod=simple binddn=cn=c credentials=d
chain-conn-ttl 60 | 1h
chain-idassert-passThru dn:cn=a | dn:cn=b
${PROXY.replace(/^/gm, 'chain-')}
${PROXY_TARGET.replace(/(^|;)/gm, '$1chain-')}`,
  },
  overlay(
    'memberof',
    `memberof-group-oc groupOfUniqueNames | groupOfNames
memberof-member-ad owner | seeAlso
memberof-memberof-ad seeAlso | owner
memberof-dn cn=a | cn=b
memberof-dangling drop | error
memberof-dangling-error 32 | 80`,
  ),
  overlay(
    'refint',
    'refint_attributes member | owner member\nrefint_nothing cn=a | cn=b\nrefint_modifiersName cn=a | cn=b',
  ),
  {
    ...overlay(
      'dynlist',
      'dynlist-attrset person labeledURI | device labeledURI member;dynlist-attrset person labeledURI',
    ),
    schemas: ['dyngroup'],
  },
  overlay('dyngroup', 'attrpair member labeledURI | owner labeledURI;attrpair member labeledURI'),
  overlay(
    'unique',
    `unique_uri ldap:///?sn?sub | ldap:///?cn?sub;unique_uri ldap:///?sn?sub
unique_base o=small | cn=p1,o=small
unique_attributes sn | cn sn
unique_ignore sn | cn sn`,
  ),
  { ...overlay('unique', 'unique_strict TRUE | FALSE', 'unique_attributes sn'), name: 'unique legacy' },
  overlay('constraint', 'constraint_attribute sn size 9 | cn count 2;constraint_attribute sn size 9'),
  overlay('collect', 'collectinfo o=small l | cn=p1,o=small st;collectinfo o=small l'),
  overlay(
    'valsort',
    'valsort-attr sn o=small alpha-ascend | cn o=small alpha-descend',
    'valsort-attr l o=small alpha-ascend',
  ),
  overlay('sssvlv'),
  overlay(
    'dds',
    'dds-max-ttl 2d | 3d\ndds-min-ttl 10 | 20\ndds-default-ttl 1h | 2h\ndds-interval 60 | 90\ndds-tolerance 5 | 9',
  ),
  {
    ...overlay('ppolicy', 'ppolicy_default cn=a,o=small | cn=b,o=small'),
    schemas: RELEASE === '2.4' ? ['ppolicy'] : [],
  },
  overlay(
    'remoteauth',
    `remoteauth_dn_attribute owner | seeAlso
remoteauth_domain_attribute l | st
remoteauth_mapping a @PEER@ | b @PEER@;remoteauth_mapping a @PEER@
remoteauth_default_domain a | b
remoteauth_default_realm @PEER@-a | @PEER@-b
remoteauth_tls starttls=yes | starttls=no tls_reqcert=never
remoteauth_tls_peerkey_hash a sha256:YQ== | b sha256:Yg==;remoteauth_tls_peerkey_hash a sha256:YQ==`,
    'remoteauth_dn_attribute seeAlso\nremoteauth_domain_attribute st\nremoteauth_tls starttls=no',
  ),
  {
    ...overlay(
      'homedir',
      `homedir-regexp ^/a$ @FOLDER@/a | ^/b$ @FOLDER@/b;homedir-regexp ^/a$ @FOLDER@/a
homedir-skeleton-path @FOLDER@ | @FOLDER@/other
homedir-delete-style DELETE | IGNORE
homedir-archive-path @FOLDER@ | @FOLDER@/other`,
    ),
    schemas: ['cosine', 'nis'],
  },
  overlay('syncprov', 'syncprov-checkpoint 100 10 | 50 5'),
  {
    ...overlay(
      'accesslog',
      `logops writes | reads bind
logbase writes cn=p1,o=small | reads cn=p2,o=small
logold (sn=a) | (sn=b)
logoldattr sn | cn sn
logpurge 02:00 01:00 | 1+00:00 02:00`,
    ),
    frame:
      'overlay accesslog\nlogdb o=log\n@LINE@\ndatabase mdb\nsuffix o=log\nrootdn o=log\ndirectory @FOLDER@',
  },
  overlay('auditlog', 'auditlog @FOLDER@/a.ldif | @FOLDER@/b.ldif'),
  overlay(
    'rwm',
    `rwm-suffixmassage o=a o=b | o=a o=c\nrwm-t-f-support yes | no\n${MAPS('rwm-map')}\n${REWRITES('rwm-')}`,
  ),
  overlay(
    'retcode',
    'retcode-parent cn=a,o=small | cn=b,o=small\nretcode-item cn=x 1 | cn=y 2;retcode-item cn=x 1\nretcode-sleep 0',
    'retcode-parent o=small',
  ),
  {
    ...overlay(
      'autogroup',
      'autogroup-memberof-ad seeAlso | owner\nautogroup-attrset device labeledURI owner | room labeledURI owner',
      'autogroup-attrset person labeledURI member',
    ),
    modules: 'memberof autogroup',
    schemas: ['cosine', 'dyngroup'],
  },
  overlay('lastbind'),
  {
    ...overlay('translucent', 'translucent_local sn | cn,sn\ntranslucent_remote sn | cn,sn', 'uri @PEER@'),
    modules: 'back_ldap translucent',
  },
  {
    name: 'pcache',
    modules: 'back_ldap pcache',
    frame: `database ldap\nsuffix o=far\nrootdn o=far\nuri @PEER@\noverlay pcache\npcache mdb 100 2 10 60
pcacheAttrset 0 sn\npcacheTemplate (cn=) 0 60\n@LINE@\ndirectory @FOLDER@`,
    lines: `pcacheAttrset 1 cn | 1 l
pcacheTemplate (sn=) 0 60 | (sn=) 0 90
pcacheBind (cn=) 0 60 sub o=far | (cn=) 0 90 sub o=far
pcachePosition head | tail
index sn eq | cn eq`,
  },
];
