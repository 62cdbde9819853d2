// The changes that may shut out the client that sends them. Whether they do depends on its connection.
import { isAttribute } from '@/lib/config/catalog/names';
import { securityOf, valueWords } from '@/lib/config/meaning/values';
import type { ConfigNode } from '../../model/tree';
import type { ConfigRequest } from '../request';
import type { CheckedAttribute } from '../values/sent-values';

function dangerOf(node: ConfigNode, { attribute }: CheckedAttribute): string | false {
  const items = node.items(attribute);
  const words = items.flatMap(valueWords).map((word) => word.toLowerCase());
  if (isAttribute(attribute, 'olcSecurity'))
    return (
      [...securityOf(items).keys()].some((factor) => factor !== 'simple_bind') &&
      'slapd answers 13 to a weaker connection, also for cn=config. ldapi:/// counts as ssf=71, and never as TLS'
    );
  if (isAttribute(attribute, 'olcRequires'))
    return (
      words.includes('sasl') && 'slapd answers 8 to a client that made a simple bind, also for cn=config'
    );
  if (isAttribute(attribute, 'olcRootDN'))
    return node.is('config') && 'a client that is bound as the old rootdn of cn=config gets 50';
  const stopsWrites = isAttribute(attribute, 'olcReadOnly')
    ? words.includes('true')
    : isAttribute(attribute, 'olcRestrict') && words.some((word) => /^(all|write|modify)$/.test(word));
  return stopsWrites && 'cn=config takes no change, not even the one that would lift this';
}

export function warnOfLockOut(
  request: ConfigRequest,
  node: ConfigNode,
  attributes: readonly CheckedAttribute[],
): void {
  if (node.kind !== 'global' && !(node.kind === 'database' && !node.inheritsGlobals)) return;
  for (const sent of attributes.filter(({ operation }) => operation !== 'delete')) {
    const danger = dangerOf(node, sent);
    if (danger) request.warn(sent.opening, `After this record, ${danger}.`);
  }
}
