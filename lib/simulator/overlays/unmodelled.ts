// Overlays are not modelled. This says when one could change an answer, so that the answer is not guessed.
import { lastSetting } from '@/lib/config/model/settings';
import type { Overlay } from '@/lib/config/model/types';
import type { Entry } from '@/lib/ldap/entry';
import type { Schema } from '@/lib/ldap/schema/schema';
import { type AttributeType, isSubtypeOf } from '@/lib/ldap/schema/types';
import type { Operation } from '../operations/operation';
import type { SimulatedDatabase, SimulatedServer } from '../simulated-server';
import { Unknown } from '../truth';

export interface OperationScope {
  /** The entries that the operation reads or changes. */
  readonly entries: readonly Entry[];
  /** The attributes that it names, in a filter or a change or to be returned. */
  readonly types: readonly AttributeType[];
  /** A search asks for all operational attributes. */
  readonly allOperational?: boolean;
}

interface OverlayContext extends OperationScope {
  readonly kind: string;
  readonly overlay: Overlay;
  readonly server: SimulatedServer;
  /** The attributes that the overlay's own lines name. */
  readonly mentioned: readonly AttributeType[];
}

const isRead = ({ kind }: OverlayContext): boolean => kind === 'search' || kind === 'compare';
const isWrite = ({ kind }: OverlayContext): boolean =>
  kind === 'add' || kind === 'modify' || kind === 'rename';
const touches = ({ types }: OverlayContext, name: RegExp): boolean =>
  types.some((type) => name.test(type.name));
const holds = ({ entries }: OverlayContext, test: (type: AttributeType) => boolean): boolean =>
  entries.some(({ attributes }) => attributes.some(({ description }) => test(description.type)));
const touchesMentioned = ({ types, mentioned }: OverlayContext): boolean =>
  types.some((type) => mentioned.some((other) => isSubtypeOf(type, other) || isSubtypeOf(other, type)));

function dynamicListMatters(context: OverlayContext): boolean {
  const { mentioned, allOperational } = context;
  if (!isRead(context)) return false;
  const reverse = mentioned.filter(({ name, operational }) => operational || /memberof$/i.test(name));
  if (reverse.length > 0 && (allOperational || touchesMentioned({ ...context, mentioned: reverse })))
    return true;
  return holds(context, (type) => /(URL|URI)$/.test(type.name) && mentioned.includes(type));
}

function policyMatters(context: OverlayContext): boolean {
  const { schema, dataset } = context.server;
  const ownPolicy = schema.attributeType('pwdPolicySubentry');
  const hasPolicy =
    (!!ownPolicy && dataset.omits(ownPolicy)) ||
    !!lastSetting(context.overlay, 'ppolicy_default') ||
    holds(context, ({ name }) => name === 'pwdPolicySubentry');
  if (context.kind === 'bind') return hasPolicy;
  return isWrite(context) && touches(context, /^userPassword$/) && hasPolicy;
}

function uniquenessMatters(context: OverlayContext): boolean {
  const lines = context.overlay.settings.map(({ directive }) =>
    directive.args.map(({ value }) => value).join(' '),
  );
  const coversAll =
    context.mentioned.length === 0 ||
    !!lastSetting(context.overlay, 'unique_ignore') ||
    lines.some((line) => /ignore |\/\/\/[^?]*(\?\?|$)/.test(line));
  return isWrite(context) && (coversAll || touchesMentioned(context));
}

const NEVER = (): boolean => false;

/** An overlay that is not listed could change anything. */
const CAN_CHANGE_ANSWER: Readonly<Record<string, (context: OverlayContext) => boolean>> = {
  accesslog: NEVER,
  auditlog: NEVER,
  deref: NEVER,
  glue: NEVER,
  homedir: NEVER,
  lastbind: NEVER,
  noopsrch: NEVER,
  refint: NEVER,
  seqmod: NEVER,
  smbk5pwd: NEVER,
  sssvlv: NEVER,
  syncprov: NEVER,
  autoca: (context) => isRead(context) && touches(context, /^user(Certificate|PrivateKey)$/),
  autogroup: (context) => isWrite(context) && touchesMentioned(context),
  constraint: (context) => isWrite(context) && touchesMentioned(context),
  dds: (context) =>
    context.entries.some(({ attributes }) =>
      attributes.some(({ values }) => values.includes('dynamicObject')),
    ),
  dyngroup: (context) => context.kind === 'compare' && touchesMentioned(context),
  dynlist: dynamicListMatters,
  memberof: (context) =>
    isWrite(context) &&
    (touches(context, /^memberOf$/) ||
      (lastSetting(context.overlay, 'memberof-dangling')?.value ?? 'ignore') !== 'ignore'),
  otp: (context) => context.kind === 'bind' && holds(context, ({ name }) => name.startsWith('oath')),
  ppolicy: policyMatters,
  unique: uniquenessMatters,
  valsort: (context) => context.kind !== 'bind' && holds(context, (type) => context.mentioned.includes(type)),
};

function mentionedTypes({ settings }: Overlay, schema: Schema): AttributeType[] {
  return settings.flatMap(({ directive }) =>
    directive.args.flatMap(({ value }) =>
      value.split(/[^\w-]+/).flatMap((name) => schema.attributeType(name) ?? []),
    ),
  );
}

/** Ends the operation as undetermined if its backend or an overlay could answer otherwise than we would. */
export function requireModelled(
  operation: Operation,
  database: SimulatedDatabase,
  touched: () => OperationScope,
): void {
  const { server, requester, trace } = operation;
  const superior = database.isSubordinate
    ? server.superiorOf(database.suffixes[0] ?? server.schemaDn)
    : undefined;
  for (const overlay of new Set(
    [server.frontend, superior, database].flatMap((each) => each?.section.overlays ?? []),
  )) {
    const matters = Object.hasOwn(CAN_CHANGE_ANSWER, overlay.name)
      ? CAN_CHANGE_ANSWER[overlay.name]
      : undefined;
    // chain acts only on a referral, which `sendReferral` handles.
    if (matters === NEVER || overlay.name === 'chain') continue;
    if (
      matters?.({
        ...touched(),
        kind: requester.operation ?? '',
        overlay,
        server,
        mentioned: mentionedTypes(overlay, server.schema),
      }) === false
    )
      continue;
    const reason = `The ${overlay.name} overlay could change this answer, and it is not modelled.`;
    trace?.add(overlay.span, { kind: 'condition', outcome: 'unknown', reason });
    operation.requireKnown(new Unknown(reason));
  }
  if (database.definition && !database.keepsEntries)
    operation.requireKnown(new Unknown(`What ${database.label} answers is not modelled.`));
}
