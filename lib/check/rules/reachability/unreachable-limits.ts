import { ancestorsOf, dnCovers, enclosingScope } from '@/lib/analysis/reachability/relations';
import { valueAt } from '@/lib/base/memo';
import type { LimitSelector } from '@/lib/config/grammars/core/limits';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { Schema } from '@/lib/ldap/schema/schema';
import { limitsTable } from '@/lib/simulator/limits/resolve';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import { type Finding, defineLint } from '../../lint';
import { hiddenBy } from './hidden-by';

/** A line is compared with only this many earlier ones for each key, to keep checking linear. */
const MAX_LINES_COMPARED = 50;

/** The keys under which to look for an earlier selector that covers this one. The first is the selector's own key. */
function limitKeys(selector: LimitSelector, schema: Schema): string[] {
  if (selector.kind === 'group')
    return [`${selector.dn} ${selector.objectClass.oid} ${selector.attribute.name}`, 'users', 'everyone'];
  if (selector.kind !== 'dn') return [selector.kind, 'everyone'];
  const { subject, selector: part } = selector;
  const scope = enclosingScope(part, schema);
  const above = (scope ? ancestorsOf(scope.dn) : [])
    .filter((dn) => dn !== ROOT_DN)
    .map((dn) => `${subject} ${dn}`);
  const patterns = `${subject} patterns`;
  return [
    part.style === 'regex' ? patterns : `${subject} ${part.dn}`,
    patterns,
    ...above,
    ...(subject === 'self' ? ['users'] : []),
    'everyone',
  ];
}

function unreachableLimitsIn(database: SimulatedDatabase): Finding[] {
  const { server } = database;
  const earlier = new Map<string, LimitSelector[]>();
  return limitsTable(database).lines.flatMap(({ rule: { selector, span } }) => {
    const keys = limitKeys(selector, server.schema);
    const usersAndAnonymous = earlier.has('users') ? earlier.get('anonymous')?.[0] : undefined;
    const wider = keys
      .flatMap((key) => earlier.get(key)?.slice(0, MAX_LINES_COMPARED) ?? [])
      .find(
        (wide) =>
          wide.kind !== 'dn' ||
          (selector.kind === 'dn' && dnCovers(wide.selector, selector.selector, server.schema)),
      );
    valueAt(earlier, keys[0] ?? '', () => []).push(selector);
    const cause = (wider ?? usersAndAnonymous)?.span;
    if (!cause) return [];
    return hiddenBy(
      server.config,
      span,
      cause,
      (line) =>
        `These limits never apply: the first line that matches wins, and ${line} matches everyone they are for.`,
    );
  });
}

export const unreachableLimits = defineLint({
  code: 'unreachable-limits',
  topic: 'access',
  title: 'A limits line that no search can reach',
  reason: 'The first `limits` line that matches wins, and an earlier one matches everyone this one does.',
  check: ({ server }) => server.databases.flatMap(unreachableLimitsIn),
});
