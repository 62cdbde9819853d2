import { enclosingScope, scopesOverlap } from '@/lib/analysis/reachability/relations';
import { attributesOf } from '@/lib/analysis/reachability/unreachable';
import type { AccessTarget } from '@/lib/config/grammars/access/types';
import type { Schema } from '@/lib/ldap/schema/schema';
import { selectsAttribute } from '@/lib/simulator/access/target';
import { defineLint } from '../../lint';
import { frontendAndDatabases } from '../access-rules';

/** Only this many of the last rules are looked at, to keep checking linear. */
const MAX_RULES_COMPARED = 50;

function mayOverlap(a: AccessTarget, b: AccessTarget, schema: Schema): boolean {
  const [first, second] = [a, b].map(({ dn }) => dn && enclosingScope(dn, schema));
  if (first && second && !scopesOverlap(first, second)) return false;
  const reaches = (from: AccessTarget, { attributes }: AccessTarget): boolean =>
    attributesOf(from).some(
      (attribute) => !attribute || !attributes || selectsAttribute(attributes.selectors, attribute) !== false,
    );
  return reaches(a, b) || reaches(b, a);
}

export const danglingBreak = defineLint({
  code: 'dangling-break',
  topic: 'access',
  title: 'A break that ends in denial',
  reason:
    'No later rule covers the same entries and attributes, so the `break` ends in denial and what was granted before it is lost.',
  check: ({ server }) =>
    // More rules may follow a piece.
    (server.config.piece ? [] : frontendAndDatabases(server)).flatMap((database) => {
      const rules = database.rules.all.map(({ source }) => source);
      return rules
        .slice(0, database.definition ? database.rules.ownCount : undefined)
        .flatMap(({ target, clauses }, position) => {
          const breaks = clauses.filter(({ control }) => control === 'break');
          if (breaks.length === 0 || rules.length - position > MAX_RULES_COMPARED) return [];
          if (rules.slice(position + 1).findLast((later) => mayOverlap(target, later.target, server.schema)))
            return [];
          return breaks.map(({ span }) => ({
            span,
            message:
              'No later rule applies after this break, so it ends in denial, whatever was granted so far.',
          }));
        });
    }),
});
