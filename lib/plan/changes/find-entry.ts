// Finds the entry that a DN names, or says which one was probably meant.
import { listed } from '@/lib/base/sentence';
import { closest } from '@/lib/config/suggest';
import { formatDn, parseDn } from '@/lib/ldap/dn/dn';
import { dnForms } from '@/lib/ldap/dn/normal-dn';
import type { LdifLine } from '@/lib/ldap/ldif/read';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { ConfigNode } from '../model/tree';
import type { ConfigState } from './config-state';
import type { ConfigRequest } from './request';

const STORAGE = /^(mdb|hdb|bdb)$/i;

/** Whether a record is for cn=config. One whose DN cannot be read counts if it ends that way. */
export function isConfigDn(dn: string): boolean {
  return /(^|[,;])\s*(cn|commonName|2\.5\.4\.3)\s*=\s*"?config"?\s*$/i.test(dn);
}

/** The RDNs from the top down, with the schema's names for their attributes. */
export function rdnsOf(state: ConfigState, request: ConfigRequest, dn: string, line: LdifLine): string[] {
  const forms = dnForms(dn, state.schema);
  if (!forms.ok) request.refuse(RESULT.invalidDNSyntax, line, `The DN is not valid. ${forms.error.message}`);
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
    (child) => child.type === wanted.type && (parent.parent || child.is('module') === wanted.is('module')),
  );
  if (kin.length > 0)
    return `There ${kin.length === 1 ? 'is' : 'are'} only ${listed(kin.map(describeChild))}.`;
  return wanted.is('module')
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
      `There is no entry \`${rdn},${node.dn}\`.${lacksNumber} ${whatIsThere(node, rdn)}`,
      meant && request.rewriting(dnLine, `dn: ${below ? `${below},` : ''}${meant.dn}`),
    );
  }
  return node;
}
