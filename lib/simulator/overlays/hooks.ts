// What an overlay's model is: a hook for each kind of request that it takes part in.
import type { Overlay } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import type { DnForms, NormalDn, Scope } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import type { Culprit } from '@/lib/ldap/schema-violation';
import type { Filter } from '@/lib/ldap/filter/filter';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { Value } from '@/lib/ldap/value';
import { hintAt } from '../answers';
import type { Operation, OperationResult } from '../operations/operation';
import type { ScanPart } from '../operations/search/scope';
import type { AttributeSelection } from '../operations/search/visible';
import type { AttributeChange } from '../operations/write/modifications';
import type { SimulatedDatabase } from '../simulated-server';
import { type StepOutcome, excerpt } from '../trace';
import { Unknown } from '../truth';

export interface BindRequest {
  readonly dn: NormalDn;
  /** Undefined for the right one. */
  readonly password: Value | undefined;
  /** The client knows the entry's password alone, even if its DN is a rootdn. */
  readonly lacksRootPassword?: boolean;
}

export interface CompareRequest {
  readonly dn: NormalDn;
  readonly attribute: AttributeDescription;
  /** In normal form. */
  readonly value: Value;
}

/** What only a client's search has. Some overlays pass it on to the searches that they make for it. */
export interface ClientSearch {
  readonly isPaged: boolean;
  readonly isPastFirstPage: () => boolean;
  /** Refuses a search that `size.unchecked` does not allow. Undefined where there is no such limit. */
  readonly checkCandidates: ((part: ScanPart, filter: Filter) => void) | undefined;
}

export interface DatabaseSearch {
  readonly base: NormalDn;
  readonly scope: Scope;
  readonly filter: Filter;
  readonly selection: AttributeSelection;
  /** The ManageDsaIT control, with which a search sees entries as they are stored. */
  readonly managesDsaIt?: boolean;
  readonly client?: ClientSearch;
  /** Makes a rewritten filter count for the glued databases that are still to be searched. */
  readonly keepFilter?: (filter: Filter) => void;
  /** Ends the search at its size limit. It is called for each match, before any overlay sees that. */
  readonly requireRoom: () => void;
  /** Passes a match up towards the client. Read access is checked last, under the rules of `database`. */
  readonly send: (entry: Entry, database: SimulatedDatabase) => void;
}

export interface AddRequest {
  readonly entry: Entry;
  /** Without what the overlays add, which is what `add_content_acl` checks. */
  readonly given?: Entry;
}

export interface ModifyRequest {
  readonly dn: DnForms;
  readonly changes: readonly AttributeChange[];
  /** What Password Modify was given in clear. */
  readonly passwords?: { readonly old: Value | undefined; readonly new: Value };
  /** slapd does not record who made this change, or when. */
  readonly skipsStamps?: boolean;
  /** No instance of memberof follows what one of them writes. */
  readonly isByMemberOf?: boolean;
}

export interface RenameRequest {
  readonly dn: DnForms;
  readonly newDn: DnForms;
  readonly hasNewSuperior: boolean;
  readonly deleteOldRdn: boolean;
  /** What happens to the values of the old and the new RDN. */
  readonly changes: readonly AttributeChange[];
}

export interface DeleteRequest {
  readonly dn: DnForms;
}

export interface Requests {
  readonly bind: BindRequest;
  readonly compare: CompareRequest;
  readonly search: DatabaseSearch;
  readonly add: AddRequest;
  readonly modify: ModifyRequest;
  readonly rename: RenameRequest;
  readonly delete: DeleteRequest;
}

export type RequestKind = keyof Requests;
export type Outcome<K extends RequestKind> = K extends 'bind' | 'compare' ? OperationResult : void;

/** The overlays below, and then the database. A refusal is thrown, so what follows the call runs only on success. */
export type Next<K extends RequestKind> = (request: Requests[K]) => Outcome<K>;

export type Hook<K extends RequestKind> = (
  operation: Operation,
  request: Requests[K],
  next: Next<K>,
) => Outcome<K>;

export type RequestHooks = { readonly [K in RequestKind]?: Hook<K> };

export interface OverlayHooks extends RequestHooks {
  /** Changes a found entry once all `search` hooks of the database have passed it up, topmost overlay first. */
  readonly respond?: (operation: Operation, entry: Entry, search: DatabaseSearch) => Entry;
}

/** One overlay on one database, which is the frontend for a global one. */
export class OverlayInstance {
  constructor(
    readonly overlay: Overlay,
    readonly database: SimulatedDatabase,
  ) {}

  /** Adds a step to the path. It points at `span`, or else at the overlay's own line. */
  explain({ trace }: Operation, outcome: StepOutcome, reason: string, span = this.overlay.span): void {
    // A search would say the same of entry after entry.
    if (trace?.steps.some((step) => step.kind === 'overlay' && step.reason === reason)) return;
    trace?.add(span, { kind: 'overlay', outcome, text: this.labelOf(span), reason });
  }

  /** Says something beside the result, where the path would be too far from it. */
  hint({ context: { hints } }: Operation, text: string, span = this.overlay.span): void {
    if (!hints.has(text)) hints.set(text, hintAt(this.database.server, span, text));
  }

  refuse(
    operation: Operation,
    result: number,
    reason: string,
    span = this.overlay.span,
    culprit?: Culprit,
  ): never {
    return operation.refuse(result, span, this.labelOf(span), reason, this.overlay.name, culprit);
  }

  /** Ends the operation as undetermined. */
  giveUp(operation: Operation, reason: string, span = this.overlay.span): never {
    this.explain(operation, 'unknown', reason, span);
    return operation.requireKnown<never>(new Unknown(reason));
  }

  private labelOf(span: Span): string {
    const { name } = this.overlay;
    return span === this.overlay.span ? `overlay ${name}` : excerpt(this.database.server.config, span);
  }
}

export type OverlayModel = (instance: OverlayInstance) => OverlayHooks;
