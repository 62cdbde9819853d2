import { type DirectiveName, isDirective } from '../catalog/names';
import { SANDBOX_BACKENDS, SANDBOX_OVERLAYS, isAllowedInSandbox } from '../catalog/sandbox';
import type { CatalogEntry, HostEffect } from '../catalog/types';
import { selfContainedStatements } from '../convert/builtin-schemas';
import type { ConversionNote } from '../convert/entries';
import type { Config, Database, Statement } from '../model/types';
import type { Release } from '../release';
import type { Span } from '../syntax/types';
import { SandboxRefusal } from './lines';
import type { SandboxNote } from './notes';
import { withPolicySchema } from './policy-schema';

const HOST_REASONS: Record<HostEffect, string> = {
  reads: 'It reads from the host.',
  writes: 'It writes to the host.',
  'runs-code': 'It loads code. The sandbox loads the modules that it needs by itself.',
  connects: 'It connects to another server.',
};
const NOT_LISTED = 'A sandbox does not take it over.';
const OWN_REASONS: Partial<Record<DirectiveName, string>> = {
  rootpw: 'The throw-away password stands in for it.',
  directory: 'The entries are kept in the sandbox’s own folder.',
};
const BIND_RESTRICTIONS: readonly DirectiveName[] = ['security', 'require', 'disallow'];

export interface SelectOptions {
  /** Of the installed slapd. */
  readonly release: Release;
  /** The overlays and backends that the installed slapd has. */
  readonly modules: readonly string[];
  /** Keeps the directives that could shut out a simple bind without TLS. */
  readonly keepsBindRestrictions: boolean;
}

export type KeptStatement = Statement & { readonly entry: CatalogEntry };

export interface SandboxSelection {
  readonly kept: readonly KeptStatement[];
  readonly databases: readonly Database[];
  readonly notes: SandboxNote[];
}

function databaseProblem({ type }: Database): string | undefined {
  if (SANDBOX_BACKENDS.has(type)) return undefined;
  if (type === 'config' || type === 'monitor') return 'The sandbox has its own.';
  return 'Only databases that hold their own entries are taken over. Its settings are left out too.';
}

function overlayProblem(name: string, { modules }: SelectOptions): string | undefined {
  if (!SANDBOX_OVERLAYS.has(name)) return `${NOT_LISTED} Its settings are left out too.`;
  return modules.includes(name) ? undefined : 'The installed slapd lacks this overlay.';
}

/** True to keep a statement, false to drop it silently with its block, or else the reason for leaving it out. */
function keepOrExplain({ entry, directive, database }: Statement, options: SelectOptions): boolean | string {
  if (entry?.name === 'database') return (database && databaseProblem(database)) ?? false;
  if (database && databaseProblem(database) && entry?.scope !== 'global') return false;
  if (!entry) return 'The console does not know it.';
  if (entry.name === 'overlay')
    return overlayProblem(directive.args[0]?.value.toLowerCase() ?? '', options) ?? true;
  if (entry.owner.kind === 'overlay' && overlayProblem(entry.owner.name, options)) return false;
  if (!isAllowedInSandbox(entry))
    return OWN_REASONS[entry.name] ?? (entry.host ? HOST_REASONS[entry.host] : NOT_LISTED);
  if (entry.owner.kind !== 'backend' && !entry.releases.includes(options.release))
    return `The installed slapd is ${options.release}, which lacks it.`;
  return (
    options.keepsBindRestrictions ||
    !BIND_RESTRICTIONS.includes(entry.name) ||
    'It could shut out the console’s own bind.'
  );
}

function subjectOf({ entry, directive }: Statement): string {
  const namesItsBlock = entry && isDirective(entry, 'database', 'overlay', 'moduleload');
  // An unknown keyword may be a stray piece of a secret.
  return namesItsBlock ? `${entry.name} ${directive.args[0]?.value}` : (entry?.name ?? 'unknown directive');
}

/** Refuses errors in the kept lines: without a broken access rule, the sandbox would not behave as the text says. */
function refuseErrors(config: Config, kept: readonly Statement[]): void {
  const holds = (outer: Span, inner: Span): boolean =>
    outer.file === inner.file && outer.start <= inner.start && inner.start < outer.end;
  const error = config.diagnostics.find(
    ({ severity, span }) => severity === 'error' && kept.some(({ directive }) => holds(directive.span, span)),
  );
  if (!error) return;
  const { file, line } = config.locate(error.span);
  throw new SandboxRefusal(`Mend the configuration first. ${file}, line ${line}: ${error.message}`);
}

/** Sorts a configuration's directives into those that a sandbox takes and notes on the rest. */
export function selectForSandbox(config: Config, options: SelectOptions): SandboxSelection {
  const notes: SandboxNote[] = [];
  const note = (span: Span, subject: string, reason: string): void => {
    const { file, line } = config.locate(span);
    notes.push({ subject, reason, file, line });
  };
  const missing: ConversionNote[] = [];
  // The standard schemas must be those that go with the installed slapd's own.
  const installed = { ...config, release: options.release };
  const own = selfContainedStatements(installed, missing);
  for (const { span } of missing) note(span, 'include', 'The file is not in the workspace.');
  const statements = options.modules.includes('ppolicy') ? withPolicySchema(installed, own) : own;
  const kept = statements.filter((statement): statement is KeptStatement => {
    const verdict = keepOrExplain(statement, options);
    if (typeof verdict === 'string') note(statement.directive.span, subjectOf(statement), verdict);
    return verdict === true;
  });
  refuseErrors(config, kept);
  const databases = config.databases.filter((database) => !databaseProblem(database));
  for (const { type, span } of databases)
    if (type !== 'mdb') note(span, `database ${type}`, 'mdb stands in for it.');
  return { kept, databases, notes };
}
