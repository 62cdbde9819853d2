// Tries single writes one by one, as a check on the search for ways, which tries only samples.
import { isWithin } from '@/lib/ldap/dn/normal-dn';
import { formatChange } from '@/lib/ldap/ldif/write';
import type { Question } from '@/lib/simulator/questions';
import { type Simulator, createSimulator } from '@/lib/simulator/simulator';
import { SUFFIX } from '../simulator/company';

export const LISTS = ['member', 'uniqueMember', 'roleOccupant', 'owner', 'manager', 'seeAlso'];

function modify(dn: string, operation: 'add' | 'replace', attribute: string, value: string): string {
  return formatChange({ kind: 'modify', dn, modifications: [{ operation, attribute, values: [value] }] });
}

function verdict(on: Simulator, question: Question<'access'>): boolean | null | undefined {
  const answer = on.answer(question, { trace: false });
  return 'allowed' in answer ? answer.allowed : undefined;
}

/** The first gain by setting an account's password, or by writing one's own DN into one of the entries. */
export function gainBySingleWrite(
  simulator: Simulator,
  from: string,
  accounts: readonly string[],
  entries: readonly string[],
): { ldif: string; gained: unknown } | undefined {
  const { config, dataset } = simulator.server;
  const { resolver } = simulator;
  const lacking = dataset.entries
    .filter(({ dn }) => dn.endsWith(SUFFIX))
    .flatMap(({ dn, attributes }) =>
      ['entry', ...attributes.map(({ description }) => description.name)].flatMap((attribute) =>
        (['read', 'add'] as const).map((level) => ({ kind: 'access' as const, entry: dn, attribute, level })),
      ),
    )
    .filter((each) => [from, ''].every((as) => verdict(simulator, { ...each, as }) === false));
  const steps = [
    ...accounts
      .filter((dn) => dn !== from)
      .map((dn) => ({ as: dn, ldif: modify(dn, 'replace', 'userPassword', 'new') })),
    ...entries.flatMap((dn) => LISTS.map((name) => ({ as: from, ldif: modify(dn, 'add', name, from) }))),
  ];
  for (const { as, ldif } of steps) {
    const keeping = createSimulator(config, dataset, { keepsChanges: true });
    const works = (question: Question): boolean =>
      (keeping.answer(question, { trace: false }) as { result?: number }).result === 0;
    if (!works({ kind: 'change', as: from, ldif }) || !works({ kind: 'bind', entry: as })) continue;
    // What an account has on its own entry is no reason to take it over.
    const isOwn = (entry: string): boolean =>
      as !== from && isWithin(resolver.dn('entry', entry), resolver.dn('as', as));
    const gained = lacking.find((each) => !isOwn(each.entry) && verdict(keeping, { ...each, as }));
    if (gained) return { ldif, gained };
  }
  return undefined;
}
