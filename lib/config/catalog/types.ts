import type { Grammar } from '../grammar';
import type { NormalForm } from '../meaning/normal-forms';
import type { Release } from '../release';
import type { AttributeName, CurrentName, DirectiveName } from './names';
import type { PathNeed } from './start-needs';

export interface Owner {
  readonly kind: 'core' | 'backend' | 'overlay';
  readonly name: string;
}

/** Where a directive may stand, and where it takes effect. */
export type DirectiveScope =
  /** Applies to the whole server, wherever it stands. */
  | 'global'
  /** Applies to the whole server, and is refused inside a database. */
  | 'before-databases'
  /** Applies to the database that it stands in, or else to all of them. */
  | 'global-or-database'
  | 'database'
  /** Stands after a `backend` line. */
  | 'backend'
  | 'overlay';

/** What a directive makes slapd do on its machine. */
export type HostEffect = 'reads' | 'writes' | 'runs-code' | 'connects';

/** How a change takes effect on a running server. */
export type LiveChange =
  | 'immediate'
  /** Stored at once, acted on at the next start. */
  | 'restart'
  /** Values can be added, but neither changed nor removed. */
  | 'add-only'
  /** Starts a background reindex, during which another change freezes all clients. */
  | 'reindex'
  /** Accepted, but existing data is not found until it is reloaded or reindexed offline. */
  | 'reload-data'
  /** All TLS settings must change in one operation, and a failed one breaks new handshakes. */
  | 'tls'
  /** Immediate, and may shut out the connection that made it. */
  | 'may-lock-out'
  /** Not a value that cn=config can change. */
  | 'never';

/** What a running slapd does when an attribute is deleted from its cn=config. */
export type DeleteEffect =
  /** The old value stays in force, unless the default is written before the delete. */
  | 'default-first'
  /** slapd falls back to zero or to nothing, so the default is written in place of a delete. */
  | 'default-stays'
  /** The old value stays in force until the next start. */
  | 'restart'
  /** slapd refuses the delete, or crashes. */
  | 'never';

export interface CatalogEntry {
  /** The usual spelling in slapd.conf. */
  readonly name: DirectiveName;
  /** Other spellings of the same directive. */
  readonly aliases: readonly string[];
  /** slapd takes any keyword that begins with this as the directive. */
  readonly prefix?: string;
  /** The keywords that share this entry through its prefix, where only those are valid. */
  readonly family?: readonly string[];
  /** Its cn=config attribute, if it has one, and other names of that attribute. */
  readonly attribute?: AttributeName;
  readonly attributeAliases: readonly string[];
  /** Earlier releases know the attribute only by its first alias. `catalogOf` gives them that as `attribute`. */
  readonly attributeRenamedIn?: Release;
  readonly owner: Owner;
  readonly scope: DirectiveScope;
  readonly releases: readonly Release[];
  /** Its arguments, as a person would write them: `<kbytes> <minutes>`. */
  readonly usage: string;
  readonly minArgs: number;
  readonly maxArgs: number;
  readonly grammar: Grammar<unknown>;
  readonly default?: string;
  readonly help: string;
  /** Whether the last line wins, lines add up (`ordered`: in order), or their options merge into one value. */
  readonly repeats: 'no' | 'yes' | 'ordered' | 'merges';
  /** Before this release, cn=config does not number the values of an `ordered` directive. */
  readonly orderedSince?: Release;
  /** Which part must never be shown: all arguments, or the value of `credentials=`. */
  readonly secret?: 'arguments' | 'credentials';
  readonly host?: HostEffect;
  /** Its first argument is a path without which slapd does not start. */
  readonly path?: PathNeed;
  /** A sandbox takes it over. It must have no `host` effect and no `secret`. */
  readonly inSandbox?: boolean;
  readonly live: LiveChange;
  /**
   * `insert`: a running slapd puts a new value at its `{n}`, where otherwise it goes last.
   * `replace`: it cannot delete or add single values, only all of them.
   * `on-create`: the values can be set safely only when their entry is created.
   */
  readonly liveEdit?: 'insert' | 'replace' | 'on-create';
  /** slapd refuses to delete the attribute, unless the same modify then adds or deletes this other one. */
  readonly removedWith?: AttributeName;
  /** Missing where deleting its attribute from a running slapd does what leaving the line out does. */
  readonly onDelete?: DeleteEffect;
  /** Takes the place of `onDelete` up to and including a release. */
  readonly onDeleteUntil?: readonly [Release, DeleteEffect];
  /** A change makes slapd close its database and open it again. */
  readonly reopens?: boolean;
  /** The values of cn=config that mean the same as no directive, if they are not just the default. */
  readonly shownUnset?: readonly string[];
  /** How its arguments are written as cn=config values. */
  readonly form: ValueForm;
  /** Needed where slapd respells the arguments, and the grammar's value does not make the spellings equal. */
  readonly normalForm?: NormalForm;
  /** In meta and chain, each such line begins a target: the settings for one remote server. */
  readonly opensTarget?: boolean;
  /** slapd of this release and later crashes if the keyword has pcache's prefix. */
  readonly cachePrefixCrashesSince?: Release;
  /** The name of the directive that replaced it, with the same arguments. */
  readonly replacedBy?: CurrentName;
  /** slapd of this release and later accepts the line and does nothing with it. */
  readonly ignoredSince?: Release;
}

export type ValueForm =
  /** One value, split into words. */
  | 'words'
  /** One value that is the only argument, taken whole. */
  | 'whole'
  /** One value for each argument. */
  | 'each'
  /** One value that is the text after the keyword, as written. */
  | 'verbatim'
  /** One value that begins with the keyword, since a family of keywords shares the attribute. */
  | 'keyword'
  /** TRUE or FALSE. */
  | 'boolean'
  /** A decimal number. */
  | 'integer'
  /** Bytes, which slapd.conf holds as base64. */
  | 'binary';
