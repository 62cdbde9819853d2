// Lints on passwords and TLS.
import { parseLdapUrl } from '@/lib/ldap/url';
import { KNOWN_MODULES, bareModuleName, moduleOfScheme } from '@/lib/config/catalog/modules';
import { type Diagnostic, replacement } from '@/lib/config/diagnostic';
import { afterPrefix } from '@/lib/config/grammars/pieces';
import { isSchemeAvailable } from '@/lib/config/grammars/core/server';
import type { Config, Setting } from '@/lib/config/model/types';
import type { Word } from '@/lib/config/syntax/types';
import { type Lint, warning } from '../lint';
import { byTarget, settingLists } from './blocks';

function settingsNamed(config: Config, name: string): Setting[] {
  return settingLists(config).flatMap((settings) =>
    settings.filter(({ entry, value }) => entry.name === name && value !== undefined),
  );
}

export const rootPasswords: Lint = (config) => {
  const modules = new Set(
    settingsNamed(config, 'moduleload').map(({ directive }) =>
      bareModuleName(directive.args[0]?.value ?? ''),
    ),
  );
  const hasUnknownModule = [...modules].some((name) => !KNOWN_MODULES.has(name));
  return settingsNamed(config, 'rootpw').flatMap(
    ({
      directive: {
        args: [password],
      },
    }) => {
      if (!password?.value) return [];
      const scheme = /^\{[\w-]+\}/.exec(password.value)?.[0].toUpperCase();
      if (!scheme || scheme === '{CLEARTEXT}') {
        return warning(
          'cleartext-password',
          password.span,
          'Whoever can read this file has the password. Put a hash from slappasswd here.',
        );
      }
      if (hasUnknownModule || isSchemeAvailable(scheme, modules)) return [];
      const module = moduleOfScheme(scheme);
      const cause = module ? `${scheme} needs "moduleload ${module}"` : 'slapd does not know this scheme';
      return warning(
        'unknown-scheme',
        password.span,
        `${cause}, so the rootdn cannot bind with its password.`,
      );
    },
  );
};

export const weakHashes: Lint = (config) =>
  settingsNamed(config, 'password-hash')
    .flatMap(({ directive }) => directive.args)
    .filter(({ value }) => /^\{(CLEARTEXT|MD5|SHA)\}$/i.test(value))
    .map(({ value, span }) => {
      const how = /clear/i.test(value) ? 'in clear' : 'without a salt, which makes them quick to crack';
      return warning('weak-password-hash', span, `New passwords will be stored ${how}.`, [
        replacement('Change to {SSHA}', span, '{SSHA}'),
      ]);
    });

function oldProtocol({ value, span }: Word): Diagnostic[] {
  const [major = 0, minor = 0] = value.split('.').map(Number);
  // slapd writes 0.0 where nothing was set.
  if (!(major > 0 && major * 256 + minor < 3 * 256 + 3)) return [];
  return [
    warning('weak-tls', span, 'This allows protocols older than TLS 1.2, which is 3.3 here.', [
      replacement('Require TLS 1.2', span, '3.3'),
    ]),
  ];
}

const WEAK_CIPHER =
  /(^|[-+])([ae]?NULL|EXP(ORT\d*)?|LOW|RC[24]|ARCFOUR|3?DES|MD5|ADH|ANON|SSLv2|SSL3\.0|TLS1\.[01])($|[-+])/i;

function weakCiphers({ value, span }: Word): Diagnostic[] {
  const weak = value.split(/[:, ]/).filter((item) => !/^[!-]/.test(item) && WEAK_CIPHER.test(item));
  return weak.length > 0
    ? [warning('weak-tls', span, `This allows ${weak.join(', ')}, which no longer protects a connection.`)]
    : [];
}

function uncheckedPeer({ value, span }: Word): Diagnostic[] {
  if (!/^(never|allow)$/i.test(value)) return [];
  return [
    warning(
      'weak-tls',
      span,
      "The other server's certificate is not checked, so anyone in between can pose as it.",
    ),
  ];
}

const WEAK_SETTINGS = new Map([
  ['TLSProtocolMin', oldProtocol],
  ['TLSCipherSuite', weakCiphers],
]);
const WEAK_OPTIONS = Object.entries({
  'tls_protocol_min=': oldProtocol,
  'tls_cipher_suite=': weakCiphers,
  'tls_reqcert=': uncheckedPeer,
});

export const weakTls: Lint = ({ statements }) =>
  statements.flatMap(({ entry, directive: { args, rest }, value }) => {
    if (!entry || value === undefined) return [];
    const check = WEAK_SETTINGS.get(entry.name);
    if (check) return args.flatMap(check);
    if (!entry.host || !/tls_/i.test(rest.value)) return [];
    return args.flatMap((word) =>
      WEAK_OPTIONS.flatMap(([name, checkOption]) =>
        [afterPrefix(word, name) ?? []].flat().flatMap(checkOption),
      ),
    );
  });

function optionOf({ directive }: Setting, name: string): Word | undefined {
  return directive.args.map((word) => afterPrefix(word, name)).findLast(Boolean);
}

function isPlainRemote(text: string): boolean {
  const url = parseLdapUrl(text);
  return url.ok && url.value.scheme === 'ldap' && !/^(|localhost|127\.[\d.]+|::1)$/i.test(url.value.host);
}

function exposedPassword(setting: Setting, servers: readonly string[], advice: string): Diagnostic[] {
  const password = optionOf(setting, 'credentials=');
  const isSasl = optionOf(setting, 'bindmethod=')?.value.toLowerCase() === 'sasl';
  const isSentAsIs = !isSasl || /^(PLAIN|LOGIN)$/i.test(optionOf(setting, 'saslmech=')?.value ?? '');
  const usesTls = /^(yes|critical)$/i.test(optionOf(setting, 'starttls=')?.value ?? '');
  if (!password || !isSentAsIs || usesTls || !servers.some(isPlainRemote)) return [];
  return [
    warning(
      'credentials-without-tls',
      setting.directive.keyword.span,
      `The password crosses the network in clear. Use ldaps://, or add ${advice}.`,
    ),
  ];
}

function exposedByProxy(shared: readonly Setting[], own: readonly Setting[]): Diagnostic[] {
  const last = (attribute: string): Setting | undefined =>
    [...shared, ...own].findLast(({ entry }) => entry.attribute === attribute);
  const binds = own.filter(({ entry }) => /^olcDb(IDAssert|ACL)Bind$/.test(entry.attribute ?? ''));
  if (binds.length === 0 || /start|ldaps/i.test(last('olcDbStartTLS')?.directive.args[0]?.value ?? ''))
    return [];
  const servers = last('olcDbURI')?.directive.args.flatMap(({ value }) => value.split(/\s+/)) ?? [];
  return binds.flatMap((setting) => exposedPassword(setting, servers, 'a "tls start" line'));
}

export const credentialsWithoutTls: Lint = (config) => [
  ...settingsNamed(config, 'syncrepl').flatMap((setting) =>
    exposedPassword(setting, [optionOf(setting, 'provider=')?.value ?? ''], 'starttls=critical'),
  ),
  ...settingLists(config).flatMap((settings) => {
    const [shared = [], ...targets] = byTarget(settings);
    return [...exposedByProxy([], shared), ...targets.flatMap((target) => exposedByProxy(shared, target))];
  }),
];
