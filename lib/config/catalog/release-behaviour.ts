// How slapd's behaviour differs by release, where no directive tells.
import { type Release, isAtLeast } from '../release';

const SINCE = {
  /** Each authz-regexp builds the rewrite engine anew. Before, all mapping lines added to one engine in order. */
  mappingResetsEngine: '2.5',
  /** `size.unchecked` lets a search pass whose scope is small enough. Before, only the indexes counted. */
  uncheckedCountsScope: '2.5',
  /** mdb deletes its top entry. Before, it looked for that entry's parent, and found none. */
  mdbDeletesSuffix: '2.5',
  /** cn=config deletes databases and overlays. */
  deletesEntries: '2.5',
  /** A running slapd puts a new `authz-regexp` at its `{n}`. Before, it went last. */
  insertsMappings: '2.5',
  /** Before, a write to cn=config waits for the end of a reindex, and every client waits with it. */
  pausesReindex: '2.6',
  /** It takes a failed TLS change back whole, so nothing can bring it to run without certificates again. */
  keepsTlsOn: '2.6',
  /** A compare then reaches rwm through dynlist, which it does not survive. */
  crashesWithDynlistAfterRwm: '2.6',
  /** An increment has a privilege of its own. */
  incrementPrivilege: '2.7',
} as const satisfies Record<string, Release>;

export function hasBehaviour(release: Release, behaviour: keyof typeof SINCE): boolean {
  return isAtLeast(release, SINCE[behaviour]);
}
