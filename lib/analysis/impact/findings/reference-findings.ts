// Edits to memberof and refint: what a change to a group, a deletion or a rename now does to other entries.
import { countOf } from '@/lib/base/plural';
import { listed } from '@/lib/base/sentence';
import { type NormalDn, leadingRdn } from '@/lib/ldap/dn/normal-dn';
import { type Entry, findAttribute, hasObjectClass, normalValues, holdsValue } from '@/lib/ldap/entry';
import type { Change } from '@/lib/ldap/ldif/change';
import type { Answer } from '@/lib/simulator/answers';
import { watchersOf } from '@/lib/simulator/overlays/memberof-hints';
import type { Question } from '@/lib/simulator/questions';
import { type BeforeAndAfter, type Comparison, SIDES } from '../comparison';
import { type OverlayChanges, attributesIn, quoteChanged } from '../overlay-changes';
import type { ImpactFinding } from '../types';
import { findingFrom } from './finding';
import { asRoot, askBoth, changeByRoot, entriesOf, modification, valuesOf } from './overlay-probes';

/** An entry that names another, which is a leaf, so that it can be deleted. */
interface Reference {
  readonly holder: Entry;
  readonly attribute: string;
  readonly target: Entry;
}

/** One for each attribute and kind of holder. */
function sampleReferences(changes: OverlayChanges, attributes: ReadonlySet<string>): Reference[] {
  const { dataset, schema } = changes.databases.after.server;
  const samples = new Map<string, Reference>();
  for (const holder of entriesOf(changes)) {
    for (const held of holder.attributes) {
      const attribute = held.description.name;
      const kind =
        attributes.has(attribute) && `${attribute} ${String(valuesOf(holder, 'structuralObjectClass')[0])}`;
      if (!kind || samples.has(kind)) continue;
      const dn = (normalValues(held, schema) as NormalDn[]).find(
        (each) => dataset.get(each)?.hasSubordinates === false,
      );
      const target = dn && dataset.get(dn);
      if (target) samples.set(kind, { holder, attribute, target });
    }
  }
  return [...samples.values()];
}

function trialsOf({ holder, attribute, target }: Reference, top: string): [action: string, change: Change][] {
  const newRdn = leadingRdn(target.dn).replace(/=.*/s, '=renamed');
  const ofHolder = `${attribute} of an entry such as ${holder.dn}`;
  const stranger = `cn=nobody,${top}`;
  const named = `an entry such as ${target.dn}`;
  return [
    [`Adding to ${ofHolder}`, modification(holder, 'add', attribute, [top])],
    [`Adding a DN without an entry to ${ofHolder}`, modification(holder, 'add', attribute, [stranger])],
    [`Deleting ${named}`, { kind: 'delete', dn: target.dn }],
    [`Renaming ${named}`, { kind: 'modrdn', dn: target.dn, newRdn, deleteOldRdn: false }],
  ];
}

type Difference = Pick<ImpactFinding, 'direction' | 'risk'> & { readonly words: string };

/** Completes a sentence about a change. Undefined if both sides treat it alike, or one is undetermined. */
function differenceOf({ before, after }: BeforeAndAfter<Answer<'change'>>): Difference | undefined {
  if ('undetermined' in before || 'undetermined' in after) return undefined;
  const [oldFate, fate] = [before, after].map(({ result, resultName, effects }) =>
    result !== 0 ? `refused (${resultName})` : effects ? undefined : 'accepted, but not stored',
  );
  if (fate)
    return fate === oldFate ? undefined : { direction: 'loss', risk: 'medium', words: `is now ${fate}` };
  if (oldFate) return { direction: 'gain', risk: 'medium', words: `now works, where it was ${oldFate}` };
  const [old = [], more = []] = [before, after].map(({ sideEffects = [] }) =>
    sideEffects.map(({ sentence }) => sentence.replace(/^Also |\.$/g, '')),
  );
  const [lost, gained] = [
    old.filter((each) => !more.includes(each)),
    more.filter((each) => !old.includes(each)),
  ];
  const parts = [
    ...(lost.length > 0 ? [`no longer ${listed(lost, 'or')}`] : []),
    ...(gained.length > 0 ? [`now also ${listed(gained)}`] : []),
  ];
  if (parts.length === 0) return undefined;
  return { direction: 'change', risk: gained.length > 0 ? 'medium' : 'high', words: parts.join(', and ') };
}

/** A new memberof overlay does not look at the groups that are there. */
function unfilledFindings(comparison: Comparison, changes: OverlayChanges): ImpactFinding[] {
  const { before, after } = changes.databases;
  const { schema, dataset } = after.server;
  const known = watchersOf(before).map(({ groupClass, member }) => `${groupClass.name} ${member.name}`);
  return watchersOf(after).flatMap(({ groupClass, member, memberOf, instance }) => {
    if (known.includes(`${groupClass.name} ${member.name}`) || dataset.omits(memberOf.type)) return [];
    const lacking = new Set<Entry>();
    for (const group of entriesOf(changes)) {
      const held = findAttribute(group, member);
      if (!held || !hasObjectClass(group, groupClass, schema)) continue;
      for (const entry of (normalValues(held, schema) as NormalDn[]).flatMap((dn) => dataset.get(dn) ?? [])) {
        if (!holdsValue(entry, memberOf, group.normalDn, schema)) lacking.add(entry);
      }
    }
    const [first] = lacking;
    if (!first) return [];
    const question = {
      kind: 'search',
      ...asRoot(changes),
      base: first.dn,
      scope: 'base',
      attributes: [memberOf.name],
    } satisfies Question;
    return findingFrom(comparison, question, {
      kind: 'operation',
      direction: 'change',
      risk: 'medium',
      sentence: `${countOf(lacking.size, 'existing member gets', 'existing members get')} no ${memberOf.name} from the new overlay. It fills that only when a member is added, so write ${member.name} anew in each ${groupClass.name} entry.`,
      identities: [],
      entries: [...lacking].map(({ dn }) => dn),
      attributes: [memberOf.name],
      lines: comparison.lines([{ before: undefined, after: instance.overlay.span }]),
    });
  });
}

export function referenceFindings(comparison: Comparison, changes: OverlayChanges): ImpactFinding[] {
  const lines = changes.lines.filter(({ overlay }) => overlay === 'memberof' || overlay === 'refint');
  if (lines.length === 0) return [];
  const attributes = new Set(
    SIDES.flatMap((side) => {
      const database = changes.databases[side];
      const refints = [database, database.server.frontend]
        .flatMap(({ section }) => section.overlays)
        .filter(({ name }) => name === 'refint');
      return [
        ...watchersOf(database).map(({ member }) => member.name),
        ...refints.flatMap(({ settings }) => settings.flatMap(({ value }) => attributesIn(value))),
      ];
    }),
  );
  const top = changes.databases.after.suffixes[0] ?? '';
  const findings = new Map<string, ImpactFinding>();
  for (const reference of sampleReferences(changes, attributes)) {
    for (const [action, change] of trialsOf(reference, top)) {
      const question = changeByRoot(changes, change);
      // One entry may be named in several attributes.
      const difference = !findings.has(question.ldif) && differenceOf(askBoth(comparison, question));
      if (!difference) continue;
      const { words, ...verdict } = difference;
      const finding = findingFrom(comparison, question, {
        kind: 'operation',
        ...verdict,
        sentence: `${action} ${words}.`,
        identities: [],
        entries: [change.dn],
        attributes: [reference.attribute],
        lines: quoteChanged(comparison, lines),
      });
      findings.set(question.ldif, finding);
    }
  }
  return [...findings.values(), ...unfilledFindings(comparison, changes)];
}
