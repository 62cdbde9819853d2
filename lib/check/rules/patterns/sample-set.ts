import { parseSet } from '@/lib/config/grammars/access/set-expression';
import { type Template, fillTemplate } from '@/lib/config/grammars/access/template';
import type { Schema } from '@/lib/ldap/schema/schema';

/** Parses the expression of a `by set`, with stand-ins for its `$` references. */
export function parseSampleSet(template: Template, schema: Schema): ReturnType<typeof parseSet> {
  return parseSet(fillTemplate(template, () => 'cn') ?? 'user', schema);
}
