// Lines to set, change and remove on a running server, for each backend and overlay that Debian ships.

export interface Sample {
  readonly name: string;
  readonly modules?: string;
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
nretries 5 | forever
network-timeout 5 | 1m
quarantine 20,5 | 10,+
timeout 30 | bind=5
protocol-version 3 | 2
subtree-exclude ou=a,o=far | ou=b,o=far;subtree-exclude ou=c,o=far
filter a | b
suffixmassage o=far o=a | o=far o=b`;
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
      lines: `${PROXY}\nnretries 5 | forever\ndncache-ttl 60 | forever`,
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
password-crypt-salt-format $6$%.8s | %.2s
sortvals member | owner member
sasl-host one | two
sasl-realm one | two
sasl-secprops noplain | minssf=1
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
authz-regexp a cn=a | b cn=b;authz-regexp a cn=a
schemadn cn=One | cn=Two
${REWRITES('authid-')}`,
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
schemadn cn=One | cn=Two
updatedn cn=a,o=small | cn=b,o=small;updateref @PEER@
syncrepl rid=1 provider=@PEER@ searchbase=o=small | rid=2 provider=@PEER@ searchbase=o=small;syncrepl rid=1 provider=@PEER@ searchbase=o=small scope=one;updateref @PEER@`,
  },
  {
    name: 'ldap',
    modules: 'back_ldap',
    frame: 'database ldap\nsuffix o=far\nuri @PEER@',
    lines: `${PROXY}\n${PROXY_TARGET}
conn-ttl 60 | 1h
acl-bind bindmethod=simple binddn=cn=a credentials=b | bindmethod=simple binddn=cn=c credentials=d
idassert-passThru dn:cn=a | dn:cn=b`,
  },
  ...meta('meta', `\nclient-pr 100 | 200\n${MAPS('map')}\n${REWRITES('')}`),
  ...meta('asyncmeta', ''),
  { name: 'relay', modules: 'back_relay', frame: 'database relay\nsuffix o=view', lines: 'relay o=small' },
  { name: 'null', modules: 'back_null', frame: 'database null\nsuffix o=null', lines: '' },
  {
    name: 'chain',
    modules: 'back_ldap',
    frame: 'overlay chain\nchain-uri @PEER@',
    lines: `chain-chaining resolve=chainingRequired | continuation=chainingRequired
chain-rebind-as-user on | off
chain-uri @PEER@-a | @PEER@-b
chain-protocol-version 3 | 2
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
  overlay(
    'dynlist',
    'dynlist-attrset person labeledURI | device labeledURI member;dynlist-attrset person labeledURI',
  ),
  overlay('dyngroup', 'attrpair member labeledURI | owner labeledURI;attrpair member labeledURI'),
  overlay(
    'unique',
    `unique_uri ldap:///?sn?sub | ldap:///?cn?sub;unique_uri ldap:///?sn?sub
unique_base o=small | cn=p1,o=small
unique_attributes sn | cn sn
unique_ignore sn | cn sn`,
  ),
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
  overlay('ppolicy', 'ppolicy_default cn=a,o=small | cn=b,o=small'),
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
    frame: 'database mdb\nsuffix o=logged\ndirectory @FOLDER@\noverlay accesslog\nlogdb o=small',
  },
  overlay('auditlog', 'auditlog @FOLDER@/a.ldif | @FOLDER@/b.ldif'),
  overlay(
    'rwm',
    `rwm-suffixmassage o=a o=b | o=a o=c\nrwm-t-f-support yes | no\n${MAPS('rwm-map')}\n${REWRITES('rwm-')}`,
  ),
  overlay(
    'retcode',
    'retcode-parent cn=a,o=small | cn=b,o=small\nretcode-item cn=x 1 | cn=y 2;retcode-item cn=x 1',
    'retcode-parent o=small',
  ),
  {
    ...overlay(
      'autogroup',
      'autogroup-memberof-ad seeAlso | owner\nautogroup-attrset device labeledURI owner | room labeledURI owner',
      'autogroup-attrset person labeledURI member',
    ),
    modules: 'memberof autogroup',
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
