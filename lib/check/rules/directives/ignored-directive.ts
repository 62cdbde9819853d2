import { isIgnored } from '@/lib/config/catalog/catalog';
import { commentingOut } from '@/lib/config/edits';
import { defineLint } from '../../lint';

export const ignoredDirective = defineLint({
  code: 'ignored-directive',
  topic: 'modules',
  title: 'A directive that does nothing any more',
  reason:
    "The target release accepts the directive and does nothing with it, as with slurpd's `replica` and `replogfile`.",
  check: ({ config: { statements, release, files } }) =>
    statements.flatMap(({ directive: { keyword, span }, entry }) => {
      if (!entry || !isIgnored(entry, release)) return [];
      const text = files.find(({ path }) => path === span.file)?.text ?? '';
      return {
        span: keyword.span,
        message: `OpenLDAP ${release} ignores ${keyword.value}. ${entry.help}`,
        fixes: [{ title: 'Comment it out', safe: false, edits: [commentingOut(text, span)] }],
      };
    }),
});
