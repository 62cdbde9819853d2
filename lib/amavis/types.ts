// All of these are plain data, so they cross workers and HTTP.
import type { AmavisQuery } from './lookup/query';

export interface FoundEntry {
  readonly dn: string;
  readonly attributes: readonly { readonly name: string; readonly values: readonly string[] }[];
}

/** What a directory answers to amavis's search, be it a dataset or a server. */
export interface SearchOutcome {
  /** The LDAP result code. */
  readonly result: number;
  readonly reason?: string;
  /** In the server's order. */
  readonly entries: readonly FoundEntry[];
}

export interface RankedEntry {
  readonly dn: string;
  /** The index of the key that it matches, from 0. */
  readonly rank: number;
  /** The first value of the first key attribute that it has. */
  readonly rankedBy?: string;
  /** `rankedBy` is not among the keys, so amavis ranks the entry first: the "ranking trap". */
  readonly isTrapped: boolean;
  /** The rank that its best value would give it, if case and the order of values did not matter. */
  readonly fairRank?: number;
  /** The values of the attributes that amavis reads. */
  readonly values: Readonly<Record<string, readonly string[]>>;
}

export interface Winner {
  readonly attribute: string;
  readonly dn: string;
  readonly values: readonly string[];
}

export interface SenderMatch {
  readonly dn: string;
  readonly value: string;
}

export interface BannedRule {
  readonly name: string;
  /** Absent for the `DEFAULT` that ends the list. */
  readonly dn?: string;
  readonly isUnknown: boolean;
}

/** The access question behind a warning. */
export interface AccessCheck {
  readonly entry: string;
  readonly attribute: string;
  readonly level: 'search' | 'read';
}

export interface LookupWarning {
  readonly code:
    | 'search-fails'
    | 'no-such-base'
    | 'no-base'
    | 'unfilled-token'
    | 'unknown-name'
    | 'no-index'
    | 'ranking-trap'
    | 'tie'
    | 'not-a-number'
    | 'unknown-rule'
    | 'unread-attribute'
    | 'hidden-entry'
    | 'hidden-attribute'
    | 'other-bind';
  readonly message: string;
  /** What shows the cause: one access check, or the search as a whole. */
  readonly trace?: AccessCheck | 'search';
}

export interface Lookup {
  readonly query: AmavisQuery;
  /** Who searched, if that is known. Empty for anonymous. */
  readonly as?: string;
  readonly result: number;
  /** Why the search failed. amavis then defers the message, and no verdict holds. */
  readonly failure?: string;
  /** Best first. */
  readonly entries: readonly RankedEntry[];
  readonly winners: readonly Winner[];
  /** `dn` is the entry that decides, if any does. */
  readonly local: { readonly isLocal: boolean; readonly reason: string; readonly dn?: string };
  readonly sender?: {
    readonly verdict: 'whitelisted' | 'blacklisted' | 'unlisted';
    readonly reason: string;
    readonly white?: SenderMatch;
    readonly black?: SenderMatch;
  };
  readonly bannedRules: readonly BannedRule[];
  readonly warnings: readonly LookupWarning[];
  /** What had to be assumed, or could not be checked. */
  readonly assumptions?: readonly string[];
}
