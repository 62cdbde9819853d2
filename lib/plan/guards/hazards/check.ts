import type { Schema } from '@/lib/ldap/schema/schema';
import { capitalized } from '@/lib/base/sentence';
import type { Loaded } from '../../model/server-config';
import { sameTexts } from '@/lib/config/meaning/values';
import type { ConfigNode } from '../../model/tree';
import type { Refusal, Session } from '../../types';
import { placeOf } from '../../render/wording';
import type { AnyAttributeName } from '@/lib/config/catalog/names';

export const OFFLINE = 'Stop slapd and make this change offline';

/** Without a kind, it is a warning. */
export interface Hazard {
  readonly kind?: Refusal['kind'];
  readonly message: string;
  /** The setting whose step is marked as harmful. */
  readonly marks?: { readonly node: ConfigNode; readonly attribute: AnyAttributeName };
}

export interface Surroundings {
  readonly live: Loaded;
  /** The one that the server will have. */
  readonly schema: Schema;
  readonly session: Session | undefined;
  /** The server has had these values before, so its data fits them. */
  readonly isRestore: boolean;
}

/** `node` is an entry of the target. */
export type Check = (node: ConfigNode, surroundings: Surroundings) => Hazard | false;

export function isChanged(node: ConfigNode, attribute: AnyAttributeName): boolean {
  return !sameTexts(node.origin?.items(attribute), node.items(attribute));
}

export function subject(node: ConfigNode): string {
  return capitalized(placeOf(node));
}
