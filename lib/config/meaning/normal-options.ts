// slapd reorders the options of syncrepl and of a proxy's binds, and adds those that were left out.
import type { Schema } from '@/lib/ldap/schema/schema';
import {
  type NormalWord,
  asWritten,
  normalAuthzRule,
  normalDecimal,
  normalDnWord,
  normalFilterWord,
  normalList,
  lower,
  normalSchemaName,
  normalSet,
  synonyms,
  normalTime,
  normalUrl,
} from './normal-words';

const DEFAULTS = new Set(
  `bindmethod=simple timeout=0 network-timeout=0 keepalive=0,0,0 tcp-user-timeout=0 starttls=no version=3
  tls_reqcert=demand tls_reqsan=allow tls_crlcheck=none tls_protocol_min=0.0 filter=(objectClass=*) scope=sub
  schemachecking=off type=refreshonly interval=86400 retry=undefined attrs=*,+ syncdata=default sizelimit=0
  timelimit=0 managedsait=0 mode=legacy authz=proxyauthz flags=`.split(/\s+/),
);

export const normalCertificateCheck = synonyms({
  hard: 'demand',
  true: 'demand',
  on: 'demand',
  yes: 'demand',
});
export const normalTlsVersion: NormalWord = (word) => (word.includes('.') ? word : `${word}.0`);
export const normalKeepalive: NormalWord = (word) => word.split(':').map(Number).join();
const limit = synonyms({ unlimited: '0' });

const NORMALS = new Map<string, NormalWord>(
  Object.entries({
    ...{
      binddn: normalDnWord,
      searchbase: normalDnWord,
      logbase: normalDnWord,
      suffixmassage: normalDnWord,
      authzid: normalAuthzRule,
      provider: normalList(normalUrl, /\s+/),
    },
    ...{
      rid: normalDecimal,
      interval: normalTime,
      timeout: normalTime,
      'network-timeout': normalTime,
      keepalive: normalKeepalive,
      retry: normalList(lower),
    },
    ...{
      filter: normalFilterWord,
      logfilter: normalFilterWord,
      attrs: normalSet(normalSchemaName),
      exattrs: normalSet(normalSchemaName),
    },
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
      tls_protocol_min: normalTlsVersion,
    },
    ...{ tls_reqcert: normalCertificateCheck, tls_reqsan: normalCertificateCheck },
    scope: synonyms({ subtree: 'sub', onelevel: 'one', subord: 'children', subordinate: 'children' }),
    flags: (word: string, schema: Schema) =>
      normalSet(lower)(word.replace(/(?<![\w-])(prescriptive|proxy-authz-non-critical)/gi, ''), schema),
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
