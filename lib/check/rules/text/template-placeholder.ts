import { defineLint } from '../../lint';

// `${1}`, `${d1}` and `${v1}` are captures in access rules, and rewrite rules have `${…}` of their own.
const PLACEHOLDER =
  /@[A-Za-z_]\w*@|\{\{.*?\}\}|\{%.*?%\}|<%.*?%>|%%?[A-Z_]{3,}%%?|\$\{(?![dv]?\d+\})[A-Za-z_][\w.]*(?::?[-=?][^}]*)?\}/;

export const templatePlaceholder = defineLint({
  code: 'template-placeholder',
  topic: 'syntax',
  title: 'A placeholder that was never filled in',
  reason:
    'Text such as `@SUFFIX@`, `${SUFFIX}` or `{{ suffix }}` was never filled in. slapd expands nothing.',
  check: ({ config }) =>
    config.statements.flatMap(({ directive: { keyword, rest }, entry }) => {
      const word = entry ? rest : [keyword, rest].find(({ value }) => PLACEHOLDER.test(value));
      const found = word && PLACEHOLDER.exec(word.value);
      if (!found) return [];
      const name = entry && !entry.secret ? found[0] : 'This';
      const span = word.spanOf(found.index, found.index + found[0].length);
      return { span, message: `${name} looks like a template's placeholder. slapd takes it literally.` };
    }),
});
