import { defineLint } from '../../lint';

export const eatenBackslash = defineLint({
  code: 'eaten-backslash',
  topic: 'syntax',
  title: 'A backslash that slapd removes',
  reason:
    'slapd.conf removes one backslash, inside quotes too. Write `\\\\.` for a literal dot in a pattern and `\\\\,` for a comma in a DN. A `cn=config` value needs only one.',
  check({ config }) {
    if (config.format !== 'slapd.conf') return [];
    return config.statements.flatMap(({ directive, entry }) => {
      if (!entry || entry.form === 'verbatim' || !directive.rest.value.includes('\\')) return [];
      // A backslash that escapes a quote, a space or a backslash does its job. Any other is lost.
      const eaten = [...directive.rest.value.matchAll(/\\(.)/g)].filter(
        ([, char = '']) => !'\\" \t'.includes(char),
      );
      const [first] = eaten;
      if (!first) return [];
      const edits = eaten.map(({ index }) => ({
        span: directive.rest.spanOf(index, index + 1),
        text: '\\\\',
      }));
      const reading = entry.secret ? '' : `, and reads ${first[0]} as ${first[1]}`;
      const effect = !entry.secret && first[1] === '.' ? ', which in a pattern matches any character' : '';
      const message = `slapd removes this backslash${reading}${effect}. Write two to keep one.`;
      return {
        span: directive.rest.spanOf(first.index, first.index + 2),
        message,
        fixes: [{ title: 'Double the backslashes', safe: false, edits }],
      };
    });
  },
});
