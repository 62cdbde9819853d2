import { type AttributeName, isAttribute } from '@/lib/config/catalog/names';
import { afterPrefix } from '@/lib/config/grammars/combinators';
import type { Setting } from '@/lib/config/model/types';
import type { Word } from '@/lib/config/syntax/types';
import { parseLdapUrl } from '@/lib/ldap/url';
import { type Finding, defineLint } from '../../lint';
import { settingLists, byTarget, settingsNamed } from '../settings';

function optionOf({ directive }: Setting, name: string): Word | undefined {
  return directive.args.map((word) => afterPrefix(word, name)).findLast(Boolean);
}

function isPlainRemote(text: string): boolean {
  const url = parseLdapUrl(text);
  return url.ok && url.value.scheme === 'ldap' && !/^(|localhost|127\.[\d.]+|::1)$/i.test(url.value.host);
}

function exposedPassword(setting: Setting, servers: readonly string[], advice: string): Finding[] {
  const password = optionOf(setting, 'credentials=');
  const isSasl = optionOf(setting, 'bindmethod=')?.value.toLowerCase() === 'sasl';
  const isSentAsIs = !isSasl || /^(PLAIN|LOGIN)$/i.test(optionOf(setting, 'saslmech=')?.value ?? '');
  const usesTls = /^(yes|critical)$/i.test(optionOf(setting, 'starttls=')?.value ?? '');
  if (!password || !isSentAsIs || usesTls || !servers.some(isPlainRemote)) return [];
  return [
    {
      span: setting.directive.keyword.span,
      message: `The password crosses the network in clear. Use ldaps://, or add ${advice}.`,
    },
  ];
}

function exposedByProxy(shared: readonly Setting[], own: readonly Setting[]): Finding[] {
  const last = (attribute: AttributeName): Setting | undefined =>
    [...shared, ...own].findLast(({ entry }) => entry.attribute === attribute);
  const binds = own.filter(({ entry }) => isAttribute(entry.attribute, 'olcDbIDAssertBind', 'olcDbACLBind'));
  if (binds.length === 0 || /start|ldaps/i.test(last('olcDbStartTLS')?.directive.args[0]?.value ?? ''))
    return [];
  const servers = last('olcDbURI')?.directive.args.flatMap(({ value }) => value.split(/\s+/)) ?? [];
  return binds.flatMap((setting) => exposedPassword(setting, servers, 'a "tls start" line'));
}

export const credentialsWithoutTls = defineLint({
  code: 'credentials-without-tls',
  topic: 'operation',
  title: 'A password that crosses the network in clear',
  reason: '`syncrepl` or a proxy sends its password to another host over `ldap://` without StartTLS.',
  check: ({ config }) => [
    ...settingsNamed(config, 'syncrepl').flatMap((setting) =>
      exposedPassword(setting, [optionOf(setting, 'provider=')?.value ?? ''], 'starttls=critical'),
    ),
    ...settingLists(config).flatMap((settings) => {
      const [shared = [], ...targets] = byTarget(settings);
      return [...exposedByProxy([], shared), ...targets.flatMap((target) => exposedByProxy(shared, target))];
    }),
  ],
});
