// The deletion and the renaming of an entry of cn=config.
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { ConfigNode } from '../../model/tree';
import { isRemovable } from '../../target/target';
import type { ConfigRequest } from '../request';

const OFFLINE = 'Stop slapd and make the change offline.';

export function requireDeletes(request: ConfigRequest, { release }: ConfigNode): void {
  if (!hasBehaviour(release, 'deletesEntries'))
    request.refuse(
      RESULT.unwillingToPerform,
      request.record.dnLine,
      `OpenLDAP ${release} deletes no entry of cn=config while it runs. ${OFFLINE}`,
    );
}

export function deleteEntry(request: ConfigRequest, node: ConfigNode): void {
  const { dnLine } = request.record;
  const [child] = node.children;
  if (child)
    request.refuse(
      RESULT.notAllowedOnNonLeaf,
      dnLine,
      `The entry has children, such as ${child.rdn}. Delete those first.`,
    );
  if (node.kind === 'database' && (node.is('config') || node.is('frontend')))
    request.refuse(RESULT.unwillingToPerform, dnLine, `slapd always has the ${node.name} database.`);
  if (node.kind !== 'database' && node.kind !== 'overlay' && !isRemovable(node))
    request.refuse(
      RESULT.unwillingToPerform,
      dnLine,
      `A running slapd deletes only databases and overlays. ${OFFLINE}`,
    );
  if (!isRemovable(node)) request.warn(dnLine, `Deleting ${node.name} can crash slapd. ${OFFLINE}`);
  node.remove();
}

function renameSchema(request: ConfigRequest, node: ConfigNode, wanted: ConfigNode): void {
  if (!node.parent?.parent || wanted.number !== node.number || wanted.type !== node.type)
    request.refuse(
      RESULT.unwillingToPerform,
      request.lineNamed('newrdn'),
      'A schema can get another name, but must keep its `{n}`.',
    );
  const renamed = Object.assign(wanted, {
    attributes: node.attributes,
    children: node.children,
    origin: node.origin,
  });
  renamed.fixed = { ...node.fixed, cn: [wanted.rdn.slice('cn='.length)] };
  const { parent } = node;
  for (const child of node.children) child.parent = renamed;
  node.remove();
  parent.insert(renamed, node.number);
}

export function renameEntry(
  request: ConfigRequest,
  node: ConfigNode,
  newRdn: string,
  isMoved: boolean,
): void {
  const line = request.lineNamed('newrdn');
  const wanted = new ConfigNode(newRdn, node.release);
  const { parent, kind } = node;
  if (isMoved)
    request.refuse(
      RESULT.unwillingToPerform,
      request.lineNamed('newsuperior'),
      'An entry of cn=config cannot get another parent, so leave out `newsuperior:`.',
    );
  if (newRdn.toLowerCase() === node.rdn.toLowerCase()) return;
  if (kind === 'schema') return renameSchema(request, node, wanted);
  if (!parent || (kind !== 'database' && kind !== 'overlay'))
    request.refuse(RESULT.unwillingToPerform, line, 'Only databases, overlays and schemas can be renamed.');
  if (!/^[^=]*=\{.*\}/.test(newRdn))
    request.refuse(RESULT.namingViolation, line, 'The new name needs the entry’s new number, such as `{1}`.');
  if (newRdn.slice(newRdn.indexOf('}') + 1) !== node.name.toLowerCase())
    request.refuse(
      RESULT.unwillingToPerform,
      line,
      `A rename can only change the number: the entry stays ${node.name}.`,
    );
  const { number = -1 } = wanted;
  if (number < 0 || node.is('frontend'))
    request.refuse(
      RESULT.namingViolation,
      line,
      'The number cannot be negative, and the frontend keeps its own.',
    );
  if (kind === 'database' && (number === 0 || node.is('config')))
    request.refuse(RESULT.constraintViolation, line, 'Database {0} is always the config database.');
  node.remove();
  parent.insert(node, kind === 'database' ? number + 1 : number);
}
