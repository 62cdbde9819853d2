// Where a new entry of cn=config goes, and which number it gets.
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import type { ObjectClass } from '@/lib/ldap/schema/types';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { ConfigNode, NodeKind } from '../../model/tree';
import type { ConfigRequest } from '../request';

const PLACES: readonly (readonly [objectClass: string, kind: NodeKind, parent: NodeKind, example: string])[] =
  [
    ['olcModuleList', 'modules', 'global', 'cn=module,cn=config'],
    ['olcSchemaConfig', 'schema', 'schema', 'cn=NAME,cn=schema,cn=config'],
    ['olcBackendConfig', 'backend', 'global', 'olcBackend=TYPE,cn=config'],
    ['olcDatabaseConfig', 'database', 'global', 'olcDatabase=TYPE,cn=config'],
    ['olcOverlayConfig', 'overlay', 'database', 'olcOverlay=NAME,olcDatabase={n}TYPE,cn=config'],
  ];
/** The databases inside chain, pcache and translucent, and the targets of meta. */
const INNER_CLASS = /^olc(Chain|Pcache|Translucent)Database$|^olc(Async)?MetaTargetConfig$/;

function requireParent(request: ConfigRequest, node: ConfigNode, classes: readonly ObjectClass[]): boolean {
  const { dnLine } = request.record;
  const parentKind = node.parent?.kind;
  if (node.kind === 'other' && parentKind !== 'global' && classes.some(({ name }) => INNER_CLASS.test(name)))
    return true;
  const place = PLACES.find(([wanted]) => classes.some(({ name }) => name === wanted));
  if (!place) {
    if (parentKind === 'overlay' && classes.some(({ name }) => /^olc/.test(name) && name !== 'olcConfig'))
      request.giveUp(dnLine, 'This kind of entry is not known here, so the record is not judged.');
    return request.refuse(
      RESULT.objectClassViolation,
      dnLine,
      'cn=config takes no further entry of this class. Directory data belongs under the suffix of a database.',
    );
  }
  const [objectClass, kind, parent, example] = place;
  if (kind === 'schema' && parentKind === 'global') {
    request.surprise(
      dnLine,
      `slapd takes this entry, but reads none of its definitions. A schema belongs at ${example}.`,
    );
    return false;
  }
  if (parentKind !== parent)
    request.refuse(
      RESULT.objectClassViolation,
      dnLine,
      `An entry of class ${objectClass} cannot stand below ${node.parent?.dn}. Its DN is ${example}.`,
    );
  if (node.kind !== kind)
    request.giveUp(
      dnLine,
      `slapd may take an entry of class ${objectClass} under this name, but what it then does is not known here. The usual DN is ${example}.`,
    );
  return true;
}

/** Numbers `node`, and returns its position among its siblings. Undefined if slapd takes it but ignores it. */
export function placeEntry(
  request: ConfigRequest,
  node: ConfigNode,
  classes: readonly ObjectClass[],
): number | undefined {
  const { dnLine } = request.record;
  const { kind, number, rdn, name } = node;
  const [type = ''] = rdn.split('=');
  const withoutNumber = request.rewriting(dnLine, `dn: ${type}=${name},${node.parent?.dn}`);
  const refuse = (result: number, message: string): never =>
    request.refuse(result, dnLine, message, withoutNumber);
  if (kind === 'database' && number === 0 && !node.is('config'))
    refuse(
      RESULT.objectClassViolation,
      'Database {0} is always the config database. Leave the number out, or give a later one.',
    );
  if (!requireParent(request, node, classes)) return undefined;
  const first = kind === 'database' ? -1 : 0;
  const next = first + node.siblings().length;
  const isFixed = kind === 'database' && (node.is('frontend') || node.is('config'));
  if (
    name.includes('{') ||
    (number !== undefined && number < (node.is('frontend') ? -1 : 0)) ||
    (node.is('config') && isFixed && number)
  )
    refuse(
      RESULT.namingViolation,
      'The number in this DN is not valid. Leave it out, and slapd gives the entry the next one.',
    );
  if (isFixed)
    request.refuse(
      hasBehaviour(node.release, 'guardsStandardDatabases') ? RESULT.other : RESULT.entryAlreadyExists,
      dnLine,
      `slapd always has the ${name} database. To change it, use \`changetype: modify\`.`,
    );
  if (number !== undefined && number < next && kind !== 'database' && kind !== 'overlay') {
    const holder = node.siblings()[number]?.rdn;
    if (kind === 'modules')
      refuse(
        RESULT.namingViolation,
        `${holder} exists already. Leave the number out, or load the module with \`changetype: modify\` and \`add: olcModuleLoad\`.`,
      );
    refuse(
      RESULT.unwillingToPerform,
      `The number {${number}} is taken by ${holder}, and slapd does not renumber such entries. Leave it out.`,
    );
  }
  const given = Math.min(number ?? next, next);
  node.rdn = kind === 'modules' ? rdn + (number === given ? '' : `{${given}}`) : `${type}={${given}}${name}`;
  return given - first;
}
