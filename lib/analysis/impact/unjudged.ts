// Which changed directives an impact cannot vouch for. A directive that is not listed here is one of them.
import { listed } from '@/lib/base/sentence';
import type { DirectiveName } from '@/lib/config/catalog/names';
import type { Config } from '@/lib/config/model/types';
import type { DirectiveChange, ImpactFinding } from './types';

/** They change how fast slapd works and what it logs, and no answer. */
const UNNOTICED: ReadonlySet<string> = new Set<DirectiveName>([
  ...([
    'pidfile',
    'argsfile',
    'loglevel',
    'logfile',
    'logfile-format',
    'logfile-only',
    'logfile-rotate',
  ] as const),
  ...([
    'threads',
    'threadqueues',
    'listener-threads',
    'tool-threads',
    'concurrency',
    'tcp-buffer',
    'gentlehup',
  ] as const),
  ...([
    'index',
    'checkpoint',
    'dbnosync',
    'envflags',
    'maxsize',
    'maxreaders',
    'searchstack',
    'rtxnsize',
  ] as const),
  ...([
    'cachesize',
    'cachefree',
    'dncachesize',
    'idlcachesize',
    'dbconfig',
    'idlexp',
    'multival',
    'mode',
  ] as const),
  ...(['modulepath', 'monitoring', 'sortvals'] as const),
]);

/** All that they do is compared, so they change nothing unless there is a finding. */
const COMPARED: ReadonlySet<string> = new Set<DirectiveName>([
  ...([
    'access',
    'limits',
    'sizelimit',
    'timelimit',
    'rootdn',
    'suffix',
    'readonly',
    'add_content_acl',
  ] as const),
  ...(['authz-policy', 'sasl-authz-policy', 'defaultsearchbase'] as const),
]);

function countsCandidates({ statements }: Config): boolean {
  return statements.some(({ directive }) =>
    directive.args.some(({ value }) => /^size\.unchecked=\d/i.test(value)),
  );
}

/** The changes that a client might notice. Under `size.unchecked`, an index decides whether a search runs. */
export function noticeable(directives: readonly DirectiveChange[], after: Config): DirectiveChange[] {
  const doIndexesMatter = countsCandidates(after);
  return directives.filter(({ name }) => !UNNOTICED.has(name) || (name === 'index' && doIndexesMatter));
}

export function labelOf({ name, section, before, after }: DirectiveChange): string {
  if (section === 'schema') return 'the schema';
  const overlay = /overlay \S+$/.exec(section)?.[0];
  return overlay ?? (name === 'overlay' || name === 'database' ? ((after ?? before)?.text ?? name) : name);
}

/** A note on the changes that are neither compared in full nor the cause of a finding. */
export function unjudgedNotes(
  directives: readonly DirectiveChange[],
  findings: readonly ImpactFinding[],
): string[] {
  const cited = new Set(
    findings.flatMap(({ lines }) => lines.map(({ side, file, line }) => `${side} ${line} ${file}`)),
  );
  const isCited = (change: DirectiveChange): boolean =>
    (['before', 'after'] as const).some((side) =>
      cited.has(`${side} ${change[side]?.line} ${change[side]?.file}`),
    );
  const labels = new Set(
    directives.filter((change) => !COMPARED.has(change.name) && !isCited(change)).map(labelOf),
  );
  if (labels.size === 0) return [];
  return [
    `The change to ${listed([...labels])} may do more than is compared here. Try it in a sandbox, and pin the answers that matter.`,
  ];
}
