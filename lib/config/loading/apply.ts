// Reads one directive whose catalog entry is known, and puts it where it takes effect.
import { isDirective } from '../catalog/names';
import type { CatalogEntry } from '../catalog/types';
import { type Fix, replacement } from '../diagnostic';
import { valueIf } from '../model/settings';
import type { Setting, Statement } from '../model/types';
import { isAtLeast } from '../release';
import { baseName } from '../source';
import type { Directive } from '../syntax/types';
import { hasPrefix, spanAcross } from '../syntax/word';
import { blameSlip } from './argument-slips';
import { openBackend, openDatabase, openOverlay } from './blocks';
import type { ConfigBuilder, OpenOverlay } from './builder';
import { loadModule } from './modules';
import { CACHE_PREFIX, innerBackend, takesCachePrefix } from './resolve';

export interface Resolved {
  readonly entry: CatalogEntry;
  /** The overlay that takes the directive, for itself or for its inner database. */
  readonly overlay?: OpenOverlay;
}

function quoteDnFix({ args, rest }: Directive, entry: CatalogEntry): Fix[] | undefined {
  const [first, last] = [args[0], args.at(-1)];
  if (
    !first ||
    !last ||
    entry.maxArgs !== 1 ||
    entry.secret ||
    entry.usage !== '[<dn>]' ||
    /["\\]/.test(rest.value)
  )
    return undefined;
  return [replacement('Put the DN in quotes', spanAcross(first.span, last.span), `"${rest.value.trim()}"`)];
}

/** The directive with only the arguments that can be read, or undefined if too few are there. */
function withCountChecked(
  builder: ConfigBuilder,
  directive: Directive,
  entry: CatalogEntry,
): Directive | undefined {
  const { args, keyword } = directive;
  const usage = `Write: ${keyword.value} ${entry.usage}`;
  if (args.length < entry.minArgs) {
    builder.error('missing-argument', directive.span, `An argument is missing. ${usage}`);
    return undefined;
  }
  const extra = args[entry.maxArgs];
  if (!extra) return directive;
  const span = spanAcross(extra.span, directive.span);
  const report = isAtLeast(builder.release, '2.4') ? builder.error : builder.warn;
  const gap = builder.files.get(span.file)?.text.slice(args[entry.maxArgs - 1]?.span.end, span.start) ?? '';
  const isSeparate = /\n\s*$/.test(gap) || extra.value.startsWith('#');
  const cause = isSeparate
    ? `This line is indented, so slapd reads it as more arguments of ${keyword.value}.`
    : `There are too many arguments. A value with spaces needs double quotes. ${usage}`;
  report('extra-argument', span, cause, isSeparate ? undefined : quoteDnFix(directive, entry));
  // The first word of an unquoted value would only cause a second error.
  const isSplit = !isSeparate && entry.maxArgs === 1 && report === builder.error;
  return isSplit ? undefined : { ...directive, args: args.slice(0, entry.maxArgs) };
}

/** Opens a block or loads a module, if the line says so. Returns false for a line that is not a setting. */
function applyStructure(builder: ConfigBuilder, directive: Directive, entry: CatalogEntry): boolean {
  const { name, owner } = entry;
  const [first] = directive.args;
  if (owner.kind !== 'core') return true;
  if (first && name === 'database') openDatabase(builder, directive, first);
  else if (first && name === 'overlay') openOverlay(builder, directive, first);
  else if (first && name === 'backend') openBackend(builder, first);
  else if (first && name === 'moduleload') loadModule(builder, first);
  return !isDirective(entry, 'database', 'overlay', 'backend', 'include');
}

function recordSuffixAndRootDn({ database }: ConfigBuilder, setting: Setting): void {
  if (!database) return;
  const suffix = valueIf(setting, 'suffix');
  const rootDn = valueIf(setting, 'rootdn');
  if (suffix !== undefined) database.suffixes.push(suffix);
  if (rootDn !== undefined) database.rootDn = rootDn || undefined;
}

/** chain opens a database for each server, and pcache one for its cache. */
function addInnerDatabaseSchema(builder: ConfigBuilder, overlay: OpenOverlay, entry: CatalogEntry): void {
  if (entry.opensTarget) builder.addSchemaOfDatabase('ldap');
  else if (isDirective(entry, 'pcache')) builder.addSchemaOfDatabase(innerBackend(overlay) ?? '');
}

function checkCachePrefix(builder: ConfigBuilder, { keyword }: Directive, entry: CatalogEntry): void {
  if (takesCachePrefix(entry, builder.release) || !hasPrefix(keyword, CACHE_PREFIX)) return;
  builder.error(
    'unknown-directive',
    keyword.span,
    `OpenLDAP ${builder.release} crashes on ${keyword.value}. Without the prefix, it reaches the cache too.`,
    [replacement(`Change to ${entry.name}`, keyword.span, entry.name)],
  );
}

function originOf({ span }: Directive, schemaName: string | undefined): string {
  return schemaName === undefined ? `in ${baseName(span.file)}` : `in the schema ${schemaName}`;
}

export function applyDirective(
  builder: ConfigBuilder,
  directive: Directive,
  { entry, overlay }: Resolved,
  details?: Pick<Statement, 'schemaName'> & { readonly isUnreadable?: boolean },
): void {
  const reported = builder.diagnostics.length;
  const readable = details?.isUnreadable ? undefined : withCountChecked(builder, directive, entry);
  checkCachePrefix(builder, directive, entry);
  let value: unknown;
  if (applyStructure(builder, directive, entry)) {
    const isGlobal = entry.scope === 'global' || entry.scope === 'before-databases';
    const section = isGlobal ? builder.global : builder.section;
    const block = overlay ?? section;
    builder.schema.origin = originOf(directive, details?.schemaName);
    value = readable && entry.grammar(readable, builder.contextFor(section, block));
    blameSlip(builder, directive, entry, reported);
    const setting = { entry, directive, value };
    block.settings.push(setting);
    recordSuffixAndRootDn(builder, setting);
    if (overlay) addInnerDatabaseSchema(builder, overlay, entry);
  }
  const { database } = builder;
  builder.statements.push({
    directive,
    entry,
    value,
    database,
    overlay: overlay ?? builder.overlay,
    schemaName: details?.schemaName,
  });
}
