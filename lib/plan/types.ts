// Everything here is plain JSON, so that it can be stored and sent as it is.
import type { Release } from '@/lib/config/release';
import type { JsonValue } from '@/lib/ldap/json-value';

export interface ServerEntry {
  readonly dn: string;
  /** By the server's spelling of each name. Values are exact, with their `{n}`. */
  readonly attributes: Readonly<Record<string, readonly JsonValue[]>>;
}

/** A server's cn=config. It holds secrets. */
export interface ServerConfig {
  readonly release: Release;
  /** Parents first, without operational attributes. */
  readonly entries: readonly ServerEntry[];
  /** What the server answered to some reads while it had these entries, if an apply has asked. */
  readonly behaviour?: Behaviour;
}

/** What a server answers to some reads, on several fresh connections. It holds no secrets. */
export interface Behaviour {
  /** What Who-am-I gave. */
  readonly identity?: string;
  /** By question, such as `reading dc=example,dc=com`. */
  readonly answers: Readonly<Record<string, string>>;
  /** The questions for which slapd failed, or did not always answer the same. */
  readonly faults: readonly string[];
}

/** How the server sees the console's connection, to foresee a lock-out. */
export interface Session {
  /** What Who-am-I answers. */
  readonly dn: string;
  readonly bind: 'simple' | 'external' | 'anonymous';
  /** The identity of an EXTERNAL bind, before `authz-regexp` maps it. */
  readonly saslDn?: string;
  readonly transport: 'ldapi' | 'tls' | 'plain';
  /** The key bits of the TLS cipher. */
  readonly tlsStrength?: number;
  readonly url: string;
  /** As access rules see it: `IP=127.0.0.1:40000`. */
  readonly peername?: string;
  /** The URLs on which slapd listens, where cn=Monitor tells them. */
  readonly listeners?: readonly string[];
  /** Other names of its host, where the console runs on it too. */
  readonly hostNames?: readonly string[];
  /** How much each mdb database holds, by its suffix, where cn=Monitor tells it. */
  readonly usedBytes?: Readonly<Record<string, number>>;
}

export interface ValueChange {
  readonly operation: 'add' | 'delete' | 'replace';
  readonly attribute: string;
  readonly values: readonly JsonValue[];
}

/** One LDAP write. */
export type Write = { readonly dn: string } & (
  | { readonly kind: 'add'; readonly attributes: ServerEntry['attributes'] }
  | { readonly kind: 'delete' }
  | { readonly kind: 'modify'; readonly changes: readonly ValueChange[] }
  | { readonly kind: 'rename'; readonly newRdn: string }
);

export type StepFlag =
  /** slapd accepts the step, but it may harm entries, replicas or the next start. A warning says how. */
  | 'harmful'
  | 'irreversible'
  | 'restart'
  /** It takes effect at once, but its undo only at the next start. */
  | 'restart-to-undo'
  | 'reindex'
  | 'may-stall'
  /** Existing entries are not found, or not by index, until they are reloaded or reindexed offline. */
  | 'reload-data'
  | 'access'
  | 'security'
  | 'tls';

export interface Step {
  /** One sentence, without secrets. */
  readonly summary: string;
  /** A line for each value that comes or goes, without secrets. */
  readonly details: readonly string[];
  readonly flags: readonly StepFlag[];
  readonly write: Write;
  /** The writes that undo the step, after all later steps have been undone. They leave out what is irreversible. */
  readonly undo: readonly Write[];
}

export interface Refusal {
  readonly kind: 'invalid' | 'would-not-start' | 'lock-out' | 'kills-server' | 'not-live';
  readonly message: string;
  /** The position in the text that causes the refusal. */
  readonly file?: string;
  readonly line?: number;
}

/** A plan holds secrets, unless it comes from `maskPlan`. */
export interface Plan {
  /** The fingerprint of the cn=config that it was made from. */
  readonly fingerprint: string;
  readonly steps: readonly Step[];
  /** With any of these, the plan must not run. */
  readonly refusals: readonly Refusal[];
  /** What will still differ, since a running server cannot remove it: modules and schemas. */
  readonly leftovers: readonly string[];
  readonly warnings: readonly string[];
  /** For a restore: how the server answered when it last had those values. */
  readonly earlierBehaviour?: Behaviour;
}

/** Changes one value of cn=config. Without `index` it adds one, and without `value` it removes one. */
export interface ValueEdit {
  readonly dn: string;
  readonly attribute: string;
  /** The value's position among those of its attribute. */
  readonly index?: number;
  /** As cn=config holds it, without `{n}`. */
  readonly value?: string;
  /** Where the value stands afterwards. By default it keeps its place, and a new one goes last. */
  readonly position?: number;
}

export interface TreeSetting {
  readonly attribute: string;
  /** These come from the catalog, where it knows the attribute. */
  readonly directive?: string;
  readonly help?: string;
  readonly usage?: string;
  readonly default?: string;
  /** What to know before changing it on a running server. */
  readonly caution?: string;
  readonly isOrdered: boolean;
  readonly isMultiple: boolean;
  readonly isEditable: boolean;
  /** The setting has its default value. */
  readonly isDefault: boolean;
  /** In order and without `{n}`. A masked value cannot be edited in part, only given anew. */
  readonly values: readonly { readonly text: string; readonly isMasked: boolean }[];
}

/** An entry of cn=config, explained and without secrets. */
export interface TreeNode {
  readonly dn: string;
  readonly kind: 'global' | 'modules' | 'schema' | 'backend' | 'database' | 'overlay' | 'other';
  readonly title: string;
  readonly help?: string;
  readonly settings: readonly TreeSetting[];
  readonly children: readonly TreeNode[];
}

/** One setting or entry in which two configurations differ by meaning. It holds no secrets. */
export interface Difference {
  /** Such as `database dc=example,dc=com`. */
  readonly place: string;
  /** Missing where the whole entry is on one side only, or stands at another position. */
  readonly setting?: string;
  readonly left: readonly string[];
  readonly right: readonly string[];
}
