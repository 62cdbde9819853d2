// Handles `moduleload`, and backends and overlays that are used without one.
import { conflictsWithModule, findDefiners } from '@/lib/ldap/schema/builtin';
import {
  KNOWN_MODULES,
  type ModuleInfo,
  bareModuleName,
  isBuiltIntoSlapd,
  lacksModule,
  moduleFileIn,
  moduleFileName,
  toleratesClash,
} from '../catalog/modules';
import { adviceOnDefiners } from '../grammars/names';
import { isAtLeast } from '../release';
import { withSuggestion } from '../suggest';
import type { Span, Word } from '../syntax/types';
import type { ConfigBuilder } from './builder';

function checkClashes(builder: ConfigBuilder, module: string, span: Span): void {
  const { schema, schemaModules, release } = builder;
  if (schemaModules.has(module)) return;
  const isShared = (name: string): boolean =>
    findDefiners(name, release).modules.some((other) => schemaModules.has(other));
  const clash = conflictsWithModule(schema, module, release).find(
    (each) => !toleratesClash(module, each, release) && !isShared(each.name),
  );
  if (clash) {
    const message = `In OpenLDAP ${release} the module ${module} defines ${clash.name}, whose name or OID an earlier definition has taken. Remove that one.`;
    builder.error('duplicate-definition', span, message);
  }
}

function checkShipped(builder: ConfigBuilder, module: string, { value, span }: Word): void {
  const { release } = builder;
  const shipped = moduleFileIn(module, release);
  if (!KNOWN_MODULES.has(module)) {
    const message = `The module ${module} is not known here, so what it may bring is not checked.`;
    builder.warn('unknown-module', span, ...withSuggestion(message, { value: module, span }, KNOWN_MODULES));
  } else if (lacksModule(module, release)) {
    builder.warn('unknown-module', span, `OpenLDAP ${release} does not ship ${module}.`);
  } else if (shipped !== moduleFileName(value)) {
    builder.warn('unknown-module', span, `OpenLDAP ${release} ships this module as ${shipped}.`);
  }
}

export function loadModule(builder: ConfigBuilder, file: Word): void {
  const name = bareModuleName(file.value);
  const isRepeated = builder.global.settings.some(
    ({ entry, directive }) => entry.name === 'moduleload' && directive.args[0]?.value === file.value,
  );
  if (isRepeated && !isBuiltIntoSlapd(name, builder.release))
    builder.error('duplicate-definition', file.span, 'This module is already loaded.');
  if (name === 'dynlist' && builder.modules.has('dyngroup') && !builder.modules.has(name))
    builder.error(
      'duplicate-definition',
      file.span,
      'dynlist takes over the name dyngroup, so it cannot be loaded after that module. Remove the line that loads dyngroup.',
    );
  checkShipped(builder, name, file);
  checkClashes(builder, name, file.span);
  builder.addModule(name);
}

/** Notes that a backend or overlay is used, whose module must be compiled in if it was not loaded. */
export function implyModule(
  builder: ConfigBuilder,
  module: string | undefined,
  user: string,
  span: Span,
): void {
  if (!module || builder.modules.has(module) || builder.impliedModules.has(module)) return;
  builder.impliedModules.add(module);
  checkClashes(builder, module, span);
  builder.addSchemaOf(module);
  // A file that loads no module at all is probably for a slapd with everything compiled in.
  const report = builder.modules.size > 0 ? builder.warn : builder.inform;
  report(
    'module-not-loaded',
    span,
    `Unless ${user} is compiled into slapd, it needs "moduleload ${module}" before this.`,
  );
}

export function checkNeededAttributes(
  builder: ConfigBuilder,
  { name, needsAttributes = [] }: ModuleInfo,
  span: Span,
): void {
  const missing = needsAttributes
    .flatMap(([since, names]) => (isAtLeast(builder.release, since) ? names.split(/\s+/) : []))
    .find((attribute) => !builder.schema.attributeType(attribute));
  if (!missing) return;
  const message = `The ${name} overlay needs the attribute ${missing} before it.`;
  builder.unknownName(
    'missing-prerequisite',
    span,
    `${message} ${adviceOnDefiners(missing, builder.release) ?? ''}`.trim(),
  );
}
