// Overlays are not modelled. This says when one could change an answer, so that the answer is not guessed.
import { lastSetting } from '@/lib/config/model/settings';
import type { Overlay } from '@/lib/config/model/types';
import type { Entry } from '@/lib/ldap/entry';
import type { Schema } from '@/lib/ldap/schema/schema';
import { type AttributeType, isSubtypeOf } from '@/lib/ldap/schema/types';
import type { SimulatedDatabase } from '../simulated-server';
import { Unknown } from '../truth';
import type { Operation } from '../operations/operation';

export interface Touched {
  /** The entries that the operation reads or changes. */
  readonly entries: readonly Entry[];
  /** The attributes that it names, in a filter or a change or to be returned. */
  readonly types: readonly AttributeType[];
  /** A search asks for all operational attributes. */
  readonly allOperational?: boolean;
}

interface Situation extends Touched {
  readonly kind: string;
  readonly overlay: Overlay;
  /** The attributes that the overlay's own lines name. */
  readonly mentioned: readonly AttributeType[];
}

const isRead = ({ kind }: Situation): boolean => kind === 'search' || kind === 'compare';
const isWrite = ({ kind }: Situation): boolean => kind === 'add' || kind === 'modify' || kind === 'rename';
const touches = ({ types }: Situation, name: RegExp): boolean => types.some((type) => name.test(type.name));
const holds = ({ entries }: Situation, test: (type: AttributeType) => boolean): boolean =>
  entries.some(({ attributes }) => attributes.some(({ description }) => test(description.type)));
const touchesMentioned = ({ types, mentioned }: Situation): boolean =>
  types.some((type) => mentioned.some((other) => isSubtypeOf(type, other) || isSubtypeOf(other, type)));

function dynamicListMatters(situation: Situation): boolean {
  const { mentioned, allOperational } = situation;
  if (!isRead(situation)) return false;
  const reverse = mentioned.filter(({ name, operational }) => operational || /memberof$/i.test(name));
  if (reverse.length > 0 && (allOperational || touchesMentioned({ ...situation, mentioned: reverse })))
    return true;
  return holds(situation, (type) => /(URL|URI)$/.test(type.name) && mentioned.includes(type));
}

function policyMatters(situation: Situation): boolean {
  const hasPolicy =
    !!lastSetting(situation.overlay, 'ppolicy_default') ||
    holds(situation, ({ name }) => name === 'pwdPolicySubentry');
  if (situation.kind === 'bind') return hasPolicy;
  return isWrite(situation) && touches(situation, /^userPassword$/) && hasPolicy;
}

function uniquenessMatters(situation: Situation): boolean {
  const lines = situation.overlay.settings.map(({ directive }) =>
    directive.args.map(({ value }) => value).join(' '),
  );
  const coversAll =
    situation.mentioned.length === 0 ||
    !!lastSetting(situation.overlay, 'unique_ignore') ||
    lines.some((line) => /ignore |\/\/\/[^?]*(\?\?|$)/.test(line));
  return isWrite(situation) && (coversAll || touchesMentioned(situation));
}

const NEVER = (): boolean => false;

/** An overlay that is not listed could change anything. */
const MATTERS: Readonly<Record<string, (situation: Situation) => boolean>> = {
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
  autoca: (situation) => isRead(situation) && touches(situation, /^user(Certificate|PrivateKey)$/),
  autogroup: (situation) => isWrite(situation) && touchesMentioned(situation),
  constraint: (situation) => isWrite(situation) && touchesMentioned(situation),
  dds: (situation) =>
    situation.entries.some(({ attributes }) =>
      attributes.some(({ values }) => values.includes('dynamicObject')),
    ),
  dyngroup: (situation) => situation.kind === 'compare' && touchesMentioned(situation),
  dynlist: dynamicListMatters,
  memberof: (situation) =>
    isWrite(situation) &&
    (touches(situation, /^memberOf$/) ||
      (lastSetting(situation.overlay, 'memberof-dangling')?.value ?? 'ignore') !== 'ignore'),
  otp: (situation) => situation.kind === 'bind' && holds(situation, ({ name }) => name.startsWith('oath')),
  ppolicy: policyMatters,
  unique: uniquenessMatters,
  valsort: (situation) =>
    situation.kind !== 'bind' && holds(situation, (type) => situation.mentioned.includes(type)),
};

function mentionedTypes({ settings }: Overlay, schema: Schema): AttributeType[] {
  return settings.flatMap(({ directive }) =>
    directive.args.flatMap(({ value }) =>
      value.split(/[^\w-]+/).flatMap((name) => schema.attributeType(name) ?? []),
    ),
  );
}

/** Ends the operation as undetermined if its backend or an overlay could answer otherwise than we would. */
export function checkModelled(operation: Operation, store: SimulatedDatabase, touched: () => Touched): void {
  const { server, requester, trace } = operation;
  const superior = store.isSubordinate ? server.superiorOf(store.suffixes[0] ?? server.schemaDn) : undefined;
  for (const overlay of new Set(
    [server.frontend, superior, store].flatMap((each) => each?.section.overlays ?? []),
  )) {
    const matters = Object.hasOwn(MATTERS, overlay.name) ? MATTERS[overlay.name] : undefined;
    // chain acts only on a referral, which `refer` handles.
    if (matters === NEVER || overlay.name === 'chain') continue;
    if (
      matters?.({
        ...touched(),
        kind: requester.operation ?? '',
        overlay,
        mentioned: mentionedTypes(overlay, server.schema),
      }) === false
    )
      continue;
    const reason = `The ${overlay.name} overlay could change this answer, and it is not modelled.`;
    trace?.add(overlay.span, { kind: 'condition', outcome: 'unknown', reason });
    operation.known(new Unknown(reason));
  }
  if (store.database && !store.keepsEntries)
    operation.known(new Unknown(`What ${store.label} answers is not modelled.`));
}
