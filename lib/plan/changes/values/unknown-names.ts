// Explains an attribute or a class that the server does not know.
import { describeReleases, entriesNamed } from '@/lib/config/catalog/catalog';
import { BACKENDS, OVERLAYS } from '@/lib/config/catalog/modules';
import { closest } from '@/lib/config/suggest';
import type { LdifLine } from '@/lib/ldap/ldif/read';
import { findDefiners } from '@/lib/ldap/schema/builtin';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { ConfigState } from '../config-state';
import type { ConfigRequest, SentAttribute } from '../request';

/** Several modules share some attributes, so the one that the record's DN names comes first. */
function moduleDefining({ root }: ConfigState, { change }: ConfigRequest, name: string): string | undefined {
  const { modules } = findDefiners(name, root.release);
  const dn = change.dn.toLowerCase();
  return modules.find((module) => dn.includes(module.replace(/^back_/, ''))) ?? modules[0];
}

export function howToLoad({ root }: ConfigState, module: string): string {
  const [holder] = root.childrenOf('modules');
  return holder
    ? `First add \`olcModuleLoad: ${module}\` to ${holder.dn}, in a record of its own.`
    : `First add an entry cn=module,cn=config of class olcModuleList, with \`olcModuleLoad: ${module}\`.`;
}

/**
 * A configuration that uses a module without loading it is for a slapd with parts compiled in, which may have this
 * one too. Returns whether it is taken to be so.
 */
export function assumesCompiledIn(
  state: ConfigState,
  request: ConfigRequest,
  line: LdifLine,
  module: string,
): boolean {
  if (!state.reader.usesUnloadedModules || state.reader.modules.has(module)) return false;
  request.assume(
    line,
    `The module ${module} is not loaded, so this fails unless it is compiled into slapd. ${howToLoad(state, module)}`,
  );
  state.assumeCompiledIn(module);
  return true;
}

function requireKnowable(state: ConfigState, request: ConfigRequest, line: LdifLine, name: string): void {
  if (state.reader.hasUnknownModule)
    request.giveUp(
      line,
      `${name} is not known here, and neither is one of the loaded modules, so it cannot be told whether this record would be taken.`,
    );
}

/** Returns only if the attribute is taken to be compiled in. */
export function explainUnknownAttribute(
  state: ConfigState,
  request: ConfigRequest,
  sent: SentAttribute,
): void {
  const { opening } = sent;
  const name = sent.name.replace(/;.*/, '');
  const { release } = state.root;
  const refuse = (message: string, meant?: string): never =>
    request.refuse(
      RESULT.undefinedAttributeType,
      opening,
      message,
      meant ? request.renaming(sent, meant) : undefined,
    );
  const module = moduleDefining(state, request, name);
  if (module && assumesCompiledIn(state, request, opening, module)) return;
  if (name !== name.trim())
    refuse(`A space follows ${name.trim()}, and is sent as part of the name.`, name.trim());
  if (module)
    refuse(`${name} comes with the module ${module}, which is not loaded. ${howToLoad(state, module)}`);
  const entries = entriesNamed(name);
  const current = entries.find(({ releases }) => releases.includes(release));
  if (current?.attribute && current.attribute.toLowerCase() !== name.toLowerCase())
    refuse(
      `In the cn=config of OpenLDAP ${release}, ${name} is called ${current.attribute}.`,
      current.attribute,
    );
  if (entries[0] && !current)
    refuse(`OpenLDAP ${release} does not know ${name}: it is in ${describeReleases(entries[0])}.`);
  // It may be a password that slipped onto a line of its own, so an unusual word is not quoted.
  const shown = /^[a-z][a-z\d_-]{0,40}$/i.test(name) ? name : 'of this name';
  const meant = closest(
    name,
    state.schema.attributeTypes.flatMap(({ names }) => names),
  );
  if (meant) refuse(`slapd has no attribute ${shown}. Did you mean ${meant}?`, meant);
  requireKnowable(state, request, opening, shown);
  refuse(`slapd has no attribute ${shown}.`);
}

/** Returns only if the class is taken to be compiled in. */
export function explainUnknownClass(state: ConfigState, request: ConfigRequest, line: LdifLine): void {
  const written = String(line.value);
  const name = written.trim();
  const { release } = state.root;
  const refuse = (message: string, meant?: string): never =>
    request.refuse(
      RESULT.invalidAttributeSyntax,
      line,
      message,
      meant ? request.rewriting(line, `${line.name}: ${meant}`) : undefined,
    );
  if (name !== written) refuse(`A space follows ${name}, and is sent as part of the class’s name.`, name);
  const module = moduleDefining(state, request, name);
  if (module && assumesCompiledIn(state, request, line, module)) return;
  if (module)
    refuse(
      `The class ${name} comes with the module ${module}, which is not loaded. ${howToLoad(state, module)}`,
    );
  const owner = [...BACKENDS.values(), ...OVERLAYS.values()].find(
    ({ objectClass }) => objectClass?.toLowerCase() === name.toLowerCase(),
  );
  if (owner && !owner.releases.includes(release))
    refuse(
      `OpenLDAP ${release} has no ${owner.name}, and so no class ${name}: it is in ${describeReleases(owner)}.`,
    );
  const older = owner?.classUntil?.[1];
  if (older && older.toLowerCase() !== name.toLowerCase() && findDefiners(older, release).modules.length > 0)
    refuse(`In OpenLDAP ${release} this class is called ${older}.`, older);
  if (owner?.module && state.reader.modules.has(owner.module))
    request.giveUp(line, `The classes of ${owner.module} are not known here, so this record is not judged.`);
  if (owner?.module)
    refuse(
      `The class ${name} comes with the module ${owner.module}, which is not loaded. ${howToLoad(state, owner.module)}`,
    );
  const meant = closest(
    name,
    state.schema.objectClasses.flatMap(({ names }) => names),
  );
  if (meant) refuse(`slapd has no class ${name}. Did you mean ${meant}?`, meant);
  requireKnowable(state, request, line, name);
  refuse(`slapd has no class ${name}.`);
}
