// Refuses changes that a running slapd accepts, but after which it would not start again.
import { runLints } from '@/lib/check/lint';
import { failsAtStart } from '@/lib/check/rules/databases/fails-at-start';
import { valueWords } from '@/lib/config/meaning/values';
import { namesListener } from '@/lib/config/model/listeners';
import type { Config } from '@/lib/config/model/types';
import { maskSecretsInText } from '@/lib/config/secrets';
import { parseLdapUrl } from '@/lib/ldap/url';
import type { LoadedTree } from '../model/server-config';
import type { ConfigNode } from '../model/tree';
import type { Refusal, Session } from '../types';

function faultsOf(config: Config): string[] {
  return [
    ...config.diagnostics.filter(({ severity }) => severity === 'error'),
    ...runLints([failsAtStart], config),
  ].map(({ message, span }) => {
    const text = config.files[0]?.text ?? '';
    const attribute = /^[\w;]+/.exec(text.slice(text.lastIndexOf('\n', span.start) + 1))?.[0];
    return `${attribute}: ${maskSecretsInText(message.replace('slapd will not start: ', ''))}`;
  });
}

function tlsFault(root: ConfigNode): string | false {
  const hasCertificate = !!(root.get('olcTLSCertificate') ?? root.get('olcTLSCertificateFile'));
  const hasKey = !!(root.get('olcTLSCertificateKey') ?? root.get('olcTLSCertificateKeyFile'));
  return hasCertificate !== hasKey && 'TLS needs both a certificate and its key.';
}

function serverIdFault(root: ConfigNode, session: Session | undefined): string | false {
  const urlsOf = (node?: ConfigNode): string[] =>
    node?.items('olcServerID').flatMap((item) => valueWords(item).slice(1)) ?? [];
  const [before, after] = [urlsOf(root.origin), urlsOf(root)];
  const keepsAll = before.length > 0 && before.every((url) => after.includes(url));
  if (!session || after.length === 0 || keepsAll) return false;
  const { url, listeners = [], hostNames = [] } = session;
  // A listener on all addresses answers to the name by which the console reached it, if that is its host's.
  const reached = parseLdapUrl(url);
  const names = [
    ...hostNames,
    ...(reached.ok && /[a-z]/i.test(reached.value.host) ? [reached.value.host] : []),
  ];
  const known = listeners.length > 0 ? listeners : [url];
  if (after.some((each) => known.some((listener) => namesListener(each, listener, names)))) return false;
  return listeners.length > 0
    ? `No serverID URL matches a listener. This server has ${listeners.join(' and ')}.`
    : 'No serverID URL is known to match a listener. If one does, connect by that very URL.';
}

/** One refusal for each new fault. A fault that the server has already does not block other changes. */
export function startRefusals(live: LoadedTree, target: LoadedTree, session: Session | undefined): Refusal[] {
  const known = new Set([...faultsOf(live.config), tlsFault(live.root)]);
  const faults = [...faultsOf(target.config), tlsFault(target.root), serverIdFault(target.root, session)];
  return [...new Set(faults)].flatMap((fault): Refusal[] =>
    fault && !known.has(fault)
      ? [{ kind: 'would-not-start', message: `slapd could not start from the result. ${fault}` }]
      : [],
  );
}
