// An overlay without a model. It makes an answer undetermined wherever it could change it.
import { settingsOf } from '@/lib/config/model/settings';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import { filterItems } from '@/lib/ldap/filter/filter';
import type { AttributeType } from '@/lib/ldap/schema/types';
import { ACCESS_RULES, type Operation } from '../operations/operation';
import type { Hook, OverlayHooks, OverlayInstance, RequestKind, Requests } from './hooks';

/** What a request is about. */
interface Subject {
  readonly kind: RequestKind;
  /** The entries that it reads or changes. */
  readonly entries: () => readonly Entry[];
  /** The attributes that it names, in a filter or a change or to be returned. */
  readonly types: readonly AttributeType[];
}

const isRead = ({ kind }: Subject): boolean => kind === 'search' || kind === 'compare';
const isWrite = (subject: Subject): boolean => !isRead(subject) && subject.kind !== 'bind';
const holds = ({ entries }: Subject, test: (attribute: Entry['attributes'][number]) => boolean): boolean =>
  entries().some(({ attributes }) => attributes.some(test));

/** An overlay that is not listed could change any answer. */
const CAN_CHANGE_ANSWER = new Map<string, (subject: Subject, instance: OverlayInstance) => boolean>(
  Object.entries({
    autoca: (subject: Subject) =>
      isRead(subject) && subject.types.some(({ name }) => /^user(Certificate|PrivateKey)$/.test(name)),
    autogroup: (subject: Subject, { overlay }: OverlayInstance) =>
      isWrite(subject) &&
      settingsOf(overlay, 'autogroup-attrset').some(({ value: [, url, member] }) =>
        subject.types.some((type) => type === url?.type || type === member?.type),
      ),
    cloak: ({ kind }: Subject) => kind === 'search',
    constraint: isWrite,
    dds: (subject: Subject) => holds(subject, ({ values }) => values.includes('dynamicObject')),
    dynlist: isRead,
    lastbind: () => false,
    memberof: isWrite,
    nestgroup: ({ kind }: Subject) => kind === 'search',
    otp: (subject: Subject) =>
      subject.kind === 'bind' && holds(subject, ({ description }) => description.name.startsWith('oath')),
    pbind: ({ kind }: Subject) => kind === 'bind',
    remoteauth: ({ kind }: Subject) => kind === 'bind',
    smbk5pwd: () => false,
    unique: isWrite,
  }),
);

/** These can send a request to another entry or server, where other access rules hold. */
const REDIRECTING = new Set(['pbind', 'pcache', 'remoteauth', 'rwm', 'translucent']);

/** These let a change pass, but make more of their own. */
const WRITING_MORE = new Set(['autogroup', 'smbk5pwd']);

function subjectOf({ server }: Operation, kind: RequestKind, request: Requests[RequestKind]): Subject {
  const { dataset, schema } = server;
  if ('entry' in request) {
    const types = request.entry.attributes.map(({ description }) => description.type);
    return { kind, types, entries: () => [request.entry] };
  }
  if ('filter' in request) {
    const filtered = filterItems(request.filter).flatMap(
      ({ attribute }) => schema.describe(attribute ?? '') ?? [],
    );
    const types = [...filtered, ...request.selection.named].map(({ type }) => type);
    return { kind, types, entries: () => dataset.walk(request.base, request.scope) };
  }
  const dn: NormalDn = typeof request.dn === 'string' ? request.dn : request.dn.normal;
  const changed = 'changes' in request ? request.changes.map(({ description }) => description.type) : [];
  const types = 'attribute' in request ? [request.attribute.type] : changed;
  return { kind, types, entries: () => dataset.walk(dn, 'base') };
}

export function unmodelled(instance: OverlayInstance): OverlayHooks {
  const { name } = instance.overlay;
  const matters = CAN_CHANGE_ANSWER.get(name);
  const label = `The ${instance.database.definition ? '' : 'global '}${name} overlay`;
  const hook =
    <K extends RequestKind>(kind: K): Hook<K> =>
    (operation, request, next) => {
      const subject = subjectOf(operation, kind, request);
      if (matters?.(subject, instance) === false) {
        const outcome = next(request);
        if (isWrite(subject) && WRITING_MORE.has(name))
          operation.assumptions.add(`${label} is not modelled, and may change more than is listed.`);
        return outcome;
      }
      const refusal = REDIRECTING.has(name) ? undefined : operation.attempt(() => next(request));
      if (refusal?.refusedBy === ACCESS_RULES) throw refusal;
      return instance.giveUp(operation, `${label} could change this answer, and it is not modelled.`);
    };
  return {
    bind: hook('bind'),
    compare: hook('compare'),
    search: hook('search'),
    add: hook('add'),
    modify: hook('modify'),
    rename: hook('rename'),
    delete: hook('delete'),
  };
}
