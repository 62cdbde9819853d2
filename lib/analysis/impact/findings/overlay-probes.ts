// Requests with which edits to overlays are tried. The rootdn makes them, so that no access rule is in the way.
import { hasSetting } from '@/lib/config/model/settings';
import type { Entry } from '@/lib/ldap/entry';
import type { Change } from '@/lib/ldap/ldif/change';
import { formatChange } from '@/lib/ldap/ldif/write';
import type { Value } from '@/lib/ldap/value';
import type { Answer } from '@/lib/simulator/answers';
import type { Question } from '@/lib/simulator/questions';
import { type BeforeAndAfter, type Comparison, onBothSides } from '../comparison';
import type { OverlayChanges } from '../overlay-changes';

/** It meets any `security` line. */
const STRONG_CONNECTION = { ssf: 256, tls_ssf: 256, transport_ssf: 256, sasl_ssf: 256 };

export function asRoot({ databases }: OverlayChanges): Pick<Question<'change'>, 'as' | 'connection'> {
  const needsStrength = Object.values(databases).some(({ server, section }) =>
    [section, server.config.global].some((block) => hasSetting(block, 'security')),
  );
  return { as: databases.after.rootDn ?? '', ...(needsStrength && { connection: STRONG_CONNECTION }) };
}

export function changeByRoot(changes: OverlayChanges, change: Change): Question<'change'> {
  return { kind: 'change', ...asRoot(changes), ldif: formatChange(change, { fold: false }) };
}

export function modification(
  { dn }: Entry,
  operation: 'add' | 'delete' | 'replace',
  attribute: string,
  values: readonly Value[],
): Change {
  return { kind: 'modify', dn, modifications: [{ operation, attribute, values }] };
}

export function askBoth<Q extends Question>(
  { simulators }: Comparison,
  question: Q,
): BeforeAndAfter<Answer<Q['kind']>> {
  return onBothSides((side) => simulators[side].answer(question, { trace: false }));
}

export function valuesOf({ attributes }: Entry, name: string): readonly Value[] {
  return attributes.find(({ description }) => description.name === name)?.values ?? [];
}

export function entriesOf({ databases: { after } }: OverlayChanges): Entry[] {
  const { server } = after;
  return server.dataset.entries.filter(({ normalDn }) => server.databaseOf(normalDn) === after);
}
