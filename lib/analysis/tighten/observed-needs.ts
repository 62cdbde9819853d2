// What slapd checks for a client beyond what its requests name: for dynamic groups, aliases and acting as others.
import { memoize } from '@/lib/base/memo';
import { type NormalDn, ROOT_DN, inScope, parentDn } from '@/lib/ldap/dn/normal-dn';
import { type Filter, formatFilter } from '@/lib/ldap/filter/filter';
import { compileFilter } from '@/lib/ldap/filter/filter-match';
import type { AccessWatcher } from '@/lib/simulator/simulated-server';
import type { Question } from '@/lib/simulator/questions';
import type { Simulator } from '@/lib/simulator/simulator';
import { scopesOverlap } from '../reachability/relations';
import { answerOf } from '../replay/verdict';
import { type Need, coversAttribute, privilegesFor } from './needs';

const MAX_DYNAMIC_ENTRIES = 200;

/** Other values may find a dynamic group that the log never asked for, so each is read as the search would. */
export function dynamicProbes({ server }: Simulator, example: Question, needs: readonly Need[]): Question[] {
  const found = needs.find(
    ({ attribute, privileges }) => attribute?.name === 'entry' && privileges === privilegesFor('read'),
  );
  const hasLists = server.databases.some(({ section }) =>
    section.overlays.some(({ name }) => name === 'dynlist'),
  );
  if (example.kind !== 'search' || !found || !hasLists) return [];
  const filter = found.classes ? formatFilter(found.classes) : '(&)';
  return server.dataset
    .walk(found.region.dn, found.region.style)
    .filter(({ attributes }) =>
      attributes.some(({ values: [value] }) => typeof value === 'string' && value.startsWith('ldap:///')),
    )
    .slice(0, MAX_DYNAMIC_ENTRIES)
    .map(({ dn }) => ({ ...example, base: dn, scope: 'base', filter }));
}

/** Each check that the known needs miss stands for the same on all entries beside its own. */
export function* observedNeeds(
  simulator: Simulator,
  client: NormalDn,
  questions: readonly Question[],
  known: readonly Need[],
): Generator<number, Need[]> {
  const { server } = simulator;
  const matcherOf = memoize((classes: Filter) => compileFilter(classes, server.schema));
  const observed: Need[] = [];
  /** Mostly the client's own filter on entries that it does not match, which needs no access. */
  const onOtherClasses: Need[] = [];
  const watcher: AccessWatcher = {
    onGranted({ requester, entry, attribute }, level) {
      const { normalDn } = entry;
      if (requester.dn !== client || !server.accessDatabaseOf(normalDn).definition) return;
      const privileges = privilegesFor(level);
      const reaches = (need: Need): boolean =>
        (need.privileges & privileges) === privileges &&
        coversAttribute(need.attribute, attribute) &&
        inScope(normalDn, need.region.dn, need.region.style);
      const meets = (need: Need): boolean =>
        reaches(need) && (!need.classes || matcherOf(need.classes)(entry) === true);
      const list = level === 'search' && known.some(reaches) ? onOtherClasses : observed;
      if (known.some(meets) || list.some(meets)) return;
      const parent = parentDn(normalDn);
      const isAlone =
        normalDn === client || parent === ROOT_DN || server.dataset.walk(normalDn, 'one').length > 0;
      list.push({
        region: isAlone ? { style: 'base', dn: normalDn } : { style: 'one', dn: parent },
        attribute,
        privileges,
      });
    },
  };
  for (const [done, question] of questions.entries()) {
    server.watching(watcher, () => answerOf(simulator, question));
    yield done / questions.length;
  }
  const isRead = ({ region }: Need): boolean =>
    observed.some((need) => need.privileges === privilegesFor('read') && scopesOverlap(need.region, region));
  return [...observed, ...onOtherClasses.filter(isRead)];
}
