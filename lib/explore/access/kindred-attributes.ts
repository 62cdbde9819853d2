import { sensitiveSetOf } from '@/lib/analysis/review/sensitive';
import type { AttributeType } from '@/lib/ldap/schema/types';
import type { Simulator } from '@/lib/simulator/simulator';

/** The dataset's other attributes that serve the same sensitive purpose, such as `memberUid` for `member`. */
export function kindredAttributes({ server, resolver }: Simulator, attribute: string): string[] {
  const { type } = resolver.attribute(attribute);
  const set = sensitiveSetOf(type);
  if (!set) return [];
  const present = new Set<AttributeType>();
  for (const { attributes } of server.dataset.entries)
    for (const { description } of attributes) present.add(description.type);
  return [...present]
    .filter((other) => other !== type && sensitiveSetOf(other) === set)
    .map(({ name }) => name);
}
