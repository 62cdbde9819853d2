import type { Scope } from '@/lib/ldap/dn/normal-dn';
import type { Filter } from '@/lib/ldap/filter/filter';
import type { Value } from '@/lib/ldap/value';

export interface Endpoint {
  /** `ldap://host:port`, `ldaps://host:port` or `ldapi://` with a percent-encoded socket path. */
  readonly url: string;
  readonly startTls?: boolean;
  /** PEM. Without it the system's authorities are trusted. Verification is always on. */
  readonly ca?: string;
  /** PEM, for SASL EXTERNAL over TLS. */
  readonly clientCertificate?: string;
  readonly clientKey?: string;
  /** How long the server may stay silent, in each step of connecting and in each call. */
  readonly timeoutMs?: number;
}

export type Bind =
  | { readonly kind: 'anonymous' }
  | { readonly kind: 'simple'; readonly dn: string; readonly password: string }
  | { readonly kind: 'external' };

export interface Control {
  readonly oid: string;
  readonly critical?: boolean;
  readonly value?: Uint8Array;
}

export interface LdapResult {
  readonly code: number;
  readonly matchedDn: string;
  /** The server's diagnostic message, often empty. */
  readonly diagnostic: string;
  readonly referrals: readonly string[];
  readonly controls: readonly Control[];
  /** The response value of an extended operation. */
  readonly value?: Uint8Array;
}

export interface RawAttribute {
  /** In the server's spelling, with options. */
  readonly name: string;
  readonly values: readonly Value[];
}

export interface RawEntry {
  readonly dn: string;
  readonly attributes: readonly RawAttribute[];
}

export interface SearchRequest {
  readonly base: string;
  readonly scope: Scope;
  /** By default, every entry matches. */
  readonly filter?: Filter | string;
  readonly attributes?: readonly string[];
  readonly sizeLimit?: number;
  readonly timeLimitSeconds?: number;
  readonly typesOnly?: boolean;
  /** When aliases are followed; never, if left out. */
  readonly deref?: 'never' | 'search' | 'find' | 'always';
  readonly controls?: readonly Control[];
}

/** `requested` is the request's own `sizeLimit`; the others are the server's limits. */
export type CutOff = 'requested' | 'size' | 'time' | 'administrative';

export interface SearchResult {
  readonly entries: readonly RawEntry[];
  /** Where parts of the tree are held by other servers. They are never followed. */
  readonly references: readonly string[];
  readonly cutOff: CutOff | undefined;
  readonly result: LdapResult;
}
