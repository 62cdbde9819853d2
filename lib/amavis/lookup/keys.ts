// The names under which amavis looks for an address.
import { asciiLowerCase } from '../fold';
import { asciiDomain } from './idn';

export interface KeyRules {
  /** Each of its characters starts an extension. */
  readonly recipientDelimiter: string;
  readonly noAtMeansDomain: boolean;
  readonly localpartIsCaseSensitive: boolean;
}

export interface Key {
  readonly text: string;
  /** What it stands for, in a few words. */
  readonly meaning: string;
}

export interface Address {
  readonly user: string;
  /** As amavis compares it. Undefined where the address has no `@`. */
  readonly domain: string | undefined;
}

const MOST_DOTTED_KEYS = 20;
const NEVER_SPLIT = ['postmaster', 'mailer-daemon', 'double-bounce'];
/** A literal may hold an `@`, and need not be closed. */
const LITERALS = /\[(?:\\.|[^\]\\])*(?:\]|$)/gs;

export function readAddress(address: string, isCaseSensitive: boolean): Address {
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

/** The domain and each of its parents. A literal has none. */
function enclosingDomains(domain: string): string[] {
  if (domain.includes('[')) return [];
  const labels = domain.split('.');
  const domains = labels.map((_, at) => labels.slice(at).join('.')).filter((name) => name !== '');
  return domains.slice(-(MOST_DOTTED_KEYS - 1));
}

/** In order, without repeats. Only a recipient in the static list of local domains has bare users among them. */
export function keysOf(address: string, rules: KeyRules, isListedLocal: boolean): Key[] {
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

/** The first item of the static list that covers the address. Each leading `!` turns its verdict round. */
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
