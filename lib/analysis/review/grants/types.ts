import type { Level } from '@/lib/config/grammars/access/privileges';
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
}

/** Some attributes within one branch. */
export interface ReviewColumn {
  /** The same in a later review. */
  readonly id: string;
  /** The DN of the branch's top entry. */
  readonly branch: string;
  /** Such as `Passwords and keys`, `homePhone, homePostalAddress` or `Other attributes`. */
  readonly label: string;
  readonly attributes: readonly string[];
  readonly isSensitive: boolean;
}

/** One right in a cell of the table. A cell without any adds nothing to what everybody signed in has. */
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
  /** What was assumed, and what could not be covered. */
  readonly notes: readonly string[];
}
