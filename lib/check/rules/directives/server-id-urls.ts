import { listed } from '@/lib/base/sentence';
import { namesListener } from '@/lib/config/model/listeners';
import { settingsOf } from '@/lib/config/model/settings';
import type { Config } from '@/lib/config/model/types';
import type { Diagnostic } from '@/lib/config/diagnostic';
import type { Word } from '@/lib/config/syntax/types';
import { parseLdapUrl } from '@/lib/ldap/url';
import { defineLint } from '../../lint';

function urlsOf({ global }: Config): Word[] {
  return settingsOf(global, 'serverID').flatMap(({ directive }) => directive.args.slice(1, 2));
}

function hostOf({ value }: Word): string {
  const url = parseLdapUrl(value);
  return url.ok ? url.value.host : '';
}

export const serverIdUrls = defineLint({
  code: 'server-id-urls',
  topic: 'operation',
  title: 'serverID URLs, one of which must match a listener',
  reason:
    'If `serverID` lines have URLs, slapd stops unless exactly one of them is its own: the very text of a URL after `-h`, or the name of its host with the scheme and port of a listener. `slaptest` does not notice. `check --listen` takes those URLs, and then this is an error or nothing.',
  severity: 'info',
  check: ({ config }) =>
    urlsOf(config)
      .slice(0, 1)
      .map(({ span }) => ({
        span,
        message:
          'slapd stops unless exactly one serverID URL matches a listener, which it is given with -h. Put that URL there, letter for letter.',
      })),
});

/** Takes the place of the lint where the URLs after slapd's `-h` are known. */
export function checkListeners(config: Config, listeners: readonly string[]): Diagnostic<'server-id-urls'>[] {
  const urls = urlsOf(config);
  const matches = (url: Word, hostNames: string[]): boolean =>
    listeners.some((listener) => namesListener(url.value, listener, hostNames));
  const found = (
    severity: Diagnostic['severity'],
    { span }: Word,
    message: string,
  ): Diagnostic<'server-id-urls'>[] => [{ code: 'server-id-urls', severity, span, message }];
  const [own, second] = urls.filter((url) => matches(url, []));
  if (second)
    return found(
      'error',
      second,
      'slapd will not start: this is the second serverID URL that matches a listener.',
    );
  // A change may add to URLs that the server has already.
  if (own || !urls[0] || config.piece) return [];
  const hosts = urls.filter((url) => matches(url, [hostOf(url)])).map(hostOf);
  const given = `No serverID URL is among the listeners, ${listed(listeners)}`;
  return hosts.length > 0
    ? found(
        'warning',
        urls[0],
        `${given}. slapd starts only if its host's own name is ${hosts.join(' or ')}.`,
      )
    : found('error', urls[0], `${given}, so slapd will not start. Add this server's URL to them.`);
}
