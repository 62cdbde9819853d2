import { checkConfig } from '@/lib/check/check';
import type { CheckDiagnostic } from '@/lib/check/codes';
import type { AccessClause, Control } from '@/lib/config/grammars/access/types';
import type { Config } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import { describeClause, describeTarget } from '@/lib/simulator/access/describe';
import type { Simulator } from '@/lib/simulator/simulator';
import { excerpt, placeOf, type Place } from '@/lib/simulator/trace';
import { rememberLast } from '../scenario';

interface DescribedLine extends Place {
  readonly text: string;
  /** What the text means, in plain words. */
  readonly meaning: string;
  /** Why no request can reach this line, if none can. */
  readonly dead?: string;
}

export interface DescribedClause extends DescribedLine {
  /** As written, such as `read`, `=wx` or `+r`. Absent where the clause changes nothing. */
  readonly access?: string;
  readonly control: Control;
}

export interface DescribedRule extends DescribedLine {
  readonly isGlobal: boolean;
  readonly clauses: readonly DescribedClause[];
}

export interface DescribedRules {
  readonly database: string;
  /** In the order that slapd tries them. */
  readonly rules: readonly DescribedRule[];
}

const GRANT_AND_CONTROL =
  /(?:\s+"?((?:real)?(?:self)?(?:none|disclose|auth|compare|search|read|add|delete|increment|write|manage|[=+-][a-z0]*))"?)?(?:\s+(?:stop|continue|break))?$/i;

const unreachable = rememberLast<null, CheckDiagnostic[]>(({ server }) =>
  checkConfig(server.config).filter(({ code }) => code.startsWith('unreachable-')),
);

/** The message of an `unreachable-…` lint that points into `span`, if there is one. */
export function whyUnreachable(simulator: Simulator, span: Span): string | undefined {
  return unreachable(simulator, null).find(
    (each) => each.span.file === span.file && each.span.start >= span.start && each.span.start < span.end,
  )?.message;
}

function clauseWords(config: Config, { span }: AccessClause): { text: string; access?: string } {
  const whole = excerpt(config, span);
  const ending = GRANT_AND_CONTROL.exec(whole);
  return { text: whole.slice(0, ending?.index), access: ending?.[1]?.toLowerCase() };
}

/** The rules of the database that decides about `entry`. */
export function describeRules(simulator: Simulator, { entry }: { entry: string }): DescribedRules {
  const { server, resolver } = simulator;
  const { config } = server;
  const database = server.accessDatabaseOf(resolver.dn('entry', entry));
  const rules = database.rules.all.map(({ source, place }) => ({
    ...placeOf(config, source.targetSpan),
    text: excerpt(config, source.targetSpan),
    meaning: place.unreadable?.reason ?? describeTarget(source.target),
    dead: whyUnreachable(simulator, source.targetSpan),
    isGlobal: place.isGlobal,
    clauses: source.clauses.map((clause) => ({
      ...placeOf(config, clause.span),
      ...clauseWords(config, clause),
      meaning: describeClause(clause),
      dead: whyUnreachable(simulator, clause.span),
      control: clause.control,
    })),
  }));
  return { database: database.label, rules };
}
