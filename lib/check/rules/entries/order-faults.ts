// Entries of a whole cn=config that slapadd -n0 meets too early, too late or under a wrong number.
import { readTree } from '@/lib/config/cn-config/reader';
import { type LdifNode, positionOf } from '@/lib/config/cn-config/tree';
import type { Diagnostic } from '@/lib/config/diagnostic';
import { ConfigBuilder } from '@/lib/config/loading/builder';
import type { Config } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import type { Finding } from '../../lint';
import { lineName } from '../access-rules';

const REFUSES = 'slapadd -n0 refuses this entry';

interface Placed {
  readonly node: LdifNode;
  readonly parent: LdifNode;
  readonly span: Span;
}

function entriesBelow(parent: LdifNode): Placed[] {
  return parent.children.flatMap((node) => {
    const span = node.record?.span ?? node.include?.span;
    return [...(span ? [{ node, parent, span }] : []), ...entriesBelow(node)];
  });
}

function numberIn(rdn = ''): number | undefined {
  const digits = /\{(-?\d+)\}/.exec(rdn)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

function isNamed({ name }: LdifNode, ...names: string[]): boolean {
  return names.includes(name.toLowerCase());
}

/** Follows slapadd through the entries, and the numbers that it gives them. */
class Loading {
  private readonly numbers = new Map<LdifNode, number>();
  private readonly counts = new Map<LdifNode, Map<string, number>>();
  private readonly databases: LdifNode[] = [];

  constructor(
    private readonly config: Config,
    private readonly root: LdifNode,
  ) {}

  /** The cause, if the entry is refused. */
  add(entry: Placed): string | undefined {
    const cause = this.parentFault(entry) ?? this.numberFault(entry);
    if (entry.parent === this.root && entry.node.type === 'olcdatabase') this.databases.push(entry.node);
    return cause;
  }

  private parentFault({ node, parent, span }: Placed): string | undefined {
    const rdn = node.written?.rdns.at(-2) ?? 'cn=config';
    // slapadd makes these two as it meets the first database.
    const isMade =
      parent.type === 'olcdatabase' && isNamed(parent, 'frontend', 'config') && this.databases.length > 0;
    if (!parent.record) return isMade ? undefined : `its parent ${rdn} is not in the file.`;
    if (positionOf(parent) > positionOf(node))
      return `its parent comes later, at ${lineName(this.config, parent.record.span, span)}. Move the parent up.`;
    const number = this.numbers.get(parent);
    if (number === undefined || numberIn(rdn) === number) return undefined;
    const given =
      parent.type === 'cn'
        ? `cn={${number}}${parent.name}`
        : `${rdn.replace(/=.*/s, '')}={${number}}${parent.name}`;
    return `its parent is numbered as it is added, and is then called ${given}. Write that in this DN.`;
  }

  private numberFault({ node, parent }: Placed): string | undefined {
    const given = numberIn(node.written?.rdns.at(-1));
    const isTop = parent === this.root;
    if (isTop && node.type === 'cn' && !isNamed(node, 'module')) return undefined;
    const isDatabase = isTop && node.type === 'olcdatabase';
    if (isDatabase && isNamed(node, 'frontend', 'config')) return this.fixedDatabaseFault(node, given);
    const counts = this.counts.get(parent) ?? new Map<string, number>();
    const next = counts.get(node.type) ?? (isDatabase ? 1 : 0);
    this.counts.set(parent, counts.set(node.type, next + 1));
    this.numbers.set(node, Math.min(given ?? next, next));
    if (given === undefined || given >= next || !isTop) return undefined;
    const isTaken = isDatabase
      ? given < 1 ||
        this.databases.some(
          (other) => this.numbers.get(other) === given && isNamed(other, node.name.toLowerCase()),
        )
      : isNamed(node, 'module');
    return isTaken
      ? `the number ${given} is taken by then. Number the entries in their order; this one is {${next}}.`
      : undefined;
  }

  private fixedDatabaseFault(node: LdifNode, given: number | undefined): string | undefined {
    const number = isNamed(node, 'frontend') ? -1 : 0;
    this.numbers.set(node, number);
    if (this.databases.some((other) => number < 0 || !isNamed(other, 'frontend')))
      return 'it has made one itself by then. Put the frontend first among the databases, and config second.';
    return (given ?? number) === number ? undefined : `the ${node.name} database is always {${number}}.`;
  }
}

/** What is missing only if modules and schemas take effect where they stand in the text. */
function usedTooEarly(config: Config, root: LdifNode): Finding[] {
  const builder = new ConfigBuilder(config.release, 'cn-config');
  for (const file of config.files) builder.files.set(file.path, file);
  readTree(builder, root, 'as-written');
  const keyOf = ({ span }: Diagnostic): string => `${span.start} ${span.file}`;
  const known = new Set(config.diagnostics.map(keyOf));
  return (
    builder.diagnostics
      .filter(
        (found) =>
          !known.has(keyOf(found)) && (found.severity === 'error' || found.code === 'module-not-loaded'),
      )
      // slapadd takes an attribute in a DN on trust.
      .filter(({ span }) => config.textOf({ ...span, start: span.end, end: span.end + 1 }) !== '=')
      .map(({ span, code, message }) => ({
        span,
        message:
          code === 'module-not-loaded'
            ? `${REFUSES}: its module is loaded by a later entry. Move the cn=module entry above the databases.`
            : `${REFUSES}, since it reads from the top, and the entry that this needs comes later. Move that one up. ${message}`,
      }))
  );
}

export function orderFaults(config: Config, root: LdifNode): Finding[] {
  if (!root.record) return [];
  const entries = entriesBelow(root).sort((a, b) => positionOf(a.node) - positionOf(b.node));
  const loading = new Loading(config, root);
  const causes = new Set<string>();
  const found = entries.flatMap((entry): Finding[] => {
    const cause = loading.add(entry);
    if (!cause || causes.has(cause)) return [];
    causes.add(cause);
    return [{ span: entry.span, message: `${REFUSES}: ${cause}` }];
  });
  const added = [{ node: root, span: root.record.span }, ...entries].find(
    ({ node }) => node.written?.hasChangeType,
  );
  if (added) found.push({ span: added.span, message: `${REFUSES}: it takes no changetype lines.` });
  const kinds = entries.map(({ node }) => (node.type !== 'cn' ? 2 : Number(!isNamed(node, 'module'))));
  const isInOrder = kinds.every((kind, index) => kind >= (kinds[index - 1] ?? 0));
  return found.length > 0 || isInOrder ? found : usedTooEarly(config, root);
}
