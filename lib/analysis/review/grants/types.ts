import type { Level } from '@/lib/config/grammars/access/privileges';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import type { Question } from '@/lib/simulator/questions';
import type { QuotedLine } from '../../impact/markup';

/** Identities as people know them. */
export interface ReviewRow {
  /** The same in a later review, such as `users` or `group:` and a DN. */
  readonly id: string;
  readonly kind: 'anonymous' | 'users' | 'self' | 'rootdn' | 'group' | 'service' | 'exception';
  readonly label: string;
  /** DNs. It is empty for anonymous, everybody signed in and self. */
  readonly identities: readonly string[];
  /** A row of the kind `self` is for whoever meets all these conditions on an entry. `?` marks an unknown one. */
  readonly relations?: readonly string[];
}

/** Some attributes within one branch. */
export interface ReviewColumn {
  /** The same in a later review. */
  readonly id: string;
  /** The DN of the branch's top entry. */
  readonly branch: string;
  /** The top entry itself belongs to the branch above. Entries of a deeper branch never belong to this one. */
  readonly isWithoutTop?: boolean;
  /** Such as `Passwords and keys`, `homePhone, homePostalAddress` or `Other attributes`. */
  readonly label: string;
  readonly attributes: readonly string[];
  readonly isSensitive: boolean;
}

/** Some entries of a branch. */
export interface EntrySelection {
  /** It means all entries but these. */
  readonly isInverted?: boolean;
  readonly dns?: readonly string[];
  readonly subtrees?: readonly string[];
  /** The entries that a rule with this `to` part covers. `style` is a scope or `regex`. */
  readonly target?: { readonly style?: string; readonly dn?: string; readonly filter?: string };
}

/**
 * One right in a cell of the table. An identity has the rights that apply to it in the first of these that has any:
 * the rows of the kind `self`, the rows that list it, and everybody signed in. Those by acting as come on top.
 */
export interface Grant {
  readonly row: string;
  readonly column: string;
  /** Such as `read`, `=wx`, `none` or `undetermined`. */
  readonly access: string;
  readonly levels: readonly Level[];
  /** What narrows it, such as `add only`, `own DN only`, `over TLS`, `under ou=contractors` or `by acting as`. */
  readonly conditions: readonly string[];
  /** Set if only some of the row's identities have it. */
  readonly identities?: readonly string[];
  /** Those of the row's identities that have something else. */
  readonly except?: readonly string[];
  /** The rows of the kind `self` whose rights go first. */
  readonly yieldsTo?: readonly string[];
  /** Set for a right that its identities have only by acting as another. */
  readonly isByActingAs?: boolean;
  /** Each is set if the right holds only for some. `connections` are positions in the table's list. */
  readonly entries?: EntrySelection;
  readonly connections?: readonly number[];
  /** `any` is a value that no rule singles out, and `own` the identity's own DN. Others are in words. */
  readonly values?: readonly string[];
  /** On how many of the branch's entries. */
  readonly entryCount: number;
  /** The clauses that decide. */
  readonly lines: readonly QuotedLine[];
  readonly example: Question<'access'>;
  /** Why it cannot be told. */
  readonly undetermined?: string;
  /** With traffic, those of its levels that no logged request used. */
  readonly unusedLevels?: readonly Level[];
}

export interface GrantTable {
  readonly rows: readonly ReviewRow[];
  /** The sensitive ones come first. */
  readonly columns: readonly ReviewColumn[];
  readonly grants: readonly Grant[];
  /** One of each kind that the rules tell apart. */
  readonly connections?: readonly SimulatedConnection[];
  /** What was assumed, and what could not be covered. */
  readonly notes: readonly string[];
}
