import type { Fix } from '@/lib/config/diagnostic';
import type { Scope } from '@/lib/ldap/dn/normal-dn';

export interface ExampleSearch {
  readonly base: string;
  readonly scope: Scope;
  readonly filter: string;
  readonly attributes: readonly string[];
}

export interface TightenInput {
  /** The client's DN. Empty for anonymous. */
  readonly as: string;
  /** For a new application, in place of its traffic. It is granted what these need, whatever it has now. */
  readonly examples?: readonly ExampleSearch[];
}

export interface ProofStep {
  readonly holds: boolean;
  readonly sentence: string;
}

export interface Tightening {
  /** The proposal in one sentence. */
  readonly summary: string;
  /** The edits to the configuration. Missing if there is nothing to change. */
  readonly fix?: Fix;
  /** What replay and impact show of it. It is safe to take only if every step holds. */
  readonly proof: readonly ProofStep[];
  /** What the client loses, or for a new application gains, as the impact words it. */
  readonly effects: readonly string[];
  readonly notes: readonly string[];
}
