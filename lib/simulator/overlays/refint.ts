// The refint overlay: once an entry is deleted or renamed, it mends the attributes that name it.
import { countOf } from '@/lib/base/plural';
import { listed } from '@/lib/base/sentence';
import { settingsOf } from '@/lib/config/model/settings';
import { type DnForms, type NormalDn, ROOT_DN, dnDepth, inScope } from '@/lib/ldap/dn/normal-dn';
import { type Attribute, type Entry, findAttribute, normalValues } from '@/lib/ldap/entry';
import type { Filter } from '@/lib/ldap/filter/filter';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { hasSubordinates } from '../operations/computed';
import type { Operation } from '../operations/operation';
import { searchInternally } from '../operations/search/internal-search';
import type { AttributeChange } from '../operations/write/modifications';
import { recordsStamps } from '../operations/write/stamps';
import type { SimulatedDatabase } from '../simulated-server';
import type { OverlayHooks, OverlayInstance } from './hooks';
import { changeOf, modifyAsRoot, ownChange } from './own-requests';
import { overlaysForWriting } from './stack';

const DEFAULT_MODIFIER = 'cn=Referential Integrity Overlay';

interface Move {
  readonly from: DnForms;
  /** Undefined for a deletion. */
  readonly to: DnForms | undefined;
  readonly hasChildren: boolean;
}

function changesTo(
  held: Attribute,
  operation: Operation,
  { from, to, hasChildren }: Move,
  nothing: string,
): AttributeChange[] {
  const names = normalValues(held, operation.server.schema) as NormalDn[];
  const where = (test: (dn: NormalDn) => boolean): string[] =>
    held.values.filter((_, at) => test(names[at] ?? ROOT_DN)).map(String);
  // slapd puts the entry's own DN after those of its descendants.
  const stale = [
    ...where((dn) => hasChildren && inScope(dn, from.normal, 'children')),
    ...where((dn) => dn === from.normal),
  ];
  if (stale.length === 0) return [];
  // A pretty DN has its commas escaped, so each one that is left ends an RDN.
  const moved = (dn: string, top: DnForms): string =>
    [...dn.split(',').slice(0, -dnDepth(from.normal)), top.pretty].join(',');
  const placeholder = nothing && stale.length === held.values.length ? [nothing] : [];
  const added = to ? stale.map((dn) => moved(dn, to)) : placeholder;
  return [
    changeOf('delete', held.description, stale),
    ...(added.length > 0 ? [changeOf('add', held.description, added)] : []),
  ];
}

function referrers(
  operation: Operation,
  database: SimulatedDatabase,
  attributes: readonly AttributeDescription[],
  move: Move,
): readonly Entry[] {
  const { dataset } = operation.server;
  // An attribute that the dataset omits would leave the whole change undetermined.
  const filters = attributes
    .filter(({ type }) => !dataset.omits(type))
    .map(({ name }): Filter =>
      move.hasChildren
        ? { kind: 'present', attribute: name }
        : { kind: 'equality', attribute: name, value: move.from.normal },
    );
  const search = {
    base: database.suffixes[0] ?? ROOT_DN,
    scope: 'sub',
    filter: { kind: 'or', filters },
    // dynlist's rewriting of a filter does not reach it. But in a subtree it takes computed values for stored ones.
    managesDsaIt: !move.hasChildren,
    // One repair can get in the way of the next.
    isOrdered: true,
  } as const;
  return searchInternally(operation.asRootOf(database), database, search).entries;
}

/** A global overlay mends every database that the dataset covers. */
function databasesToMend({ database }: OverlayInstance): SimulatedDatabase[] {
  const { server, definition, suffixes } = database;
  if (definition) return [server.superiorOf(suffixes[0] ?? ROOT_DN) ?? database];
  return server.databases.filter(
    (each) => each.keepsEntries && each.suffixes.some((top) => server.dataset.get(top)),
  );
}

function mend(
  operation: Operation,
  instance: OverlayInstance,
  attributes: readonly AttributeDescription[],
  move: Move,
): void {
  const { server } = operation;
  const { overlay } = instance;
  const nothing = instance.database.dnAsWritten('refint_nothing', '', overlay);
  const modifier = instance.database.dnAsWritten('refint_modifiersName', DEFAULT_MODIFIER, overlay);
  const span = settingsOf(overlay, 'refint_attributes')[0]?.directive.span;
  let mended = 0;
  for (const searched of databasesToMend(instance)) {
    const stamp = recordsStamps(searched)
      ? [ownChange('replace', server.schema.builtIn('modifiersName'), [modifier])]
      : [];
    for (const entry of referrers(operation, searched, attributes, move).toReversed()) {
      const changes = attributes
        .flatMap((each) => findAttribute(entry, each) ?? [])
        .flatMap((held) => changesTo(held, operation, move, nothing));
      const database = server.databaseOf(entry.normalDn);
      if (!database || changes.length === 0) continue;
      const request = {
        dn: { pretty: entry.dn, normal: entry.normalDn },
        changes: [...changes, ...stamp],
        skipsStamps: true,
      };
      const refusal = modifyAsRoot(operation, database, request, overlaysForWriting(database));
      if (refusal)
        instance.explain(operation, 'info', `${entry.dn} keeps the old DN. ${refusal.message}`, span);
      else mended++;
    }
  }
  const names = listed(
    attributes.map(({ name }) => name),
    'or',
  );
  const reason =
    mended > 0
      ? `Shortly after the change, it ${move.to ? 'renames the DN in' : 'removes the DN from'} ${names} of ${countOf(mended, 'entry', 'entries')}.`
      : `It changes no ${names}.`;
  instance.explain(operation, 'info', reason, span);
}

export function refint(instance: OverlayInstance): OverlayHooks {
  const attributes = settingsOf(instance.overlay, 'refint_attributes').flatMap(({ value }) => value);
  const follow = (operation: Operation, from: DnForms, to: DnForms | undefined, write: () => void): void => {
    const { server, context } = operation;
    const entry = server.dataset.get(from.normal);
    const hasChildren = !!entry && hasSubordinates(server, entry);
    write();
    context.effects.defer(() => mend(operation.detached(), instance, attributes, { from, to, hasChildren }));
  };
  if (attributes.length === 0) return {};
  return {
    delete: (operation, request, next) => follow(operation, request.dn, undefined, () => next(request)),
    rename: (operation, request, next) => follow(operation, request.dn, request.newDn, () => next(request)),
  };
}
