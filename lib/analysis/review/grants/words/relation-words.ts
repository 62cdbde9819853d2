// Names for the conditions that tie an identity to an entry, such as `self` and `dnattr`.
import { listed } from '@/lib/base/sentence';
import type { Condition } from '@/lib/config/grammars/access/types';
import { describeCondition } from '@/lib/simulator/access/describe';
import type { KnownCondition } from '../../../partition/known-conditions';

function textOf(condition: Condition): string {
  if (condition.kind === 'dn-regex') return condition.pattern.source;
  if (condition.kind === 'set') return condition.expression.source;
  if (!('dn' in condition)) return '';
  return typeof condition.dn === 'string' ? condition.dn : condition.dn.source;
}

/** The same in a later review. `real` makes no difference to somebody who acts as nobody else. */
export function conditionId(condition: Condition): string {
  const text = textOf(condition);
  switch (condition.kind) {
    case 'self':
      return condition.level === 0 ? 'self' : `self.level{${condition.level}}`;
    case 'dnattr':
      return `dnattr:${condition.attribute.name}`;
    case 'group': {
      const kind = `/${condition.objectClass.name}/${condition.attribute.name}`;
      return `group${kind === '/groupOfNames/member' ? '' : kind}:${text}`;
    }
    case 'dn':
      return `${condition.scope === 'base' ? 'identity' : `dn.${condition.scope}`}:${text}`;
    default:
      return `${condition.kind}:${text}`;
  }
}

/** Completes "is …", as in "the entry's manager". */
export function describeRelation(condition: Condition): string {
  if (condition.kind === 'dnattr') return `the entry’s ${condition.attribute.name}`;
  if (condition.kind === 'dn' && condition.scope === 'base' && typeof condition.dn !== 'string')
    return 'the one whom the entry’s DN names';
  return describeCondition(condition).replace(/^the (requester|one who authenticated) is /, '');
}

export function describeRelations(relations: readonly KnownCondition[]): string {
  return listed([...new Set(relations.map(({ compiled }) => describeRelation(compiled.condition)))]);
}

export function isOwnEntry(relations: readonly KnownCondition[]): boolean {
  return relations.some(({ compiled }) => conditionId(compiled.condition) === 'self');
}
