import type { NormalDn, Scope } from '../dn/normal-dn';
import { SYNTAX_OIDS } from '../matching/syntaxes';
import type { AttributeType } from '../schema/schema';
import { isSecretType } from '../secret-values';
import type { Value } from '../value';

/** A row of the tree or of a search result. All types here are plain data, so they cross workers and HTTP. */
export interface DirectoryNode {
  /** In pretty form. */
  readonly dn: string;
  readonly normalDn: NormalDn;
  readonly objectClasses: readonly string[];
  readonly hasChildren: boolean;
  /** Set only where counting is cheap. */
  readonly childCount?: number;
}

export interface DirectoryAttribute {
  readonly name: string;
  readonly values: readonly Value[];
  readonly operational: boolean;
  /** The attribute is not in the schema. */
  readonly unknown: boolean;
  /** Its values name other entries. */
  readonly holdsDns: boolean;
  /** Its values are passwords or keys. */
  readonly secret: boolean;
}

export function describeAttribute(
  name: string,
  type: AttributeType | undefined,
): Omit<DirectoryAttribute, 'values'> {
  return {
    name,
    operational: type?.operational ?? false,
    unknown: type?.unknown ?? true,
    holdsDns: type?.syntax.oid === SYNTAX_OIDS.dn || type?.syntax.oid === SYNTAX_OIDS.nameAndUid,
    secret: isSecretType(type),
  };
}

export interface DirectoryEntry {
  readonly dn: string;
  readonly normalDn: NormalDn;
  readonly attributes: readonly DirectoryAttribute[];
  /** What of a simulated entry is undetermined. */
  readonly notes?: readonly string[];
}

export interface DirectorySearch {
  /** Empty for the whole directory. */
  readonly base: string;
  readonly scope: Scope;
  readonly filter: string;
  readonly limit: number;
}

export interface DirectoryListing {
  readonly nodes: readonly DirectoryNode[];
  /** A limit was reached, so there may be more. */
  readonly isCutOff: boolean;
}

/** What the screens can ask of a dataset or a server. A malformed DN or filter rejects the promise. */
export interface Directory {
  /** The entries that have no parent. */
  roots(): Promise<DirectoryListing>;
  children(dn: string): Promise<DirectoryListing>;
  entry(dn: string): Promise<DirectoryEntry | undefined>;
  search(request: DirectorySearch): Promise<DirectoryListing>;
}
