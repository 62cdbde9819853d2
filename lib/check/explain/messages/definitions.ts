// slapd refuses a definition in a schema.
import { adviceOnDefiners } from '@/lib/config/grammars/names';
import { defineMessage } from '../message';
import { linesWith } from '../places';
import { sourceOfName } from './sources';

const PPOLICY_OID = /^1\.3\.6\.1\.4\.1\.42\.2\.27\.8\.|^pwd/;
const NIS_OID = /^1\.3\.6\.1\.1\.1\.[12]\./;
const MEMBER_OF = /^memberOf$|^1\.2\.840\.113556\.1\.2\.102$/i;

export const DEFINITION_MESSAGES = [
  defineMessage({
    id: 'schema-duplicate',
    wordings: ['Duplicate {kind}: "{name}"'],
    when: (_, { kind }) => /^(?:attributeType|objectClass|ldapSyntax)$/i.test(kind),
    findings: ['duplicate-definition'],
    account: ({ name }, { config, release }) => {
      const spans = linesWith(config, name, 'attributetype', 'objectclass');
      const cause = `\`${name}\` is already defined, and slapd takes each name and OID once.`;
      if (PPOLICY_OID.test(name))
        return {
          cause: `${cause} From 2.5 on, the ppolicy module has this schema built in.`,
          advice:
            'On 2.5 or later, remove the ppolicy schema from the configuration. On 2.4, load it only once.',
          spans,
        };
      return {
        cause: `${cause} ${adviceOnDefiners(name, release) ?? ''}`.trim(),
        possible: [
          'The schema is already loaded, as when a script runs twice or an image loads it by itself.',
          NIS_OID.test(name) &&
            'Both nis and rfc2307bis are loaded. They define the same things, so only one can be.',
          MEMBER_OF.test(name) && 'The memberof and dynlist modules define `memberOf` by themselves.',
          'Two schemas use the same name or OID, or slapd has it built in.',
        ],
        advice:
          'List the loaded schemas with `ldapsearch -b cn=schema,cn=config dn`, and leave out the second definition.',
        spans,
      };
    },
  }),
  defineMessage({
    id: 'schema-missing-name',
    wordings: ['AttributeType not found: "{name}"', 'ObjectClass not found: "{name}"'],
    findings: ['unknown-attribute', 'unknown-class'],
    account: ({ name }, scene) => ({
      cause: `A definition uses \`${name}\`, which is not defined before it. ${sourceOfName(name, scene)}`,
      advice:
        'Load the schemas in the order in which they need each other: core, cosine, then the rest. Within one, attributes come before classes.',
    }),
  }),
  defineMessage({
    id: 'schema-unknown-rule',
    wordings: [
      'Syntax not found: "{name}"',
      'MatchingRule not found: "{name}"',
      'inappropriate matching rule: "{name}"',
    ],
    findings: ['invalid-schema'],
    account: ({ name }) => ({
      cause: `slapd has no syntax or matching rule \`${name}\` that it can use here. Those are built in, and schemas from other servers often name their own.`,
      advice:
        'Use a standard one, such as `SYNTAX 1.3.6.1.4.1.1466.115.121.1.15` with `EQUALITY caseIgnoreMatch` for text.',
    }),
  }),
  defineMessage({
    id: 'schema-oid',
    wordings: ['OID could not be expanded: "{oid}"', 'Expecting a digit before'],
    findings: ['invalid-schema'],
    account: {
      cause:
        "A definition's OID is neither dotted numbers nor a macro that `objectidentifier` defines before it.",
      advice: 'Give it a numeric OID. slapd does not take the `name-oid` form of other servers.',
    },
  }),
  defineMessage({
    id: 'schema-syntax',
    wordings: [
      'Unexpected token before',
      'Missing closing parenthesis',
      'Missing opening parenthesis',
      'Duplicate option before',
      'Unexpected end of data',
      'Invalid NAME',
      'Expecting a name',
    ],
    findings: ['invalid-schema'],
    account: {
      cause: 'A schema definition is malformed. slapd quotes what follows the fault.',
      possible: [
        'In LDIF, a continued line has one leading space instead of two, so two words are joined.',
        'In a `.schema` file, a line is not indented, or a blank line or comment interrupts the definition.',
        'A quote or parenthesis is missing, a name has a character other than letters, digits and `-`, or a keyword is not standard.',
      ],
      advice: 'Run `check` on the schema, which marks the place.',
    },
  }),
  defineMessage({
    id: 'schema-no-syntax',
    wordings: ['SYNTAX or SUPerior required: "{name}"'],
    findings: ['invalid-schema'],
    account: ({ name }) => ({
      cause: `The attribute \`${name}\` has no syntax.`,
      advice: 'Give it a `SYNTAX`, or a `SUP` from which it inherits one.',
    }),
  }),
  defineMessage({
    id: 'schema-superior',
    wordings: ['inappropriate SUPerior: "{name}"'],
    findings: ['invalid-schema'],
    account: ({ name }) => ({
      cause: `A definition cannot derive from \`${name}\`, which is of another kind.`,
      advice:
        'Derive an auxiliary class from `top` or an auxiliary one, and a structural class from `top` or a structural one.',
    }),
  }),
  defineMessage({
    id: 'schema-operational',
    wordings: [
      'includes operational attributes',
      'AttributeType inappropriate USAGE',
      '"{name}" is operational',
    ],
    findings: ['invalid-schema'],
    account: {
      cause:
        'A schema defines an operational attribute, or lists one in a class. Only slapd and its modules may.',
      advice:
        'Take it out. Any entry may have operational attributes such as `memberOf`, whatever its classes.',
    },
  }),
];
