// slapd refuses an access rule, or warns of one.
import { defineMessage } from '../message';
import { linesWith } from '../places';
import { sourceOfName } from './sources';

const FOLDING =
  'In LDIF, a continued line needs two leading spaces: the first is dropped, and without the second two words are joined.';

export const ACCESS_RULE_MESSAGES = [
  defineMessage({
    id: 'access-unknown-name',
    wordings: [
      'unknown attr "{name}" in to clause',
      'group objectclass "/{name}" unknown',
      'group objectclass "{name}" unknown',
      'dnattr "{name}": attribute type undefined',
      'group "{name}": attribute type undefined',
    ],
    account: ({ name }, scene) => ({
      cause: `An access rule names \`${name}\`, which no schema before it defines. ${/.by$/.test(name) ? FOLDING : sourceOfName(name, scene)}`,
      advice: 'Load that schema before the rule, or take the name out. A list after `attrs=` has no spaces.',
      spans: linesWith(scene.config, name, 'access'),
    }),
  }),
  defineMessage({
    id: 'access-bad-dn',
    wordings: ['bad DN "{dn}" in {part} DN clause', 'bad DN "{dn}"'],
    findings: ['invalid-dn', 'template-placeholder'],
    account: ({ dn }) => ({
      cause: `An access rule has \`${dn}\` where a DN belongs.`,
      advice:
        'Write the whole DN in double quotes, with every placeholder filled in. A pattern needs `dn.regex=`, and `$1` needs `,expand`.',
    }),
  }),
  defineMessage({
    id: 'access-syntax',
    wordings: [
      'expecting <{part}> got "{word}"',
      'expecting "to" or "by" got "{word}"',
      'premature EOL: expecting <{part}>',
      'no by clause(s) specified in access line',
      'only one to clause allowed in access line',
      'to clause required before by clause',
      'already specified in to clause',
      'dn pattern already specified',
      'unknown dn style "{word}"',
      'unknown style "{word}"',
      'bad filter "{_filter}" in to clause',
      'illegal peername address',
    ],
    follows: ['access-syntax'],
    account: ({ word }) => ({
      cause: `An access rule is malformed${word && ` at \`${word}\``}. It must read \`to WHAT by WHO LEVEL\`, with one \`to\` and at least one \`by\`.`,
      possible: word
        ? [
            /.by$|^by./.test(word) ? FOLDING : 'The word is misspelt, or its `by` is missing.',
            /^(?:access|olcAccess:)$/i.test(word) &&
              'Two rules run together, or a value of `olcAccess` begins with `access`.',
            word.startsWith('#') && 'A comment stands within the rule.',
            /[,=]/.test(word) && 'A DN or a list of attributes has a space, and no quotes.',
          ]
        : ['A `by` line is not indented, or follows a blank line or a comment.', FOLDING],
      advice: 'Correct the rule. `check` marks the word.',
    }),
  }),
  defineMessage({
    id: 'access-refused',
    wordings: ['<{keyword}> handler exited with'],
    when: (_, { keyword }) => /^(?:olc)?access$/i.test(keyword),
    follows: ['config'],
    account: {
      cause: 'slapd cannot read one of the access rules. Only its own log says which word is wrong.',
      possible: [
        FOLDING,
        'The rule names an attribute or class whose schema is not loaded.',
        'A DN is malformed, or a keyword misspelt.',
      ],
      advice: 'Run `check FILE --with CONFIG` on the change, which marks the word.',
    },
  }),
  defineMessage({
    id: 'access-out-of-scope',
    wordings: ['out of scope within backend naming context', 'cannot assess the validity of the ACL scope'],
    weight: 'notice',
    findings: ['outside-suffix'],
    account: {
      cause: "An access rule may cover DNs outside its database's suffix. It has no effect on those.",
      advice: 'Nothing for `to *`. Move a rule for the root DSE or `cn=Subschema` to the frontend.',
    },
  }),
  defineMessage({
    id: 'access-names-rootdn',
    wordings: ['rootdn is always granted unlimited privileges'],
    weight: 'notice',
    account: {
      cause: 'A clause names the rootdn, to whom no rule applies.',
      advice: 'Nothing, or remove the clause.',
    },
  }),
];
