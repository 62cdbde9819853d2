// An entry or a change does not fit the schema, or what is stored.
import { listed } from '@/lib/base/sentence';
import { normalizeDn } from '@/lib/ldap/dn/normal-dn';
import { SYNTAX_OIDS } from '@/lib/ldap/matching/syntaxes';
import { findAttribute } from '@/lib/ldap/entry';
import { type Account, type Scene, defineMessage } from '../message';
import { linesWith } from '../places';
import { schemaAt, sourceOfName } from './sources';

const MAX_CLASSES_NAMED = 4;
const CHECK_DATA = '`check FILE --with CONFIG` names the value, and every other record that would fail.';

/** The entry's classes as they were sent, from the pasted record or from the data. */
function classesSent({ report: { classes, dn = '' }, simulator }: Scene): readonly string[] {
  if (classes?.length || !simulator) return classes ?? [];
  const { dataset, schema } = simulator.server;
  const normal = normalizeDn(dn, schema);
  const entry = normal.ok ? dataset.get(normal.value) : undefined;
  return (entry && findAttribute(entry, schema.builtIn('objectClass'))?.values.map(String)) ?? [];
}

function unknownClass(given: string, index: string, scene: Scene): Account {
  const name = given || (scene.report.operation === 'modify' ? undefined : classesSent(scene)[Number(index)]);
  const advice = 'Load the schema or module that defines it, before the entries.';
  if (name && (given || !scene.config?.schema.objectClass(name)))
    return {
      cause: `slapd does not know the class \`${name.trim()}\`. ${name.trim() === name ? sourceOfName(name, scene) : 'A space follows its name.'}`,
      advice,
    };
  return {
    cause: `slapd does not know the class in \`objectClass\` value number ${Number(index) + 1} of the record. Its own count starts at 0.`,
    possible: [
      'The schema or module that defines it is not loaded.',
      'Its name is misspelt, or a space follows it.',
    ],
    advice: `${advice} ${CHECK_DATA}`,
  };
}

function invalidValue(attribute: string, index: string, scene: Scene): Account {
  const syntax = schemaAt(scene).describe(attribute)?.type.syntax;
  const tips: Readonly<Record<string, string>> = {
    [SYNTAX_OIDS.dn]: 'It must be a whole DN, not a bare name, and slapd must know its attributes.',
    [SYNTAX_OIDS.nameAndUid]: 'It must be a whole DN, not a bare name.',
  };
  const tip = /^olc/i.test(attribute)
    ? 'A DN must be whole and unquoted, a number plain digits, and a switch TRUE or FALSE in capitals.'
    : tips[syntax?.oid ?? ''];
  return {
    cause:
      `Value number ${Number(index) + 1} of \`${attribute}\` does not fit the attribute's syntax${syntax ? `, ${syntax.name}` : ''}. ${tip ?? ''}`.trim(),
    possible: tip
      ? []
      : [
          'The value is empty, or a space follows it.',
          /IA5|Printable|Telephone/i.test(syntax?.name ?? 'IA5') &&
            'It has a character that the syntax lacks, such as an accented letter.',
          /Boolean/i.test(syntax?.name ?? 'Boolean') && 'It is a switch, and not TRUE or FALSE in capitals.',
          /Integer/i.test(syntax?.name ?? '') && 'It is not plain digits, or begins with 0.',
          /Directory/i.test(syntax?.name ?? 'Directory') && 'It is not UTF-8.',
        ],
    advice: `Correct the value, or leave the attribute out if it is empty. ${CHECK_DATA}`,
  };
}

function notAllowed(attribute: string, scene: Scene): Account {
  const schema = schemaAt(scene);
  const type = schema.attributeType(attribute);
  const classes = schema.objectClasses
    .filter(({ must, may, name }) => type && name !== 'pilotPerson' && [...must, ...may].includes(type))
    .toSorted((a, b) => Number(b.kind === 'auxiliary') - Number(a.kind === 'auxiliary'))
    .map(({ name, kind }) => `\`${name}\` (${kind})`);
  if (type && scene.config && classes.length === 0)
    return {
      cause: `The schema defines \`${attribute}\`, but no class in it lists that attribute, so no entry can have it.`,
      advice: "Add it to the `MAY` of the entry's class in the schema, or of an auxiliary class.",
      spans: linesWith(scene.config, attribute, 'attributetype'),
    };
  const examples = classes.length > 0 ? `, such as ${listed(classes.slice(0, MAX_CLASSES_NAMED), 'or')}` : '';
  return {
    cause: `None of the entry's object classes allows \`${attribute}\`.`,
    advice: `Leave it out, or give the entry a class that allows it${examples}. An existing entry can gain only auxiliary classes.`,
  };
}

export const ENTRY_MESSAGES = [
  defineMessage({
    id: 'unknown-class',
    wordings: [
      "unrecognized objectClass '{name}'",
      'objectClass: value #{index} invalid per syntax',
      'invalid value for attributeType objectClass #{index} (syntax',
    ],
    account: ({ name, index }, scene) => unknownClass(name, index, scene),
  }),
  defineMessage({
    id: 'invalid-value',
    wordings: [
      '{attribute}: value #{index} invalid per syntax',
      'invalid value for attributeType {attribute} #{index} (syntax',
      '{attribute}: value #{index} normalization failed',
    ],
    account: ({ attribute, index }, scene) =>
      /^pwdAttribute$/i.test(attribute)
        ? {
            cause: '`pwdAttribute` takes the name `userPassword` only once the ppolicy overlay is loaded.',
            advice: 'Load the ppolicy module and add the overlay first, or write the OID `2.5.4.35`.',
          }
        : invalidValue(attribute, index, scene),
  }),
  defineMessage({
    id: 'undefined-attribute',
    wordings: [
      'str2ad({attribute}): attribute type undefined',
      '{attribute}: attribute type undefined',
      'UNKNOWN attributeDescription "{attribute}" inserted',
    ],
    follows: ['ldif-records-joined'],
    account: ({ attribute }, scene) => ({
      cause: `No loaded schema defines the attribute \`${attribute}\`. ${sourceOfName(attribute, scene)}`,
      advice: 'Load the schema or module that defines it before the entries, or leave the attribute out.',
    }),
  }),
  defineMessage({
    id: 'bad-attribute-name',
    wordings: ['AttributeDescription contains inappropriate characters'],
    account: {
      cause: "What stands before a colon is not an attribute's name, which has only letters, digits and `-`.",
      possible: [
        'The name has a space, an underscore or an invisible character.',
        'A continued line has lost its leading space.',
      ],
      advice: CHECK_DATA,
    },
  }),
  defineMessage({
    id: 'empty-attribute-name',
    wordings: ['empty AttributeDescription'],
    account: {
      cause:
        'The client sent an attribute without a name. An application makes one of an empty line or field in its template or attribute mapping.',
      advice: 'Remove that line, also at the very end of the template, or fill in the field.',
    },
  }),
  defineMessage({
    id: 'obsolete-attribute',
    wordings: ['{attribute}: attribute is obsolete'],
    account: ({ attribute }) => ({
      cause: `The schema marks \`${attribute}\` as obsolete, so it can be deleted but not written.`,
      advice: /^pwdCheckModule$/i.test(attribute)
        ? "From 2.6 on, name the module in the overlay's `olcPPolicyCheckModule`, and give the policy `pwdUseCheckModule: TRUE`."
        : 'Leave it out.',
    }),
  }),
  defineMessage({
    id: 'binary-option',
    wordings: ['{attribute}: requires ;binary transfer', '{attribute}: option "binary" not supported'],
    account: ({ attribute }) => ({
      cause: `\`${attribute}\` is named wrongly: certificates need the option \`;binary\`, and other attributes refuse it.`,
      advice: 'Write `userCertificate;binary::`, but `jpegPhoto::`.',
    }),
  }),
  defineMessage({
    id: 'required-attribute',
    wordings: ["object class '{name}' requires attribute '{attribute}'"],
    account: ({ name, attribute }, { config }) => ({
      cause: `An entry of class \`${name}\` must have \`${attribute}\`, and this one would have none.`,
      advice: /^(?:unique)?member$/i.test(attribute)
        ? 'Such a group cannot be empty. Keep one member, such as a placeholder, or delete the group.'
        : `Give it \`${attribute}\` in the same request, or leave the class out.`,
      spans: linesWith(config, name, 'objectclass').slice(0, 1),
    }),
  }),
  defineMessage({
    id: 'attribute-not-allowed',
    wordings: ["attribute '{attribute}' not allowed"],
    account: ({ attribute }, scene) => notAllowed(attribute, scene),
  }),
  defineMessage({
    id: 'two-structural-classes',
    wordings: ['invalid structural object class chain ({first}/{second})'],
    account: ({ first, second }) => ({
      cause: `\`${first}\` and \`${second}\` are both structural, and neither derives from the other. An entry can have only one such line of classes.`,
      advice: /posixGroup/i.test(first + second)
        ? 'Keep one, or load rfc2307bis in place of nis: its `posixGroup` is auxiliary.'
        : 'Keep one of them, and take further attributes from auxiliary classes.',
    }),
  }),
  defineMessage({
    id: 'no-structural-class',
    wordings: ['no structural object class provided', 'no structuralObjectClass operational attribute'],
    account: {
      cause: 'The entry has only auxiliary or abstract classes, such as `posixAccount`, `dcObject` or `top`.',
      advice:
        'Add a structural one: `inetOrgPerson` or `account` for a user, `organization` for the top entry, and `groupOfNames` beside the `posixGroup` of rfc2307bis.',
    },
  }),
  defineMessage({
    id: 'structural-class-change',
    wordings: ["structural object class modification from '{from}' to '{to}' not allowed"],
    account: ({ from, to }) => ({
      cause: `The change would make the structural class \`${to}\` instead of \`${from}\`, and an entry keeps the one that it has.`,
      advice:
        'Delete the entry and add it anew, or make the change as the rootdn with `ldapmodify -e relax`.',
    }),
  }),
  defineMessage({
    id: 'no-object-class',
    wordings: ['no objectClass attribute', 'No objectClass for entry', 'no attributes provided'],
    follows: ['no-object-class'],
    account: {
      cause: 'The record was sent as a new entry, and has no `objectClass`.',
      possible: [
        'It is meant as a change, and lacks `changetype: modify`.',
        'A blank line cuts the record in two.',
      ],
      advice: 'Add the classes, or the `changetype` line directly after `dn`.',
    },
  }),
  defineMessage({
    id: 'single-value',
    wordings: [
      '{attribute}: multiple values provided',
      "attribute '{attribute}' cannot have multiple values",
    ],
    follows: ['ldif-records-joined'],
    account: ({ attribute }) => ({
      cause: `\`${attribute}\` takes one value, and would have more.`,
      advice: `Send one. If the entry has a value already, use \`replace: ${attribute}\` instead of \`add\`.`,
    }),
  }),
  defineMessage({
    id: 'repeated-value',
    wordings: [
      '{attribute}: value #{index} provided more than once',
      "attribute '{attribute}' provided more than once",
    ],
    follows: ['ldif-records-joined'],
    account: ({ attribute }) => ({
      cause: `The request repeats \`${attribute}\` or one of its values. Values that differ only in case or spaces usually count as the same.`,
      advice:
        'Remove the repeat. If two records have run together, separate them by a line that is wholly empty.',
    }),
  }),
  defineMessage({
    id: 'value-exists',
    wordings: ['modify/add: {attribute}: value #{index} already exists'],
    account: ({ attribute }) => ({
      cause: `The entry already has this value of \`${attribute}\`, so the whole change is refused.`,
      advice:
        'Leave the value out. For a script that runs again, check first, or use `replace` with all the values.',
    }),
  }),
  defineMessage({
    id: 'value-absent',
    wordings: ['modify/delete: {attribute}: no such value', 'modify/delete: {attribute}: no such attribute'],
    account: ({ attribute }) => ({
      cause: `The change deletes from \`${attribute}\` what the entry does not have, so the whole change is refused.`,
      advice: `Read the entry and name the value as it is stored. \`replace: ${attribute}\` with no value removes all, and does not fail if there are none.`,
    }),
  }),
  defineMessage({
    id: 'no-equality-rule',
    wordings: ['{attribute}: no equality matching rule', 'inappropriate matching request'],
    account: ({ attribute }) => ({
      cause: `slapd cannot compare values of ${attribute ? `\`${attribute}\`` : 'this attribute'}, so it cannot test, add or delete a single one beside others. Many settings of 2.4's cn=config are like that.`,
      advice: "Use `replace` with all the values. In Ansible's `ldap_attrs`, that is `state: exact`.",
    }),
  }),
  defineMessage({
    id: 'naming-value',
    wordings: [
      "naming attribute '{attribute}' is not present in entry",
      "naming attribute '{attribute}' conflicts with value",
    ],
    account: ({ attribute }) => ({
      cause: `The entry's DN begins with a value of \`${attribute}\` that the entry itself would not have.`,
      advice: `Make \`${attribute}\` agree with the DN. To change that value, rename the entry with \`changetype: modrdn\`.`,
    }),
  }),
  defineMessage({
    id: 'operational-attribute',
    wordings: ['{attribute}: no user modification allowed'],
    account: ({ attribute }) => ({
      cause: `slapd keeps \`${attribute}\` by itself, and no client may write it.`,
      advice: /^memberOf$/i.test(attribute)
        ? "Leave it out, and add the user to the group's `member` instead."
        : 'Load what `slapcat` wrote with `slapadd`. For `ldapadd`, first remove `structuralObjectClass`, `entryUUID`, `entryCSN`, `creatorsName`, `modifiersName` and the timestamps.',
    }),
  }),
  defineMessage({
    id: 'not-unique',
    wordings: [
      'non-unique attributes found with (|({attribute}=',
      'non-unique attributes found',
      'some attributes not unique',
    ],
    settings: ['unique_uri', 'unique_attributes'],
    account: ({ attribute }) => ({
      cause: `The unique overlay found another entry with the same value${attribute && `, of \`${attribute}\` or another attribute that it watches`}.`,
      advice: 'Search for that value as the rootdn, and change one of the two entries.',
    }),
  }),
  defineMessage({
    id: 'constraint-overlay',
    wordings: ['breaks constraint on {attribute}'],
    settings: ['constraint_attribute'],
    account: ({ attribute }, { config }) => ({
      cause: `The constraint overlay refuses a value of \`${attribute}\`.`,
      advice: 'Make the value fit its `constraint_attribute` line, or change that line.',
      spans: linesWith(config, attribute, 'constraint_attribute'),
    }),
  }),
  defineMessage({
    id: 'no-database',
    wordings: ['no global superior knowledge'],
    settings: ['suffix'],
    account: (_, { report: { dn } }) => ({
      cause: `${dn ? `\`${dn}\`` : "The entry's DN"} does not end in the suffix of any database of this server.`,
      advice:
        "Compare it with `ldapsearch -x -b '' -s base namingContexts`, and correct the DNs or the suffix. An image sets its suffix only at the first start, from a variable such as `LDAP_DOMAIN` or `LDAP_ROOT`.",
    }),
  }),
  defineMessage({
    id: 'read-only',
    isSimulated: true,
    wordings: ['operation restricted', 'operations restricted'],
    when: ({ text }) => !text.includes('LDAPv3'),
    settings: ['readonly', 'restrict'],
    account: {
      cause:
        'The database or the whole server is read-only, or `restrict` forbids this kind of request. That binds the rootdn too.',
      advice:
        'Turn off `readonly` or `restrict`. On the frontend it blocks cn=config too, and must be removed while slapd is stopped.',
    },
  }),
];
