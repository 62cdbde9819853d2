// slapd reorders the options of syncrepl and of a proxy's binds, and adds those that were left out.
import type { Schema } from '@/lib/ldap/schema/schema';
import {
  type NormalWord,
  asWritten,
  authzRule,
  decimal,
  dn,
  filter,
  listOf,
  lower,
  schemaName,
  setOf,
  synonyms,
  time,
  url,
} from './normal-words';

const DEFAULTS = new Set(
  `bindmethod=simple timeout=0 network-timeout=0 keepalive=0,0,0 tcp-user-timeout=0 starttls=no version=3
  tls_reqcert=demand tls_reqsan=allow tls_crlcheck=none tls_protocol_min=0.0 filter=(objectClass=*) scope=sub
  schemachecking=off type=refreshonly interval=86400 retry=undefined attrs=*,+ syncdata=default sizelimit=0
  timelimit=0 managedsait=0 mode=legacy authz=proxyauthz flags=`.split(/\s+/),
);

export const certificateCheck = synonyms({ hard: 'demand', true: 'demand', on: 'demand', yes: 'demand' });
export const tlsVersion: NormalWord = (word) => (word.includes('.') ? word : `${word}.0`);
export const keepalive: NormalWord = (word) => word.split(':').map(Number).join();
const limit = synonyms({ unlimited: '0' });

const NORMALS = new Map<string, NormalWord>(
  Object.entries({
    ...{
      binddn: dn,
      searchbase: dn,
      logbase: dn,
      suffixmassage: dn,
      authzid: authzRule,
      provider: listOf(url, /\s+/),
    },
    ...{
      rid: decimal,
      interval: time,
      timeout: time,
      'network-timeout': time,
      keepalive,
      retry: listOf(lower),
    },
    ...{ filter, logfilter: filter, attrs: setOf(schemaName), exattrs: setOf(schemaName) },
    ...{
      bindmethod: lower,
      starttls: lower,
      schemachecking: lower,
      type: lower,
      syncdata: lower,
      mode: lower,
      authz: lower,
    },
    ...{
      saslmech: lower,
      sizelimit: limit,
      timelimit: limit,
      tls_crlcheck: lower,
      tls_protocol_min: tlsVersion,
    },
    ...{ tls_reqcert: certificateCheck, tls_reqsan: certificateCheck },
    scope: synonyms({ subtree: 'sub', onelevel: 'one', subord: 'children', subordinate: 'children' }),
    flags: (word: string, schema: Schema) =>
      setOf(lower)(word.replace(/(?<![\w-])(prescriptive|proxy-authz-non-critical)/gi, ''), schema),
  }),
);

export function normalOptions(words: readonly string[], schema: Schema): string[] {
  const options = new Map(
    words.map((word) => {
      const [, name = '', value] = /^([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
      const key = name.toLowerCase();
      return [key, value === undefined ? key : `${key}=${(NORMALS.get(key) ?? asWritten)(value, schema)}`];
    }),
  );
  if (options.get('type') === 'type=refreshandpersist') options.delete('interval');
  // What slapd takes for the identity of a SASL bind that names none.
  if (options.get('bindmethod') === 'bindmethod=sasl' && options.get('binddn') === 'binddn=cn=auth')
    options.delete('binddn');
  return [...options.values()].filter((option) => !DEFAULTS.has(option)).sort();
}
