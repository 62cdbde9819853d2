// Decides what a deployment may write to a sandbox, which runs on the console's own host.
import { keywordTable } from '@/lib/config/catalog/catalog';
import { type AttributeName, isAttribute } from '@/lib/config/catalog/names';
import { isAllowedInSandbox, SANDBOX_OVERLAYS } from '@/lib/config/catalog/sandbox';
import type { Owner } from '@/lib/config/catalog/types';
import type { Release } from '@/lib/config/release';
import { parseDn } from '@/lib/ldap/dn/dn';
import type { JsonValue } from '@/lib/ldap/json-value';
import { afterWrites } from '../model/apply-writes';
import type { Plan, Refusal, ServerConfig, ValueChange, Write } from '../types';

const CORE: Owner = { kind: 'core', name: 'core' };
const DATABASE = /^olcdatabase=(mdb|frontend),cn=config$/;
const OVERLAY = /^olcoverlay=(\w+),olcdatabase=(?:mdb|frontend),cn=config$/;
const SCHEMA = /^(cn=[\w.-]+,)?cn=schema,cn=config$/;
const MODULES = 'cn=module,cn=config';

function unnumbered(value: JsonValue | Uint8Array | undefined): string {
  return typeof value === 'string' ? value.replace(/^\{-?\d+\}|(?<=^module)\{\d+\}$/, '') : '';
}

/** The DN without numbers, or an empty text where it is not a plain one. */
function unnumberedDn(dn: string): string {
  const rdns = parseDn(dn);
  if (!rdns.ok || dn.includes('\\') || rdns.value.some((rdn) => rdn.length !== 1)) return '';
  return rdns.value.map(([ava]) => `${ava?.type}=${unnumbered(ava?.value)}`.toLowerCase()).join(',');
}

function changesOf(write: Write): readonly ValueChange[] {
  if (write.kind === 'modify') return write.changes;
  if (write.kind !== 'add') return [];
  const isNaming = (name: string, values: readonly JsonValue[]): boolean =>
    values.every((value) => unnumberedDn(write.dn).startsWith(`${name}=${unnumbered(value)},`.toLowerCase()));
  return Object.entries(write.attributes)
    .filter(([name, values]) => name.toLowerCase() !== 'objectclass' && !isNaming(name, values))
    .map(([attribute, values]) => ({ operation: 'add', attribute, values }));
}

function settingProblem(write: Write, owners: readonly Owner[], release: Release): string | undefined {
  for (const { attribute } of changesOf(write)) {
    const entry = owners
      .map(({ kind, name }) => keywordTable(kind, name, release).attribute(attribute))
      .find(Boolean);
    if (!entry || !isAllowedInSandbox(entry)) return `change \`${entry?.name ?? attribute}\``;
  }
  return undefined;
}

/** ppolicy loads the library that an entry names, and only a new sandbox gets the constraint against that. */
function isHarmlessOverlay(name: string): boolean {
  return SANDBOX_OVERLAYS.has(name) && name !== 'ppolicy';
}

function moduleProblem(write: Write): string | undefined {
  for (const { attribute, values } of changesOf(write)) {
    if (!isAttribute(attribute, 'olcModuleLoad')) return `change \`${attribute}\``;
    const foreign = values.map(unnumbered).find((name) => !isHarmlessOverlay(name.replace(/\.(la|so)$/, '')));
    if (foreign !== undefined) return `load \`${foreign}\``;
  }
  return undefined;
}

function overlayProblem(write: Write, name: string, server: ServerConfig): string | undefined {
  if (!SANDBOX_OVERLAYS.has(name) || (write.kind === 'add' && !isHarmlessOverlay(name)))
    return `add the overlay \`${name}\``;
  if (write.kind === 'rename' && unnumberedDn(write.newRdn) !== `olcoverlay=${name}`)
    return 'rename an overlay';
  return settingProblem(write, [{ kind: 'overlay', name }], server.release);
}

function problemOf(write: Write, server: ServerConfig): string | undefined {
  const place = unnumberedDn(write.dn);
  const overlay = OVERLAY.exec(place)?.[1];
  if (overlay) return overlayProblem(write, overlay, server);
  const isAddOrModify = write.kind === 'add' || write.kind === 'modify';
  if (isAddOrModify && place === MODULES) return moduleProblem(write);
  if (isAddOrModify && SCHEMA.test(place)) return settingProblem(write, [CORE], server.release);
  if (write.kind === 'modify' && (place === 'cn=config' || DATABASE.test(place)))
    return settingProblem(write, [{ kind: 'backend', name: 'mdb' }, CORE], server.release);
  return DATABASE.test(place) ? 'add, remove or move a database' : `change \`${write.dn}\``;
}

function countCheckModuleConstraints({ entries }: ServerConfig): number {
  const isConstraint = (value: JsonValue): boolean =>
    /^pwdCheckModule regex "?\^\$"?$/.test(unnumbered(value));
  return entries.filter(({ attributes }) =>
    attributes['olcConstraintAttribute' satisfies AttributeName]?.some(isConstraint),
  ).length;
}

/** Checks the state after each step, since the constraint must not be missing even for a moment. */
function constraintProblem(server: ServerConfig, { steps }: Plan): string[] {
  let state = server;
  for (const { write } of countCheckModuleConstraints(server) > 0 ? steps : []) {
    const next = afterWrites(state, [write]);
    if (countCheckModuleConstraints(next) < countCheckModuleConstraints(state))
      return ['remove the constraint that keeps `pwdCheckModule` out'];
    state = next;
  }
  return [];
}

/** One refusal for each kind of write that is not on the sandbox's allow-list. */
export function sandboxRefusals(server: ServerConfig, plan: Plan): Refusal[] {
  const problems = new Set(plan.steps.flatMap(({ write }) => problemOf(write, server) ?? []));
  return [...problems, ...constraintProblem(server, plan)].map((problem) => ({
    kind: 'not-live',
    message: `A sandbox runs on the console’s host, so a deployment to it cannot ${problem}.`,
  }));
}
