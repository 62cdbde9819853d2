import { capitalized } from '@/lib/base/sentence';
import type { AnyAttributeName } from '@/lib/config/catalog/names';
import { sameTexts } from '@/lib/config/meaning/values';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { LoadedTree } from '../../model/server-config';
import type { ConfigNode } from '../../model/tree';
import { describeNode } from '../../render/wording';
import type { Refusal, Session } from '../../types';

export const OFFLINE = 'Stop slapd and make this change offline';

/** A refusal if it has a `kind`, and otherwise a warning. */
export interface Hazard {
  readonly kind?: Refusal['kind'];
  readonly message: string;
  /** The setting whose step is marked as harmful. */
  readonly marks?: { readonly node: ConfigNode; readonly attribute: AnyAttributeName };
}

export interface HazardContext {
  readonly live: LoadedTree;
  /** The schema that the server will have. */
  readonly schema: Schema;
  readonly session: Session | undefined;
  /** The server has had these values before, so its data fits them. */
  readonly isRestore: boolean;
}

/** `node` is an entry of the target. */
export type HazardCheck = (node: ConfigNode, context: HazardContext) => Hazard | false;

export function isChanged(node: ConfigNode, attribute: AnyAttributeName): boolean {
  return !sameTexts(node.origin?.items(attribute), node.items(attribute));
}

export function sentenceSubject(node: ConfigNode): string {
  return capitalized(describeNode(node));
}
