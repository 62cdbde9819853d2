// slapd reorders the options of syncrepl and of a proxy's binds, and adds those that were left out.
import { normalizeDn } from '@/lib/ldap/normal-dn';
import { createSchema } from '@/lib/ldap/schema/builtin';

const DEFAULTS = new Set(
  `bindmethod=simple timeout=0 network-timeout=0 keepalive=0:0:0 tcp-user-timeout=0 starttls=no version=3
  tls_reqcert=demand tls_reqsan=allow filter=(objectclass=*) scope=sub schemachecking=off type=refreshonly
  interval=86400 retry=undefined attrs=*,+ syncdata=default sizelimit=unlimited sizelimit=0 timelimit=0
  timelimit=unlimited managedsait=0 mode=legacy flags=`.split(/\s+/),
);
const DN_OPTION = /^(binddn|searchbase|logbase|suffixmassage)$/;
const ANY_CASE =
  /^(bindmethod|starttls|tls_req\w+|scope|schemachecking|type|syncdata|mode|saslmech|\w+limit)$/;
const UNITS: Readonly<Record<string, number>> = { d: 86400, h: 3600, m: 60, s: 1, '': 1 };

function seconds(text: string): string {
  const clock = /^(\d+):(\d+):(\d+):(\d+)$/.exec(text);
  const spelt = clock ? `${clock[1]}d${clock[2]}h${clock[3]}m${clock[4]}s` : text;
  if (!/^(\d+[dhms])*\d*$/.test(spelt)) return text;
  const parts = [...spelt.matchAll(/(\d+)([dhms]?)/g)];
  return String(parts.reduce((sum, [, count, unit = '']) => sum + Number(count) * (UNITS[unit] ?? 1), 0));
}

function normalValue(name: string, value: string): string {
  if (DN_OPTION.test(name)) {
    const dn = normalizeDn(value, createSchema());
    return dn.ok ? dn.value : value.toLowerCase().replace(/(?<!\\)\s*([,=])\s*/g, '$1');
  }
  if (name === 'rid') return String(Number(value));
  if (name === 'interval' || name.endsWith('timeout')) return seconds(value);
  if (name === 'filter' && value.toLowerCase() === '(objectclass=*)') return value.toLowerCase();
  if (name === 'scope') return value.toLowerCase().replace(/tree$|level$/, '');
  if (name === 'provider') return value.replace(/\/$/, '');
  if (/^(retry|attrs|exattrs)$/.test(name))
    return value
      .trim()
      .toLowerCase()
      .split(/[\s,]+/)
      .join();
  if (name !== 'flags') return ANY_CASE.test(name) ? value.toLowerCase() : value;
  const flags = value.toLowerCase().split(',');
  return flags
    .filter((flag) => !/^(prescriptive|proxy-authz-non-critical)$/.test(flag))
    .sort()
    .join();
}

export function optionsMeaning(words: readonly string[]): string[] {
  const options = new Map(
    words.map((word) => {
      const [, name = '', value] = /^([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
      const key = name.toLowerCase();
      return [key, value === undefined ? key : `${key}=${normalValue(key, value)}`];
    }),
  );
  if (options.get('type') === 'type=refreshandpersist') options.delete('interval');
  return [...options.values()].filter((option) => !DEFAULTS.has(option)).sort();
}
