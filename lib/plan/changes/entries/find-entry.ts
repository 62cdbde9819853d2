// Finds the entry that a DN names, or says which one was probably meant.
import { listed } from '@/lib/base/sentence';
import { isModuleList } from '@/lib/config/cn-config/entry-kinds';
import { closest } from '@/lib/config/suggest';
import { placeholdersIn } from '@/lib/config/syntax/placeholders';
import { formatDn, parseDn } from '@/lib/ldap/dn/dn';
import { dnForms } from '@/lib/ldap/dn/normal-dn';
import type { LdifLine } from '@/lib/ldap/ldif/read';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { ConfigNode } from '../../model/tree';
import type { ConfigState } from '../config-state';
import type { ConfigRequest } from '../request';

const STORAGE = /^(mdb|hdb|bdb)$/i;

const UNDER_CONFIG = /(^|[,;])\s*(cn|commonName|2\.5\.4\.3)\s*=\s*"?config"?\s*$/i;
/** The DN of an entry of cn=config whose end is missing, as in the files of a slapd.d, or misspelt. */
const CUT_SHORT = /^(olc\w+=|cn=(module\b|\{\d+\}))[^,]*(,\s*(olc\w+|cn)=[^,]*)*$/i;

/** Whether a record is meant for cn=config. */
export function isConfigDn(dn: string): boolean {
  return UNDER_CONFIG.test(dn) || CUT_SHORT.test(dn);
}

export function requireUnderConfig(
  { root }: ConfigState,
  request: ConfigRequest,
  path: readonly string[],
): void {
  if (path[0]?.toLowerCase() === 'cn=config') return;
  const { dnLine } = request.record;
  const own = path.slice(closest(path[0] ?? '', ['cn=config']) ? 1 : 0).toReversed();
  const isSchema = own.length === 1 && own[0]?.startsWith('cn={');
  const isWhole = !own.at(-1)?.startsWith('olcOverlay');
  request.refuse(
    root.get('olcReferral') ? RESULT.referral : RESULT.unwillingToPerform,
    dnLine,
    'This DN does not end in cn=config, so no database holds it. The files of a slapd.d leave out the parents, but ldapmodify needs them.',
    isWhole
      ? request.rewriting(dnLine, `dn: ${[...own, ...(isSchema ? ['cn=schema'] : []), 'cn=config'].join()}`)
      : undefined,
  );
}

/** The RDNs from the top down, with the schema's names for their attributes. */
export function rdnsOf(state: ConfigState, request: ConfigRequest, dn: string, line: LdifLine): string[] {
  const forms = dnForms(dn, state.schema);
  if (!forms.ok)
    request.refuse(
      RESULT.invalidDNSyntax,
      line,
      `${unfilled(dn)}The DN is not valid. ${forms.error.message}`,
    );
  const parsed = parseDn(forms.value.pretty);
  return parsed.ok ? parsed.value.map((rdn) => formatDn([rdn])).toReversed() : [];
}

export function childNamed(parent: ConfigNode, rdn: string): ConfigNode | undefined {
  return parent.children.find((child) => child.rdn.toLowerCase() === rdn.toLowerCase());
}

function likelyChild(parent: ConfigNode, rdn: string): ConfigNode | undefined {
  const { type, name, number } = new ConfigNode(rdn, parent.release);
  const ofType = parent.children.filter((child) => child.type === type);
  const meantName = ofType.some((child) => child.is(name.toLowerCase()))
    ? name
    : closest(
        name,
        ofType.map((child) => child.name),
      );
  const alike = ofType.filter((child) =>
    STORAGE.test(name) ? STORAGE.test(child.name) : child.is(meantName?.toLowerCase() ?? ''),
  );
  return alike.length === 1 ? alike[0] : alike.find((child) => child.number === number);
}

function describeChild(child: ConfigNode): string {
  const [suffix] = child.texts('olcSuffix');
  const name = child.rdn.slice(child.type.length + 1);
  return suffix ? `\`${name}\` for ${suffix}` : `\`${name}\``;
}

function whatIsThere(parent: ConfigNode, rdn: string): string {
  const wanted = new ConfigNode(rdn, parent.release);
  const kin = parent.children.filter(
    (child) =>
      child.type === wanted.type && (parent.parent || isModuleList(child.name) === isModuleList(wanted.name)),
  );
  if (kin.length > 0)
    return `There ${kin.length === 1 ? 'is' : 'are'} only ${listed(kin.map(describeChild))}.`;
  return isModuleList(wanted.name)
    ? 'This server has no module entry: add one, with `changetype: add` and `objectClass: olcModuleList`.'
    : `${parent.dn} has no entry of that kind. To create it, use \`changetype: add\`.`;
}

/** Follows `path` from cn=config down. `below` is the rest of the record's DN, if the entry is its parent. */
export function requireEntry(
  { root }: ConfigState,
  request: ConfigRequest,
  path: readonly string[],
  below?: string,
): ConfigNode {
  let node = root;
  for (const [depth, rdn] of path.slice(1).entries()) {
    const child = childNamed(node, rdn);
    if (child) {
      node = child;
      continue;
    }
    const meant = path
      .slice(depth + 1)
      .reduce<ConfigNode | undefined>(
        (at, next) => at && (childNamed(at, next) ?? likelyChild(at, next)),
        node,
      );
    const { dnLine } = request.record;
    const lacksNumber = meant && !rdn.includes('{') ? ' A DN must hold the number of each entry.' : '';
    request.refuse(
      RESULT.noSuchObject,
      dnLine,
      `${unfilled(rdn)}There is no entry \`${rdn},${node.dn}\`.${lacksNumber} ${whatIsThere(node, rdn)}`,
      meant && request.rewriting(dnLine, `dn: ${below ? `${below},` : ''}${meant.dn}`),
    );
  }
  return node;
}

/** A sentence, with a space after it, if a template left something in the DN. */
function unfilled(dn: string): string {
  const [found] = placeholdersIn(dn);
  return found ? `${found.text} looks like a placeholder that was never filled in. ` : '';
}
