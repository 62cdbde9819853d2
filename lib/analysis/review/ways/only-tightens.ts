// Tells from the rules alone that a change opens no way, which spares the search on a large directory.
import { ALL_PRIVILEGES, NEEDS, READ_LEVEL } from '@/lib/config/grammars/access/privileges';
import type { AccessClause, AccessRule } from '@/lib/config/grammars/access/types';
import { serialized } from '@/lib/config/meaning/parsed-meaning';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { type BeforeAndAfter, onBothSides } from '../../impact/comparison';

function rulesOf({ databases }: SimulatedServer): AccessRule[] {
  return databases.flatMap(({ rules }) => rules.all.map(({ source }) => source));
}

function givesNoMore(before: AccessClause, after: AccessClause): boolean {
  const [old, { adds, removes }] = [before.grant, after.grant];
  if (adds === old.adds && removes === old.removes) return true;
  if ((adds | removes) !== ALL_PRIVILEGES || (old.adds | old.removes) !== ALL_PRIVILEGES) return false;
  // What anonymous reads, everybody has without any way. With auth it could log in as somebody new.
  const isAnonymous = after.conditions.some((condition) => condition.kind === 'anonymous' && !condition.real);
  return (adds & ~old.adds & ~(isAnonymous ? READ_LEVEL & ~NEEDS.auth : 0)) === 0;
}

/** Whether the access rules differ only in clauses that give less. Every step that works then worked before. */
export function onlyTightens(servers: BeforeAndAfter<SimulatedServer>): boolean {
  const rules = onBothSides((side) => rulesOf(servers[side]));
  const outlines = onBothSides((side) =>
    serialized(
      [
        servers[side].databases.map((database) => [database.suffixes, database.rules.all.length]),
        rules[side].map(({ target, clauses }) => [
          target,
          clauses.map((clause) => ({ ...clause, grant: undefined })),
        ]),
      ],
      servers[side].schema,
    ),
  );
  const clauses = onBothSides((side) => rules[side].flatMap((rule) => rule.clauses));
  return (
    outlines.before === outlines.after &&
    clauses.after.every((clause, at) => givesNoMore(clauses.before[at] ?? clause, clause))
  );
}
