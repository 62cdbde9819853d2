// Renames, and directives that the target release no longer has.
import { entriesNamed, isIgnored, successorOf } from '../catalog/catalog';
import { BACKENDS } from '../catalog/modules';
import type { CatalogEntry } from '../catalog/types';
import { adviceOnObsolete } from '../loading/unknown';
import type { Statement } from '../model/types';
import { RELEASES } from '../release';
import type { Rewriter } from './rewriter';

/** The entries that a line may stand for, in any release. */
function entriesOf({ entry, directive, database }: Statement): CatalogEntry[] {
  const owners = ['core', database?.type, ...(database?.overlays.map(({ name }) => name) ?? [])];
  const named = entriesNamed(directive.keyword.value).filter(({ owner }) => owners.includes(owner.name));
  return entry ? [entry, ...named] : named;
}

function rename(rewriter: Rewriter, statement: Statement, entry: CatalogEntry): boolean {
  const current = successorOf(entry, rewriter.target);
  const { keyword } = statement.directive;
  const name = rewriter.config.format === 'slapd.conf' ? current?.name : current?.attribute;
  if (name && name.toLowerCase() !== keyword.value.toLowerCase())
    rewriter.replace(keyword.span, name, `Renames ${keyword.value} to ${name}.`);
  return !!current;
}

function commentOutIfRemoved(
  rewriter: Rewriter,
  statement: Statement,
  entries: readonly CatalogEntry[],
): void {
  const { target } = rewriter;
  const { keyword, args, span } = statement.directive;
  const [entry] = entries;
  const advice = adviceOnObsolete(keyword.value);
  const isOlder = ({ releases }: CatalogEntry): boolean =>
    releases.every((release) => RELEASES.indexOf(release) < RELEASES.indexOf(target));
  // A line of a backend that is gone stays with its database, which is reported as a whole.
  const hasOwner =
    entry?.owner.kind !== 'backend' || BACKENDS.get(entry.owner.name)?.releases.includes(target);
  if (entry && isIgnored(entry, target))
    return rewriter.commentOut(statement, `OpenLDAP ${target} ignores it.`);
  if (!advice && !(entry && hasOwner && entries.every(isOlder))) return;
  rewriter.commentOut(statement, `OpenLDAP ${target} does not have it.`);
  if (entry?.name !== 'schemacheck') {
    const overlayAdvice =
      entry?.owner.name === 'ldap' && entry.releases.at(-1) === '2.2' && entry.name !== 'server'
        ? ' The rwm overlay does this now.'
        : '';
    rewriter.addManualStep(
      span,
      `Decide what takes the place of ${keyword.value}. ${advice ?? entry?.help}${overlayAdvice}`,
    );
  } else if (args[0]?.value.toLowerCase() === 'off') {
    rewriter.addManualStep(
      span,
      'Schema checking is now always on. Mend the entries that break the schema before you load them.',
    );
  }
}

export function updateDirectives(rewriter: Rewriter): void {
  for (const statement of rewriter.statements) {
    const entries = entriesOf(statement);
    if (!entries.some((entry) => entry.replacedBy && rename(rewriter, statement, entry)))
      commentOutIfRemoved(rewriter, statement, entries);
  }
  for (const { directive, overlay } of rewriter.find('overlay')) {
    const [name] = directive.args;
    if (name?.value === 'proxycache' && overlay && rewriter.targetsAtLeast('2.3'))
      rewriter.replace(name.span, 'pcache', 'Renames the proxycache overlay to pcache.');
  }
}

const LOOKS_LIKE_PATTERN = /^dn=(?!\.\*$)(?:\^|.*(?:\.[*+]|\[\^|\$$))/i;

export function updateAccessRules(rewriter: Rewriter): void {
  if (!rewriter.targetsAtLeast('2.2')) return;
  for (const word of rewriter.find('access', 'olcAccess').flatMap(({ directive }) => directive.args)) {
    if (/^attr=/i.test(word.value)) rewriter.replace(word.spanOf(0, 4), 'attrs', 'Renames attr= to attrs=.');
    else if (LOOKS_LIKE_PATTERN.test(word.value))
      rewriter.replace(
        word.spanOf(0, 2),
        'dn.regex',
        'Marks a pattern as one: since 2.2, dn= means an exact DN.',
      );
  }
}

export function noteRemovedBackends(rewriter: Rewriter): void {
  for (const { type, span } of rewriter.config.databases) {
    const isLost =
      /^(shell|ndb|sql|perl)$/.test(type) && !BACKENDS.get(type)?.releases.includes(rewriter.target);
    if (isLost)
      rewriter.addManualStep(
        span,
        `OpenLDAP ${rewriter.target} has no ${type} backend. The sock backend can hand requests to a program of your own.`,
      );
    if (type === 'mdb' && rewriter.targetsAtLeast('2.7'))
      rewriter.addManualStep(
        span,
        'OpenLDAP 2.7 cannot open older mdb files. Export with the old slapcat, and load with the new slapadd.',
      );
  }
}
