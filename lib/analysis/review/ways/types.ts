import type { Fix } from '@/lib/config/diagnostic';
import type { Level } from '@/lib/config/grammars/access/privileges';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import type { QuotedLine } from '../../impact/markup';

/** Who makes a request, and how. */
export interface Acting {
  /** The DN that it binds as. */
  readonly as: string;
  /** The DN for the proxied authorization control. */
  readonly actingAs?: string;
  /** The name that SASL gives slapd, where a mapping and no password makes it `as`. */
  readonly saslName?: string;
  /** Left out for unprotected TCP from 127.0.0.1. */
  readonly connection?: SimulatedConnection;
}

export interface WayStep extends Acting {
  readonly ldif: string;
  /** Such as `sets the password of uid=kim`. */
  readonly action: string;
  /** The clause that allows it. */
  readonly line?: QuotedLine;
}

export interface Gain extends Acting {
  readonly entry: string;
  readonly attribute: string;
  readonly level: Level;
  /** The clause that gives it. */
  readonly line?: QuotedLine;
}

/** A way in which some identities can widen their own rights. */
export interface Way {
  /** It follows what the rules mean, so it stays when lines move or people come and go. */
  readonly id: string;
  readonly sentence: string;
  readonly risk: 'high' | 'medium' | 'low';
  /** The identity whose steps these are. The empty DN is anonymous. */
  readonly from: string;
  /** All who have this way, `from` first. */
  readonly identities: readonly string[];
  /** Set if they all have it as members of this group. */
  readonly group?: string;
  readonly steps: readonly WayStep[];
  readonly gains: Gain;
  /** The way as a chain: each arrow leads from the node at its position to the next. */
  readonly graph: { readonly nodes: readonly string[]; readonly arrows: readonly string[] };
  /** The id of the shorter way that this one begins with. */
  readonly continues?: string;
  /** Set if `expectations.yaml` accepts it for all who have it. */
  readonly accepted?: { readonly reason: string };
  /** The smallest edit that we know, after which slapd refuses these steps. `effect` says what it takes away. */
  readonly closing?: { readonly fix: Fix; readonly effect: string; readonly text: string };
}

/** A way as an impact lists it. */
export type OpenedWay = Omit<Way, 'accepted' | 'closing'>;

/** People who can write their own `uidNumber` or `gidNumber`. */
export interface OwnIdWarning {
  readonly attribute: string;
  readonly sentence: string;
  readonly identities: readonly string[];
  readonly line?: QuotedLine;
}
