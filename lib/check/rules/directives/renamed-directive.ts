import { isIgnored, successorOf } from '@/lib/config/catalog/catalog';
import { replacement } from '@/lib/config/diagnostic';
import { defineLint } from '../../lint';

export const renamedDirective = defineLint({
  code: 'renamed-directive',
  topic: 'modules',
  title: 'An older name of a directive',
  reason: 'An older name that still works, such as `sasl-regexp` for `authz-regexp`.',
  severity: 'info',
  check({ config: { statements, release, format } }) {
    if (format !== 'slapd.conf') return [];
    return statements.flatMap(({ directive: { keyword }, entry }) => {
      if (!entry?.replacedBy || isIgnored(entry, release)) return [];
      if (!successorOf(entry, release)) return [];
      return {
        span: keyword.span,
        message: `${keyword.value} still works, and is now called ${entry.replacedBy}.`,
        fixes: [replacement(`Change to ${entry.replacedBy}`, keyword.span, entry.replacedBy, true)],
      };
    });
  },
});
