// Definitions that an older release read from a file, and that the target's slapd or its modules bring themselves.
import {
  BUILTIN_SCHEMA_NAMES,
  addModuleSchema,
  builtinSchemaFacts,
  createSchema,
  findDefiners,
} from '@/lib/ldap/schema/builtin';
import { parseDefinition } from '@/lib/ldap/schema/definition';
import type { Schema } from '@/lib/ldap/schema/schema';
import { KNOWN_MODULES, OVERLAYS, bareModuleName, moduleOf, toleratesClash } from '../catalog/modules';
import { commentingOut } from '../edits';
import type { Statement } from '../model/types';
import { RELEASES } from '../release';
import { baseName } from '../source';
import type { Span } from '../syntax/types';
import type { Rewriter } from './rewriter';

/** The modules that a configuration loads or uses, each with the number of the first statement that loads it. */
function modulesOf({ config, target }: Rewriter): Map<string, number> {
  const modules = new Map<string, number>();
  for (const [at, { entry, directive }] of config.statements.entries()) {
    const name = directive.args[0]?.value ?? '';
    const module =
      entry?.name === 'moduleload'
        ? bareModuleName(name)
        : entry?.name === 'overlay' && moduleOf(OVERLAYS.get(name), target);
    // One that is compiled in is there from the first line.
    if (module && !modules.has(module)) modules.set(module, entry?.name === 'overlay' ? -1 : at);
  }
  return modules;
}

/** The shipped files whose definitions have moved into the module of the same name. */
function movedFiles({ target }: Rewriter): string[] {
  return BUILTIN_SCHEMA_NAMES.filter((name) => KNOWN_MODULES.has(name) && !builtinSchemaFacts(name, target));
}

/** Comments out the includes of moved schemas, and returns the paths of those files. */
function dropIncludes(rewriter: Rewriter, modules: ReadonlyMap<string, number>): Set<string | undefined> {
  const unread = new Set<string | undefined>();
  for (const statement of rewriter.find('include')) {
    const { directive } = statement;
    const file = baseName(directive.args[0]?.value ?? '');
    const module = movedFiles(rewriter).find((name) => file === `${name}.schema` || file === `${name}.ldif`);
    if (!module) continue;
    rewriter.commentOut(statement, `the ${module} module now brings its own schema.`);
    unread.add(rewriter.config.includes.find((include) => include.directive === directive)?.file);
    if (!modules.has(module))
      rewriter.addManualStep(
        directive.span,
        `If entries use the ${module} schema, load the module ${module}.`,
      );
  }
  return unread;
}

/** A definition that only has the same name is the user's own, and stays for the check to report. */
function isBuiltIn(
  rewriter: Rewriter,
  { entry, directive }: Statement,
  builtIn: Schema,
  loadedLater: readonly string[],
): boolean {
  const kind = entry?.name;
  if (kind !== 'attributetype' && kind !== 'objectclass') return false;
  const definition = parseDefinition(directive.rest.value, kind);
  const written = definition.fields.get('NAME')?.values[0]?.text ?? '';
  const { name, oid } =
    (kind === 'attributetype' ? builtIn.attributeType(written) : builtIn.objectClass(written)) ?? {};
  if (!name) return false;
  const hasSameOid = rewriter.config.schema.expandOid(definition.oid?.text ?? '') === oid;
  const isTolerated = (module: string): boolean =>
    loadedLater.includes(module) && toleratesClash(module, { name, hasSameOid }, rewriter.target);
  if (findDefiners(name, rewriter.target).modules.some(isTolerated)) return false;
  return (
    hasSameOid || findDefiners(name, RELEASES[0]).schemas.some((file) => movedFiles(rewriter).includes(file))
  );
}

/** The lines of an LDIF record, around a span within it. */
function recordAround(text: string, { file, start }: Span): Span {
  const records = [...text.matchAll(/^dn::? .*(?:\r?\n.+)*/gim)];
  const { 0: record = '', index = start } = records.findLast((each) => each.index <= start) ?? {};
  return { file, start: index, end: index + record.length };
}

export function dropMovedSchema(rewriter: Rewriter): void {
  const { config, target } = rewriter;
  const modules = modulesOf(rewriter);
  const unread = dropIncludes(rewriter, modules);
  const builtIn = createSchema(target);
  for (const module of modules.keys()) addModuleSchema(builtIn, module, target);
  const moved = new Set(
    config.statements.filter((statement, at) => {
      const loadedLater = [...modules].filter(([, loadedAt]) => loadedAt > at).map(([module]) => module);
      return (
        !unread.has(statement.directive.span.file) && isBuiltIn(rewriter, statement, builtIn, loadedLater)
      );
    }),
  );
  const reason = `OpenLDAP ${target} or one of its modules now defines this itself.`;
  for (const statement of moved) {
    const {
      schemaName,
      directive: { span },
    } = statement;
    const entry = config.statements.filter((each) => schemaName && each.schemaName === schemaName);
    if (entry.length === 0 || !entry.every((each) => moved.has(each))) rewriter.commentOut(statement, reason);
    else if (statement === entry[0]) {
      const text = rewriter.textOf(span.file);
      const record = recordAround(text, span);
      rewriter.change(
        record,
        `Commented out the ${schemaName} schema: ${reason}`,
        commentingOut(text, record),
      );
    }
  }
}
