// How slapd signs in to another server: shared by syncrepl, the proxy backends and remoteauth.
import { parseAuthzRule } from '@/lib/ldap/authz-rule';
import {
  type OptionTable,
  type WordParser,
  matching,
  newOption,
  oneOf,
  wordParser,
  withWordCheck,
  suggesting,
  text,
  warnOnly,
} from './combinators';
import { dn, valueOrReport } from './names';
import { signed, unsigned } from './numbers';

const DN_STYLES = ['dn.exact:', 'dn.onelevel:', 'dn.children:', 'dn.subtree:', 'dn.regex:'];

/** Who may be impersonated: a DN, `dn.<style>:`, `u:`, `group:` or a search URL. */
export const authzRule: WordParser<unknown> = wordParser<unknown>(
  (word, context) => {
    const rule = parseAuthzRule(word.value, context.schema);
    // The rule may name attributes that only a missing include defines.
    const mayBeUnknown = !rule.ok && /schema/.test(rule.error.message);
    return valueOrReport(
      rule,
      word,
      mayBeUnknown ? { ...context, error: context.unknownName } : context,
      'invalid-value',
    );
  },
  (partial) =>
    partial.includes(':')
      ? { names: ['dn'], offset: partial.indexOf(':') + 1 }
      : { words: [...DN_STYLES, 'u:', 'group:', 'ldap:///'] },
);

export const keepalive = matching(/^(\+?\d+)?:(\+?\d+)?:(\+?\d+)?$/, '<idle>:<probes>:<interval>');

export const tlsProtocol = withWordCheck(
  wordParser(matching(/^\+?\d+(\.\+?\d+)?$/, 'a version such as 3.3 for TLS 1.2'), () => ({
    words: ['3.3', '3.4'],
  })),
  (version) =>
    version.split('.').some((part) => Number(part) > 255) && 'No part of a version may exceed 255.',
);

export const CERTIFICATE_CHECKS = ['never', 'allow', 'try', 'demand', 'hard', 'true', 'on', 'yes'];

const CHECKED_ON_CONNECT = 'slapd finds out only when it connects.';

export const TLS_OPTIONS: OptionTable = {
  'starttls=': oneOf('no', 'yes', 'critical'),
  'tls_cert=': text,
  'tls_key=': text,
  'tls_cacert=': text,
  'tls_cacertdir=': text,
  'tls_reqcert=': warnOnly(oneOf(...CERTIFICATE_CHECKS), CHECKED_ON_CONNECT),
  'tls_reqsan=': warnOnly(oneOf(...CERTIFICATE_CHECKS), CHECKED_ON_CONNECT),
  'tls_cipher_suite=': text,
  'tls_protocol_min=': warnOnly(tlsProtocol, CHECKED_ON_CONNECT),
  'tls_ecname=': text,
  'tls_crlcheck=': warnOnly(oneOf('none', 'peer', 'all'), CHECKED_ON_CONNECT),
};

export const BIND_OPTIONS: OptionTable = {
  'bindmethod=': oneOf('simple', 'sasl', 'none'),
  'binddn=': dn,
  'credentials=': text,
  'saslmech=': suggesting('EXTERNAL', 'GSSAPI', 'DIGEST-MD5', 'SCRAM-SHA-256', 'PLAIN'),
  'secprops=': text,
  'realm=': text,
  'authcID=': text,
  'authzID=': authzRule,
  'uri=': text,
  'version=': oneOf('2', '3'),
  'timeout=': signed,
  'network-timeout=': signed,
  'keepalive=': keepalive,
  'tcp-user-timeout=': newOption('2.5', unsigned),
  ...TLS_OPTIONS,
};
