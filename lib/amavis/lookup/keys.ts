// The names under which amavis looks for an address.
import { asciiLowerCase } from '../fold';
import { asciiDomain } from './idn';

export interface KeyRules {
  /** Each of these characters starts an address extension. */
  readonly recipientDelimiter: string;
  readonly noAtMeansDomain: boolean;
  readonly localpartIsCaseSensitive: boolean;
}

export interface LookupKey {
  readonly text: string;
  /** What it stands for, in a few words. */
  readonly meaning: string;
}

export interface MailAddress {
  readonly user: string;
  /** As amavis compares it. Undefined where the address has no `@`. */
  readonly domain: string | undefined;
}

const MAX_DOMAIN_KEYS = 20;
const NEVER_SPLIT = ['postmaster', 'mailer-daemon', 'double-bounce'];
/** An address literal such as `[192.0.2.1]`. It may hold an `@`, and need not be closed. */
const LITERALS = /\[(?:\\.|[^\]\\])*(?:\]|$)/gs;

export function readAddress(address: string, isCaseSensitive: boolean): MailAddress {
  const folded = (user: string): string => (isCaseSensitive ? user : asciiLowerCase(user));
  for (let at = address.indexOf('@'); at >= 0; at = address.indexOf('@', at + 1)) {
    const rest = address.slice(at + 1);
    if (/[@[]/.test(rest.replace(LITERALS, ''))) continue;
    return { user: folded(address.slice(0, at)), domain: asciiDomain(rest.replace(/\.+$/, '')) };
  }
  return { user: folded(address), domain: undefined };
}

function withoutExtension(user: string, delimiters: string): string {
  const name = asciiLowerCase(user);
  const isListAddress = /^owner-./s.test(name) || /.-request$/s.test(name);
  if (NEVER_SPLIT.includes(name) || (isListAddress && delimiters.includes('-'))) return user;
  const end = user.split('').findIndex((character, at) => at > 0 && delimiters.includes(character));
  return end < 0 ? user : user.slice(0, end);
}

/** The domain and each of its parents. An address literal gives none. */
function enclosingDomains(domain: string): string[] {
  if (domain.includes('[')) return [];
  const labels = domain.split('.');
  const domains = labels.map((_, at) => labels.slice(at).join('.')).filter((name) => name !== '');
  return domains.slice(-(MAX_DOMAIN_KEYS - 1));
}

/**
 * The lookup keys of an address, in order and without repeats. Only a recipient in the static list of local
 * domains gets keys without a domain.
 */
export function keysOf(address: string, rules: KeyRules, isListedLocal: boolean): LookupKey[] {
  const { user, domain = '' } = readAddress(address, rules.localpartIsCaseSensitive);
  const plainUser = withoutExtension(user, rules.recipientDelimiter);
  const [afterUser, beforeDomain] = rules.noAtMeansDomain ? ['@', ''] : ['', '@'];
  const meanings = new Map<string, string>();
  const add = (text: string, meaning: string): unknown => meanings.has(text) || meanings.set(text, meaning);

  if (address === '') add('<>', 'the null address');
  add(address, 'as given');
  add(`${user}@${domain}`, 'normalised');
  add(`${plainUser}@${domain}`, 'without the extension');
  if (isListedLocal) {
    add(user + afterUser, 'a local user');
    add(plainUser + afterUser, 'a local user, without the extension');
  }
  add(beforeDomain + domain, 'the domain');
  for (const name of enclosingDomains(domain)) add(`${beforeDomain}.${name}`, 'with sub-domains');
  add(`${beforeDomain}.`, 'everybody');
  return [...meanings].map(([text, meaning]) => ({ text, meaning }));
}

export interface LocalListing {
  readonly item: string;
  readonly isLocal: boolean;
}

/** The first item of the static list of local domains that covers the address. Each leading `!` negates it. */
export function findLocalListing(
  address: string,
  localDomains: readonly string[],
  isCaseSensitive: boolean,
): LocalListing | undefined {
  const { user, domain = '' } = readAddress(address, isCaseSensitive);
  for (const item of localDomains) {
    const written = item.replace(/^!+/, '');
    const name = asciiLowerCase(written);
    const at = name.lastIndexOf('@');
    const covers =
      at >= 0
        ? user === (isCaseSensitive ? written : name).slice(0, at) && domain === name.slice(at + 1)
        : name === '.' || domain === name || (name.startsWith('.') && `.${domain}`.endsWith(name));
    if (covers) return { item, isLocal: (item.length - written.length) % 2 === 0 };
  }
  return undefined;
}
