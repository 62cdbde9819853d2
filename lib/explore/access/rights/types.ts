import type { Level } from '@/lib/config/grammars/access/privileges';
import type { Question } from '@/lib/simulator/questions';
import type { Place } from '@/lib/simulator/trace';
import type { AskedConnection } from '../../scenario';
import type { IdentityGroup } from '../identities';
import type { Verdict } from '../logins';

/** Identities that get one verdict for one reason. */
export interface VerdictGroup extends IdentityGroup {
  readonly verdict: Verdict;
  readonly reason: string;
  /** Of accounts that are not simply fine, such as `Locked`. */
  readonly state?: string;
  readonly access?: string;
  readonly place?: Place;
  /** What narrows the right, such as `add only`, `over TLS` or `under ou=contractors`. */
  readonly conditions?: readonly string[];
  /** A question about one of them that shows the verdict. */
  readonly example?: Question<'access'>;
}

export interface WhoCan {
  /** What was asked, worded to follow "can". */
  readonly action: string;
  /** For access the allowed groups come first, and for logins those with a problem. */
  readonly groups: readonly VerdictGroup[];
  readonly notes: readonly string[];
  /** Whether the dataset was cut short, so that there may be more identities. */
  readonly isPartial?: boolean;
}

export interface IdentitySelection {
  readonly connection: AskedConnection;
  /** Every kind of connection that the rules tell apart, instead of `connection`. */
  readonly everyConnection?: boolean;
  readonly everyEntry: boolean;
  /** When they log in, in ISO 8601. The default is now. */
  readonly at?: string;
}

export interface Access {
  readonly entry: string;
  readonly attribute: string;
  readonly level: Level;
  /** The entry alone, which is the default; its subtree; or all entries. */
  readonly scope?: 'base' | 'sub' | 'all';
}
