// Differences between releases that belong to no directive, each with the first release that has it.
import { type Release, isAtLeast } from '../release';

const SINCE = {
  /** Each authz-regexp builds the rewrite engine anew. Before, all mapping lines added to one engine in order. */
  mappingResetsEngine: '2.5',
  /** `size.unchecked` lets a search pass whose scope is small enough. Before, only the indexes counted. */
  uncheckedCountsScope: '2.5',
  /** Before, mdb took an entry for a candidate of two tests once the spans of their IDs overlapped in just that one. */
  intersectsExactly: '2.6',
  /** A change to `cn=schema,cn=config` is refused before any access check. */
  guardsBuiltInSchema: '2.6',
  /** mdb deletes its top entry. Before, it looked for that entry's parent, and found none. */
  mdbDeletesSuffix: '2.5',
  /** cn=config deletes databases and overlays. */
  deletesEntries: '2.5',
  /** cn=config takes a change of objectClass that leaves the classes as they are. Before, it took none. */
  rewritesConfigClasses: '2.5',
  /** A second frontend or config database is refused as it is read. Before, only as it was stored. */
  guardsStandardDatabases: '2.5',
  /** syncprov survives the removal of a session log that it does not have. */
  removesSessionLogSafely: '2.5',
  /** A running slapd puts a new `authz-regexp` at its `{n}`. Before, it went last. */
  insertsMappings: '2.5',
  /**
   * ppolicy follows draft 10: it has start and end times, delays, idle time, a maximum length and an end to grace,
   * and an administrator is whoever manages `userPassword`. Before, only the rootdn was, and an account without
   * a policy had an empty one.
   */
  revisedPasswordPolicy: '2.5',
  /**
   * dynlist computes memberOf and nests groups, filters see its values, and it answers compares ahead of the
   * database. Before, it only added to the entries and the compares that the database had answered.
   */
  dynlistKnowsGroups: '2.5',
  /** Of dyngroup's pairs for one attribute, the first counts. Before, the last did. */
  dyngroupTakesFirstPair: '2.5',
  /**
   * dynlist looks for groups only where a search needs them, applies each line to the entries of its class and
   * restricting URL, and spells memberOf as the group's entry does. 2.5 ignored that URL, and gave normal forms.
   */
  revisedDynlist: '2.6',
  /** ppolicy survives a wrong password under pwdMinDelay. Some releases of 2.5 do too. */
  recordsDelaySafely: '2.6',
  /** The check module is named in the configuration, and a policy turns it on. Before, the policy named it. */
  configuredCheckModule: '2.6',
  /** unique, constraint and ppolicy leave the changes of a replica's `updatedn` alone. */
  overlaysTrustUpdateDn: '2.6',
  /** Overlays get a renamed entry's parent as `newsuperior` spells it, even if it is the old parent. */
  spellsParentAsGiven: '2.6',
  /** After a rename, memberof writes straight to the database, as it does otherwise. Before, through all overlays. */
  memberofRenamesDirectly: '2.6',
  /** A reindex pauses for a write to cn=config. Before, the write and all clients waited for the reindex to end. */
  pausesReindex: '2.6',
  /** slapd undoes a failed TLS change completely, which leaves no way to remove all certificates while it runs. */
  keepsTlsOn: '2.6',
  /** With dynlist after rwm, a compare reaches rwm through dynlist and crashes slapd. */
  crashesWithDynlistAfterRwm: '2.6',
  /** The argon2 module makes Argon2id hashes, at a higher cost. Before, it made Argon2i. */
  hashesWithArgon2id: '2.6',
  /** Distributions build slapd with OpenSSL, which has `TLSCRLCheck`. Before, Debian and Ubuntu took GnuTLS. */
  usuallyWithOpenSsl: '2.6',
  /** An increment has a privilege of its own. */
  incrementPrivilege: '2.7',
} as const satisfies Record<string, Release>;

export function hasBehaviour(release: Release, behaviour: keyof typeof SINCE): boolean {
  return isAtLeast(release, SINCE[behaviour]);
}
