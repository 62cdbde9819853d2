// What slapd would accept while it runs, and then die of or fail to start from.
import { startFailures } from '@/lib/check/lints/databases';
import type { Config } from '@/lib/config/model/types';
import { maskSecretsInText } from '@/lib/config/secrets';
import { parseLdapUrl } from '@/lib/ldap/url';
import { capitalized } from '@/lib/policy/access/describe';
import { wordsOf } from './meaning';
import type { Loaded } from './server-config';
import { type ConfigNode, sameItems } from './tree';
import type { Refusal, Session } from './types';
import { placeOf } from './wording';

/** A process has 2^47 bytes of addresses in all. */
const LARGEST_MAP = 2 ** 46;
const DEFAULT_PORTS: Readonly<Record<string, number>> = { ldap: 389, ldaps: 636 };

function faultsOf(config: Config): string[] {
  return [...config.diagnostics.filter(({ severity }) => severity === 'error'), ...startFailures(config)].map(
    ({ message, span }) => {
      const text = config.files[0]?.text ?? '';
      const attribute = /^[\w;]+/.exec(text.slice(text.lastIndexOf('\n', span.start) + 1))?.[0];
      return `${attribute}: ${maskSecretsInText(message.replace('slapd will not start: ', ''))}`;
    },
  );
}

function isChanged(node: ConfigNode, attribute: string): boolean {
  return !sameItems(node.origin?.items(attribute), node.items(attribute));
}

function tlsFault(root: ConfigNode): string | false {
  const has = (name: string): boolean => !!(root.get(name) ?? root.get(`${name}File`));
  return (
    has('olcTLSCertificate') !== has('olcTLSCertificateKey') && 'TLS needs both a certificate and its key.'
  );
}

/** slapd takes a URL for its own if it is a listener's, or names this host and a listener's port. */
function namesThisServer(text: string, { url, listeners = [], hostNames = [] }: Session): boolean {
  const [wanted, ...known] = [text, url, ...listeners].flatMap((each) => {
    const parsed = parseLdapUrl(each);
    return parsed.ok
      ? [{ ...parsed.value, port: parsed.value.port || DEFAULT_PORTS[parsed.value.scheme] }]
      : [];
  });
  if (!wanted) return false;
  const hosts = ['', 'localhost', ...hostNames, ...known.map(({ host }) => host)].map((host) =>
    host.toLowerCase(),
  );
  const ports = known.flatMap(({ port }) => port ?? []);
  return (
    hosts.includes(wanted.host.toLowerCase()) && (ports.length === 0 || ports.includes(wanted.port ?? 0))
  );
}

function serverIdFault(root: ConfigNode, session: Session | undefined): string | false {
  const urlsOf = (node?: ConfigNode): string[] =>
    node?.items('olcServerID').flatMap((item) => wordsOf(item).slice(1)) ?? [];
  const [before, after] = [urlsOf(root.origin), urlsOf(root)];
  const keepsAll = before.length > 0 && before.every((url) => after.includes(url));
  if (!session || after.length === 0 || keepsAll || after.some((url) => namesThisServer(url, session)))
    return false;
  return 'No serverID URL is known to be one of this server’s listeners. If one is, connect by that URL.';
}

function folderOf(node: ConfigNode): string | undefined {
  return node.texts('olcDbDirectory')[0]?.replaceAll('"', '').replace(/\/+$/, '');
}

function deadlyValues(node: ConfigNode): (string | false)[] {
  const place = capitalized(placeOf(node));
  const folder = folderOf(node);
  return [
    isChanged(node, 'olcDbMaxSize') &&
      Number(node.texts('olcDbMaxSize')[0]) > LARGEST_MAP &&
      `${place} has a maxsize that cannot be mapped into memory, and slapd would stop.`,
    isChanged(node, 'olcDbDirectory') &&
      node.siblings().some((other) => other !== node && folder !== undefined && folderOf(other) === folder) &&
      `${place} would share its folder with another database, which ruins both.`,
    node.is('autogroup') &&
      !node.get('olcAutoGroupAttrSet') &&
      (!node.origin || isChanged(node, 'olcAutoGroupAttrSet')) &&
      `${place} needs an autogroup-attrset line, or slapd crashes at the next write.`,
  ];
}

export function refusalsFor(live: Loaded, target: Loaded, session: Session | undefined): Refusal[] {
  const known = new Set([...faultsOf(live.config), tlsFault(live.root)]);
  const faults = [...faultsOf(target.config), tlsFault(target.root), serverIdFault(target.root, session)];
  const wanted = new Set(target.root.all().map(({ origin }) => origin));
  const deadly = [
    ...target.root.all().flatMap(deadlyValues),
    ...live.root
      .all()
      .map(
        (node) =>
          node.is('sssvlv') &&
          !wanted.has(node) &&
          `Removing ${placeOf(node)} crashes a running slapd. Remove it offline.`,
      ),
  ];
  return [
    ...[...new Set(faults)].flatMap((fault): Refusal[] =>
      fault && !known.has(fault)
        ? [{ kind: 'would-not-start', message: `slapd could not start from the result. ${fault}` }]
        : [],
    ),
    ...deadly.flatMap((message): Refusal[] => (message ? [{ kind: 'kills-server', message }] : [])),
  ];
}
