// Explains a keyword or attribute that nothing in scope takes.
import { MERGE_MARKER, UNRESOLVED_MERGE } from '@/lib/base/merge-markers';
import { describeReleases, entriesNamed } from '../catalog/catalog';
import { BACKENDS, OVERLAYS } from '../catalog/modules';
import type { CatalogEntry } from '../catalog/types';
import {
  belongsInDatabaseEntry,
  belongsInFrontendEntry,
  belongsInModuleEntry,
  belongsInSchemaEntry,
} from '../cn-config/entry-kinds';
import { type Fix, replacement } from '../diagnostic';
import { listOfWords } from '../grammars/combinators';
import { isAtLeast } from '../release';
import { withSuggestion } from '../suggest';
import type { Word } from '../syntax/types';
import type { ConfigBuilder } from './builder';

// No release from 2.1 on has these, but old files do.
const OBSOLETE_KEYWORDS = new Map([
  ['defaultaccess', 'Write a last rule "access to * by * <level>" instead.'],
  ['suffixalias', 'The relay backend with the rwm overlay does this now.'],
]);

export function adviceOnObsolete(keyword: string): string | undefined {
  return OBSOLETE_KEYWORDS.get(keyword.toLowerCase());
}

function placeOf({ owner, scope }: CatalogEntry): string {
  if (owner.kind === 'overlay') return `after "overlay ${owner.name}"`;
  if (owner.kind === 'core')
    return scope.includes('database') && scope !== 'before-databases' ? 'to a database' : 'to another entry';
  return `after "${scope === 'backend' ? 'backend' : 'database'} ${owner.name}"`;
}

function entryOf(entry: CatalogEntry): string {
  const { owner, scope } = entry;
  if (owner.kind === 'overlay') return `in the entry of the ${owner.name} overlay`;
  if (owner.kind === 'backend')
    return `in the entry of a ${scope === 'backend' ? 'backend' : 'database'} of type ${owner.name}`;
  if (belongsInSchemaEntry(entry)) return 'in an entry below cn=schema';
  if (belongsInModuleEntry(entry)) return 'in a cn=module entry';
  if (belongsInDatabaseEntry(entry)) return 'to a database';
  return belongsInFrontendEntry(entry) ? 'in the frontend entry' : 'in the entry cn=config';
}

/** The name that the text's format has for a name of the other format, or for an attribute without its `olc`. */
function spellingIn(
  { format, release }: ConfigBuilder,
  name: string,
  candidates: readonly string[],
): string | undefined {
  const isLdif = format === 'cn-config';
  const written = isLdif ? [name, `olc${name}`, `olcDb${name}`, `olc${name}s`] : [name.replace(/:+$/, '')];
  const spellings = written
    .flatMap(entriesNamed)
    .filter(({ releases }) => releases.includes(release))
    .flatMap((entry) => (isLdif ? (entry.attribute ?? []) : entry.name));
  if (/^olc/i.test(name) === isLdif && !name.endsWith(':')) return undefined;
  return spellings.find((spelling) => candidates.includes(spelling)) ?? spellings[0];
}

function explain(builder: ConfigBuilder, keyword: Word, candidates: readonly string[]): [string, Fix[]?] {
  const { release } = builder;
  const name = keyword.value;
  const spelling = spellingIn(builder, name, candidates);
  if (spelling)
    return [
      `In ${builder.format === 'cn-config' ? 'cn=config' : 'slapd.conf'}, ${name} is written ${spelling}.`,
      [replacement(`Change to ${spelling}`, keyword.span, spelling)],
    ];
  const elsewhere = entriesNamed(name);
  const current = elsewhere.filter(({ releases }) => releases.includes(release));
  if (current.length > 0)
    return [
      `${name} is not known here. It belongs ${listOfWords([...new Set(current.map(builder.format === 'cn-config' ? entryOf : placeOf))])}.`,
    ];
  const [other] = elsewhere;
  if (other) return [`OpenLDAP ${release} does not know ${name}: it is in ${describeReleases(other)}.`];
  const advice = adviceOnObsolete(name);
  if (advice) return [`OpenLDAP ${release} does not know ${name}. ${advice}`];
  if (name.toLowerCase() === 'by') {
    return [
      'A by clause must be indented, and follow its rule with no blank line between.',
      [replacement('Indent the clause', keyword.span, `  ${name}`)],
    ];
  }
  if (MERGE_MARKER.test(name)) return [UNRESOLVED_MERGE];
  if (name.startsWith('#')) return ['A comment must begin in the first column.'];
  // It may be a password that slipped onto a line of its own, so an unusual word is not quoted.
  const shown = /^[a-z][a-z_-]{0,40}$/i.test(name) ? name : 'this word';
  return withSuggestion(`slapd does not know ${shown}.`, keyword, candidates);
}

/** Whether a backend or overlay that is in scope has directives that the catalog lacks. */
function hasUnknownOwner({ database, backend, global }: ConfigBuilder): boolean {
  const type = database?.type ?? backend;
  const overlays = [...global.overlays, ...(database?.overlays ?? [])];
  return (
    (type !== undefined && (type === 'ndb' || !BACKENDS.has(type))) ||
    overlays.some(({ name }) => !OVERLAYS.has(name))
  );
}

/** Whether the database or an overlay was refused, so that its lines need no errors of their own. */
function belongsToRefusedOwner({ database, global, release }: ConfigBuilder, name: string): boolean {
  const overlays = [...global.overlays, ...(database?.overlays ?? [])];
  return entriesNamed(name).some(({ owner }) => {
    const isInScope =
      owner.kind === 'backend'
        ? owner.name === database?.type
        : overlays.some((overlay) => overlay.name === owner.name);
    return (
      isInScope &&
      !(owner.kind === 'backend' ? BACKENDS : OVERLAYS).get(owner.name)?.releases.includes(release)
    );
  });
}

export function reportUnknownKeyword(
  builder: ConfigBuilder,
  keyword: Word,
  candidates: readonly string[],
  mayBeElsewhere = false,
): void {
  if (belongsToRefusedOwner(builder, keyword.value)) return;
  const [message, fixes] = explain(builder, keyword, candidates);
  const isKnownElsewhere = entriesNamed(keyword.value).length > 0;
  if (hasUnknownOwner(builder) || (builder.hasUnknownModule && !fixes && !isKnownElsewhere)) {
    builder.warn('unknown-directive', keyword.span, `${message} An unknown module may bring it.`, fixes);
  } else if (mayBeElsewhere && isKnownElsewhere) {
    builder.warn('unknown-directive', keyword.span, `${message} The missing include may open that block.`);
  } else if (!isAtLeast(builder.release, '2.4')) {
    builder.warn('unknown-directive', keyword.span, `${message} This release ignores the line.`, fixes);
  } else builder.error('unknown-directive', keyword.span, message, fixes);
}
