import type { LimitName } from '@/lib/config/grammars/core/limits';
import type { Config } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import type { JsonValue } from '@/lib/ldap/json-value';
import type { Limit } from './limits/resolve';
import type { SideEffect } from './operations/write/describe-effects';
import { type Place, type TraceStep, placeOf } from './trace';

export interface AnswerEntry {
  readonly dn: string;
  readonly attributes: Readonly<Record<string, readonly JsonValue[]>>;
}

interface Result {
  /** The LDAP result code, and its name. */
  readonly result: number;
  readonly resultName: string;
  /** Set where an overlay refuses. */
  readonly refusal?: Place & { readonly overlay: string; readonly reason: string };
}

interface Written {
  /** Every entry that is changed, as LDIF change records. A bind has it only if it changes its entry. */
  readonly effects?: string;
  /** What is changed besides what was asked for. */
  readonly sideEffects?: readonly SideEffect[];
}

export interface Verdicts {
  /** `access` is all that the requester has on the attribute, such as `read` or `=wx`. */
  readonly access: {
    readonly allowed: boolean;
    readonly access: string;
    /** What keeps a client from using the access that the rules allow. */
    readonly obstacles?: readonly string[];
  };
  readonly bind: Result & Written;
  readonly compare: Result;
  readonly search: Result & { readonly entries: readonly AnswerEntry[] };
  readonly change: Result & Written;
  readonly password: Result & Written;
  readonly limits: {
    readonly size: Readonly<Record<'soft' | 'hard' | 'unchecked' | 'pr' | 'prtotal', Limit['value']>>;
    readonly time: Readonly<Record<'soft' | 'hard', Limit['value']>>;
    readonly sources: Readonly<Record<LimitName, Place & Pick<Limit, 'source'>>>;
  };
  readonly identity: { readonly dn: string };
  /** `dn` is absent where the name could not be mapped. */
  readonly proxy: { readonly allowed: boolean; readonly dn?: string };
}

/** The cause of something that surprises in an answer, such as an empty memberOf. */
export interface Hint extends Partial<Place> {
  readonly text: string;
  /** Loading the dataset as a seed would change the answer. */
  readonly offersSeed?: boolean;
}

export function hintAt({ config }: { readonly config: Config }, span: Span, text: string): Hint {
  return { text, ...placeOf(config, span) };
}

export interface Explanation {
  /** The answer in one or two sentences. */
  readonly summary?: string;
  readonly assumptions?: readonly string[];
  readonly hints?: readonly Hint[];
  readonly trace?: readonly TraceStep[];
}

/** The answer to a question, as JSON. It has either its kind's verdict or `undetermined`. */
export type Answer<K extends keyof Verdicts = keyof Verdicts> = Explanation &
  (Verdicts[K] | { readonly undetermined: string });
