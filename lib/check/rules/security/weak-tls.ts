import type { DirectiveName } from '@/lib/config/catalog/names';
import { replacement } from '@/lib/config/diagnostic';
import { afterPrefix } from '@/lib/config/grammars/combinators';
import type { Word } from '@/lib/config/syntax/types';
import { type Finding, defineLint } from '../../lint';

function oldProtocol({ value, span }: Word): Finding[] {
  const [major = 0, minor = 0] = value.split('.').map(Number);
  // slapd writes 0.0 where nothing was set.
  if (!(major > 0 && major * 256 + minor < 3 * 256 + 3)) return [];
  return [
    {
      span,
      message: 'This allows protocols older than TLS 1.2, which is 3.3 here.',
      fixes: [replacement('Require TLS 1.2', span, '3.3')],
    },
  ];
}

const WEAK_CIPHER =
  /(^|[-+])([ae]?NULL|EXP(ORT\d*)?|LOW|RC[24]|ARCFOUR|3?DES|MD5|ADH|ANON|SSLv2|SSL3\.0|TLS1\.[01])($|[-+])/i;

function weakCiphers({ value, span }: Word): Finding[] {
  const weak = value.split(/[:, ]/).filter((item) => !/^[!-]/.test(item) && WEAK_CIPHER.test(item));
  return weak.length > 0
    ? [{ span, message: `This allows ${weak.join(', ')}, which no longer protects a connection.` }]
    : [];
}

function uncheckedPeer({ value, span }: Word): Finding[] {
  if (!/^(never|allow)$/i.test(value)) return [];
  return [
    { span, message: "The other server's certificate is not checked, so anyone in between can pose as it." },
  ];
}

const WEAK_SETTINGS = new Map<DirectiveName, typeof oldProtocol>([
  ['TLSProtocolMin', oldProtocol],
  ['TLSCipherSuite', weakCiphers],
]);

const WEAK_OPTIONS = Object.entries({
  'tls_protocol_min=': oldProtocol,
  'tls_cipher_suite=': weakCiphers,
  'tls_reqcert=': uncheckedPeer,
});

export const weakTls = defineLint({
  code: 'weak-tls',
  topic: 'operation',
  title: 'TLS settings that protect too little',
  reason:
    "The setting allows a protocol before TLS 1.2 or a broken cipher, or does not check the other server's certificate.",
  check: ({ config }) =>
    config.statements.flatMap(({ entry, directive: { args, rest }, value }) => {
      if (!entry || value === undefined) return [];
      const check = WEAK_SETTINGS.get(entry.name);
      if (check) return args.flatMap(check);
      if (!entry.host || !/tls_/i.test(rest.value)) return [];
      return args.flatMap((word) =>
        WEAK_OPTIONS.flatMap(([name, checkOption]) =>
          [afterPrefix(word, name) ?? []].flat().flatMap(checkOption),
        ),
      );
    }),
});
