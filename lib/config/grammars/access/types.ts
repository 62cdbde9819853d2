import type { NormalDn, Scope } from '@/lib/ldap/dn/normal-dn';
import type { Filter } from '@/lib/ldap/filter/filter';
import type { Pattern } from '@/lib/ldap/pattern/pattern';
import type { AttributeDescription, MatchingRule, ObjectClass } from '@/lib/ldap/schema/types';
import type { Value } from '@/lib/ldap/value';
import type { Span } from '../../syntax/types';
import type { Grant } from './privileges';
import type { Template } from './template';

export type Spanned<T> = T & { readonly span: Span };

export type DnSelector =
  { readonly style: Scope; readonly dn: NormalDn } | { readonly style: 'regex'; readonly pattern: Pattern };

export type AttributeSelector =
  /** `exact` leaves out subtypes. */
  | { readonly kind: 'attribute'; readonly attribute: AttributeDescription; readonly exact: boolean }
  | { readonly kind: 'class'; readonly objectClass: ObjectClass; readonly excluded: boolean }
  /** A name that a missing schema file may define. */
  | { readonly kind: 'unknown'; readonly name: string };

export type ValueSelector =
  DnSelector | { readonly style: 'equal'; readonly value: Value; readonly rule: MatchingRule };

/** The `to` part. What is absent does not narrow it. */
export interface AccessTarget {
  readonly dn?: Spanned<DnSelector>;
  readonly filter?: Spanned<{ readonly filter: Filter }>;
  readonly attributes?: Spanned<{ readonly selectors: readonly AttributeSelector[] }>;
  readonly value?: Spanned<ValueSelector>;
  readonly operations?: Spanned<{ readonly names: readonly string[] }>;
  readonly control?: Spanned<{ readonly oid: string }>;
}

export const ADDRESS_FIELDS = ['peername', 'sockname', 'sockurl', 'domain'] as const;
export const STRENGTH_FIELDS = ['ssf', 'transport_ssf', 'tls_ssf', 'sasl_ssf'] as const;

export type AddressField = (typeof ADDRESS_FIELDS)[number];
export type StrengthField = (typeof STRENGTH_FIELDS)[number];

export interface Network {
  readonly family: 4 | 6;
  readonly address: bigint;
  readonly mask: bigint;
  readonly port: number | undefined;
}

export interface GroupSelector {
  readonly objectClass: ObjectClass;
  readonly attribute: AttributeDescription;
}

/** `real` asks about who authenticated, not about whom they act as. */
export type Condition = Spanned<
  | { readonly kind: 'everyone' }
  | { readonly kind: 'anonymous' | 'users'; readonly real: boolean }
  | { readonly kind: 'self'; readonly real: boolean; readonly level: number }
  | {
      readonly kind: 'dn';
      readonly real: boolean;
      /** A number is `level{n}`. `ending` is what slapd makes of a style that does not suit a DN. */
      readonly scope: Scope | number | 'ending';
      readonly dn: NormalDn | Template;
    }
  | { readonly kind: 'dn-regex'; readonly real: boolean; readonly pattern: Template }
  | { readonly kind: 'dnattr'; readonly real: boolean; readonly attribute: AttributeDescription }
  | (GroupSelector & { readonly kind: 'group'; readonly dn: NormalDn | Template })
  | { readonly kind: 'set'; readonly expression: Template }
  | {
      readonly kind: 'address';
      readonly field: AddressField;
      readonly style: 'exact' | 'regex' | 'subtree' | 'path';
      readonly text: Template;
    }
  | { readonly kind: 'network'; readonly network: Network }
  | { readonly kind: 'strength'; readonly field: StrengthField; readonly minimum: number }
  | { readonly kind: 'dynacl'; readonly name: string }
>;

export type Control = 'stop' | 'continue' | 'break';

export interface AccessClause {
  readonly span: Span;
  /** All must hold. */
  readonly conditions: readonly Condition[];
  /** The `self` modifier: the clause counts only for the value that is the requester's own DN. */
  readonly ownValueOnly: boolean;
  readonly grant: Grant;
  readonly control: Control;
}

export interface AccessRule {
  readonly span: Span;
  /** From the keyword to the last word before the first `by`. */
  readonly targetSpan: Span;
  readonly target: AccessTarget;
  readonly clauses: readonly AccessClause[];
}
