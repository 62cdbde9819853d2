import type { Span } from '@/lib/config/syntax/types';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { requesterOf } from '@/lib/simulator/access/request';
import type { CompiledRule } from '@/lib/simulator/access/rule';
import { limitsTable } from '@/lib/simulator/limits/resolve';
import type { SimulatedServer, SimulatedDatabase } from '@/lib/simulator/simulated-server';
import type { Simulator } from '@/lib/simulator/simulator';
import { excerpt, type Place } from '@/lib/simulator/trace';
import type { Truth } from '@/lib/simulator/truth';
import { identitiesOf, type Identity } from './identities';

/** The entries or identities that one part of a directive matches, whatever earlier lines do. */
interface PartMatches {
  readonly text: string;
  readonly of: 'entries' | 'identities';
  readonly count: number;
  readonly undetermined: number;
  readonly examples: readonly string[];
}

export interface DirectiveMatches {
  readonly parts: readonly PartMatches[];
  /** The entry on which the `by` clauses were tried. */
  readonly entry?: string;
}

const EXAMPLES = 3;

function matches<T extends Identity>(
  text: string,
  of: PartMatches['of'],
  items: readonly T[],
  test: (item: T) => Truth,
): PartMatches {
  const truths = items.map(test);
  const found = items.filter((_, index) => truths[index] === true);
  const undetermined = truths.filter((truth) => typeof truth !== 'boolean').length;
  return {
    text,
    of,
    count: found.length,
    undetermined,
    examples: found.slice(0, EXAMPLES).map(({ dn }) => dn),
  };
}

function ruleMatches(
  server: SimulatedServer,
  database: SimulatedDatabase,
  rule: CompiledRule,
): DirectiveMatches {
  const entries = server.dataset.entries.filter(
    ({ normalDn }) => !database.definition || server.databaseOf(normalDn) === database,
  );
  const covered = matches(excerpt(server.config, rule.source.targetSpan), 'entries', entries, (each) =>
    rule.coversEntry(each),
  );
  const named = rule.source.target.attributes?.selectors.find(
    (selector) => selector.kind === 'attribute',
  )?.attribute;
  const attribute = named ?? server.schema.builtIn('entry');
  const entry =
    entries.find(
      (each) =>
        each.attributes.some(({ description }) => description === named) && rule.coversEntry(each) === true,
    ) ?? entries.find((each) => rule.coversEntry(each) === true);
  if (!entry) return { parts: [covered] };
  const identities = identitiesOf(server);
  const clauses = rule.clauses.map((clause) =>
    matches(excerpt(server.config, clause.source.span), 'identities', identities, ({ normalDn }) =>
      clause.matches({
        requester: requesterOf(normalDn),
        entry,
        attribute,
        value: clause.source.ownValueOnly ? normalDn : undefined,
      }),
    ),
  );
  return { parts: [covered, ...clauses], entry: entry.dn };
}

/** Whom and what the `access` or `limits` directive on a line matches in the dataset. Null for any other line. */
export function directiveMatches({ server }: Simulator, { file, line }: Place): DirectiveMatches | null {
  const isHere = (span: Span): boolean => {
    const at = server.config.locate(span);
    return at.file === file && at.line <= line && line <= at.endLine;
  };
  for (const database of [server.frontend, ...server.databases]) {
    const rule = database.rules.all.find(({ source, place }) => !place.unreadable && isHere(source.span));
    if (rule) return ruleMatches(server, database, rule);
    const limits = limitsTable(database).lines.find((each) => isHere(each.rule.span));
    if (!limits) continue;
    const { selector } = limits.rule;
    const text = excerpt(server.config, selector.span);
    const isAboutBase = selector.kind === 'dn' && selector.subject === 'this';
    const part = isAboutBase
      ? matches(text, 'entries', server.dataset.entries, ({ normalDn }) => limits.matches(ROOT_DN, normalDn))
      : matches(text, 'identities', identitiesOf(server), ({ normalDn }) =>
          limits.matches(normalDn, ROOT_DN),
        );
    return { parts: [part] };
  }
  return null;
}
