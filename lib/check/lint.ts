// What a lint is, and how lints are run.
import { valueAt } from '@/lib/base/memo';
import type { CodeDescription } from '@/lib/config/codes';
import type { Diagnostic } from '@/lib/config/diagnostic';
import { MAX_PROBLEMS } from '@/lib/config/limits';
import type { Config } from '@/lib/config/model/types';
import { SimulatedServer } from '@/lib/simulator/simulated-server';

/** A diagnostic without the code and the severity, which come from its lint. */
export type Finding = Omit<Diagnostic, 'code' | 'severity'>;

export interface LintContext {
  readonly config: Config;
  /** The configuration as the simulator sees it, without a dataset. All lints share its compiled rules. */
  readonly server: SimulatedServer;
}

/** Finds what slapd accepts but the author surely did not mean. */
export interface Lint<Code extends string, Part = LintContext> extends CodeDescription {
  /** It never changes, since users' comments and scripts name it. */
  readonly code: Code;
  /** The default is a warning. Errors are only for what slapd refuses, and the loader finds those. */
  readonly severity?: 'info';
  /** Of several findings that start at the same character, only the last is reported. */
  readonly oncePerPosition?: true;
  /** Visits the parts to check. It runs once for all the lints that name it. */
  readonly walk?: (context: LintContext, visit: (part: Part) => void) => void;
  /** Checks one part that `walk` visits. Without a `walk`, it is called once, with the context. */
  check(part: NoInfer<Part>, context: LintContext): readonly Finding[];
}

/** Keeps the code as a literal type, and gives `check` the type of the parts that `walk` visits. */
export function defineLint<Code extends string, Part = LintContext>(
  lint: Lint<Code, Part>,
): Lint<Code, Part> {
  return lint;
}

function contextOf(config: Config): LintContext {
  let server: SimulatedServer | undefined;
  return {
    config,
    get server() {
      return (server ??= new SimulatedServer(config));
    },
  };
}

/** Runs lints that have the same `walk`, part by part. */
function runTogether<Code extends string>(
  lints: readonly Lint<Code, unknown>[],
  context: LintContext,
): Diagnostic<Code>[] {
  const found = new Map<string | number, Diagnostic<Code>>();
  const visit = (part: unknown): void => {
    for (const lint of lints) {
      for (const { message, span, fixes, related } of lint.check(part, context)) {
        if (found.size >= MAX_PROBLEMS) return;
        const { code, severity = 'warning' } = lint;
        const key = lint.oncePerPosition ? `${code} ${span.file} ${span.start}` : found.size;
        found.set(key, {
          code,
          severity,
          message,
          span,
          ...(fixes && { fixes }),
          ...(related && { related }),
        });
      }
    }
  };
  const walk = lints[0]?.walk;
  if (walk) walk(context, visit);
  else visit(context);
  return [...found.values()];
}

/** The findings as they are: not yet silenced, masked or sorted, as those of `checkConfig` are. */
export function runLints<Code extends string>(
  lints: readonly Lint<Code, unknown>[],
  config: Config,
): Diagnostic<Code>[] {
  const context = contextOf(config);
  const byWalk = new Map<unknown, Lint<Code, unknown>[]>();
  for (const lint of lints) valueAt(byWalk, lint.walk ?? lint, () => []).push(lint);
  return [...byWalk.values()].flatMap((group) => runTogether(group, context));
}
