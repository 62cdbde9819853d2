// What is left of the loader's findings when the rest of the configuration is not known.
import { BACKENDS, OVERLAYS, moduleOfScheme } from '../catalog/modules';
import { isDirective } from '../catalog/names';
import type { Diagnostic } from '../diagnostic';
import type { ConfigBuilder } from '../loading/builder';
import { isWithin } from '../locate';
import type { Statement } from '../model/types';

/** No schema file may define a syntax here, so an unknown one is a slip. */
const STANDARD_SYNTAX = /^'?1\.3\.6\.1\.4\.1\.1466\.115\.121\./;

function statementAt({ statements }: ConfigBuilder, { span }: Diagnostic): Statement | undefined {
  return statements.findLast(({ directive }) => isWithin(span, directive.span));
}

function isDefinition(statement: Statement | undefined): boolean {
  return statement?.entry?.form === 'verbatim' || isDirective(statement?.entry, 'objectidentifier');
}

/** Any other backend or overlay may come with a module of the server. */
function isShipped(statement: Statement | undefined): boolean {
  const name = statement?.directive.args[0]?.value.toLowerCase() ?? '';
  return BACKENDS.has(name) || OVERLAYS.has(name);
}

function asWarning(found: Diagnostic, remark = ''): Diagnostic {
  return { ...found, severity: 'warning', message: `${found.message} ${remark}`.trim() };
}

function unknownName(builder: ConfigBuilder, found: Diagnostic): Diagnostic {
  const name = builder.nameAt(found.span);
  if (!/^[\w.-]+$/.test(name)) return found;
  const isClass = found.code === 'unknown-class';
  const isDefinedNow = isClass ? builder.schema.objectClass(name) : builder.schema.attributeType(name);
  if (isDefinedNow && isDefinition(statementAt(builder, found))) {
    const message = `${name} is defined further down, but slapd must know it here. Move its definition up.`;
    return { code: found.code, severity: 'error', span: found.span, message };
  }
  const meant = found.fixes?.[0]?.edits[0]?.text;
  const advice = meant ? `Did you mean ${meant}?` : 'Another schema on the server must define it.';
  const message = `The standard schemas have no ${isClass ? 'object class' : 'attribute'} "${name}". ${advice}`;
  return { ...found, message };
}

function duplicate(builder: ConfigBuilder, found: Diagnostic, ownClashes: ReadonlySet<number>): Diagnostic[] {
  if (!isDefinition(statementAt(builder, found))) return [found];
  // A modification may replace the definition, or follow its deletion.
  if (builder.isModification) return [];
  if (ownClashes.has(found.span.start)) return [found];
  return [asWarning(found, 'A server that loads the standard schemas refuses this.')];
}

function onAnyServer(
  builder: ConfigBuilder,
  found: Diagnostic,
  ownClashes: ReadonlySet<number>,
): Diagnostic[] {
  const isError = found.severity === 'error';
  const name = builder.nameAt(found.span);
  switch (found.code) {
    case 'module-not-loaded':
      return [];
    case 'unknown-scheme':
      return moduleOfScheme(name) ? [] : [asWarning(found)];
    case 'unknown-backend':
    case 'unknown-overlay':
      return isShipped(statementAt(builder, found)) ? [found] : [asWarning(found)];
    case 'unknown-attribute':
    case 'unknown-class':
      return [isError ? found : unknownName(builder, found)];
    case 'invalid-schema':
      return [STANDARD_SYNTAX.test(name) ? { ...found, severity: 'error' } : found];
    case 'duplicate-definition':
      return duplicate(builder, found, ownClashes);
    case 'missing-prerequisite':
      return isError && !builder.isModification ? [found] : [];
    default:
      return [found];
  }
}

/** `bare` has read the same text without assumed schemas, so its clashes are within the piece or with slapd itself. */
export function keepWhatHoldsAnywhere(builder: ConfigBuilder, bare: ConfigBuilder | undefined): void {
  const ownClashes = new Set(
    bare?.diagnostics.filter(({ code }) => code === 'duplicate-definition').map(({ span }) => span.start),
  );
  for (const found of builder.diagnostics.splice(0))
    builder.diagnostics.push(...onAnyServer(builder, found, ownClashes));
}
