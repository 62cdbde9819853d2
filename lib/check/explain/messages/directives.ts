// slapd refuses a directive, in a slapd.conf or as a value in cn=config.
import {
  BACKENDS,
  KNOWN_MODULES,
  bareModuleName,
  moduleFileIn,
  moduleFileName,
  moduleOfScheme,
} from '@/lib/config/catalog/modules';
import { catalogOf, entriesNamed } from '@/lib/config/catalog/catalog';
import { modulesOf } from '@/lib/config/model/loaded-modules';
import { closest } from '@/lib/config/suggest';
import { type Account, type Scene, defineMessage } from '../message';
import { linesWith } from '../places';
import { moduleOfOverlay, ownerOfDirective, sourceOfName } from './sources';

const GONE_BACKENDS = /^(?:back_)?(?:bdb|hdb|ldbm|shell)$/i;
export const MOVE_TO_MDB =
  'Export the data with `slapcat` of the old release, change the database to mdb, and load it with `slapadd`. `upgrade` rewrites the configuration.';

function usageOf(keyword: string): string {
  const usage = entriesNamed(keyword)[0]?.usage;
  return usage ? ` It takes \`${usage}\`.` : '';
}

function unknownDirective(word: string, scene: Scene): Account {
  const owner = ownerOfDirective(word, scene);
  if (owner)
    return {
      cause: `\`${word}\` is not known at this place. ${owner}`,
      advice: 'Put it after the `database` or `overlay` line that it belongs to, and load that module first.',
    };
  if (/^by$|=/i.test(word))
    return {
      cause: 'The line should continue the one before, but slapd takes it for a new directive.',
      advice: 'Indent it, and remove any blank line or comment before it.',
    };
  if (/^(?:dn|objectClass):$/i.test(word))
    return {
      cause: 'The file is LDIF, and slapd reads it as a slapd.conf.',
      advice: 'Include the `.schema` file instead of the `.ldif`. Load a cn=config LDIF with `slapadd -n0`.',
    };
  // An unusual word may be a password that slipped onto a line of its own, so only its likeness is named.
  const meant = closest(
    word,
    catalogOf(scene.release).map(({ name }) => name),
  );
  return {
    cause: `slapd does not know the first word of the line.${meant ? ` Did you mean \`${meant}\`?` : ''}`,
    advice: 'Correct it. If the line continues the one before, indent it.',
  };
}

function moduleNotFound(path: string, { config, release }: Scene): Account {
  const [file, module] = [moduleFileName(path), bareModuleName(path)];
  const spans = linesWith(config, path.replace(/.*\//, ''), 'moduleload');
  if (GONE_BACKENDS.test(module))
    return {
      cause: `slapd has no module \`${file}\`. OpenLDAP 2.5 removed this backend.`,
      advice: MOVE_TO_MDB,
      spans,
    };
  const meant = KNOWN_MODULES.has(module) ? undefined : closest(module, KNOWN_MODULES);
  return {
    cause: `slapd cannot load the module \`${path}\`.${meant ? ` Did you mean \`${meant}\`?` : ''}`,
    possible: [
      module === 'argon2' &&
        `It is \`${moduleFileIn(module, '2.4')}\` in 2.4, and \`${moduleFileIn(module, release === '2.4' ? '2.5' : release)}\` from 2.5 on.`,
      '`modulepath` is missing or names another folder than the one that has it.',
      'Its package is not installed. Alpine has one for each module, and Debian has `slapd-contrib`.',
      path.endsWith('.la') && 'This build ships no `.la` files. Name it without an extension.',
      'It is compiled into this slapd, and needs no `moduleload`. `slapd -VVV` lists those.',
    ],
    advice: `Find the file with \`find / -name '${file}*.so*'\`, and set \`modulepath\` to its folder before the \`moduleload\`.`,
    spans,
  };
}

export const DIRECTIVE_MESSAGES = [
  defineMessage({
    id: 'unknown-directive',
    wordings: ['unknown directive <{_word}>'],
    findings: ['unknown-directive'],
    account: ({ _word }, scene) => unknownDirective(_word, scene),
  }),
  defineMessage({
    id: 'missing-argument',
    wordings: ['<{keyword}> missing <{argument}> argument'],
    findings: ['missing-argument'],
    account: ({ keyword }) => ({
      cause: `\`${keyword}\` lacks an argument.${usageOf(keyword)}`,
      advice: 'Add it. If a template made the file, one of its variables is probably empty.',
    }),
  }),
  defineMessage({
    id: 'extra-argument',
    wordings: ['<{keyword}> extra cruft after'],
    findings: ['extra-argument', 'trailing-comment'],
    account: ({ keyword }) => ({
      cause: `\`${keyword}\` has more arguments than it takes.${usageOf(keyword)}`,
      possible: [
        'A value with spaces lacks its double quotes.',
        'A comment follows on the same line.',
        'The next line is indented, and so continues this one.',
      ],
      advice: 'Quote the value, and start comments and directives in the first column.',
    }),
  }),
  defineMessage({
    id: 'open-quote',
    wordings: ['unterminated quoted string'],
    findings: ['unclosed-quote'],
    account: {
      cause: 'A double quote is still open at the end of the directive.',
      advice: 'Close it. Write a quote within a value as `\\"`.',
    },
  }),
  defineMessage({
    id: 'not-a-number',
    wordings: ['<{keyword}> unable to parse "{value}" as'],
    account: ({ keyword, value }) => ({
      cause: `\`${keyword}\` takes a plain number, and \`${value}\` is none.`,
      advice: 'Write only digits. A size is in bytes: `1073741824`, not `1G`.',
    }),
  }),
  defineMessage({
    id: 'invalid-dn-in-config',
    wordings: ['<{keyword}> invalid DN'],
    findings: ['invalid-dn', 'template-placeholder'],
    account: ({ keyword }) => ({
      cause: `The value of \`${keyword}\` is not a DN that slapd can read.`,
      possible: [
        'It is a bare name or a domain, or has an empty part or an unfilled placeholder.',
        'Its attribute, such as `dc`, is not yet defined: the core schema must come first.',
      ],
      advice: 'Write it as `cn=admin,dc=example,dc=com`, after the schemas.',
    }),
  }),
  defineMessage({
    id: 'misplaced-directive',
    wordings: [
      '{keyword} <{value}> not allowed in frontend database',
      '<{keyword}> only allowed within database declaration',
      '<{keyword}> must occur before any',
    ],
    findings: ['wrong-section'],
    account: ({ keyword }, scene) => ({
      cause:
        `\`${keyword}\` stands in the wrong part of the configuration. ${ownerOfDirective(keyword, scene) ?? ''}`.trim(),
      advice:
        'Move it. Global directives come before the first `database` line, and those of a database after its own.',
    }),
  }),
  defineMessage({
    id: 'module-not-found',
    wordings: ['lt_dlopenext failed: ({path})'],
    account: ({ path }, scene) => moduleNotFound(path, scene),
  }),
  defineMessage({
    id: 'module-loaded-twice',
    wordings: ['module_load: ({module}) already loaded'],
    account: ({ module }, { config }) => ({
      cause: `The module \`${module}\` is already loaded, and slapd refuses to load it again.`,
      advice: 'Remove the second `moduleload`. In cn=config, look in every `cn=module{N}` entry.',
      spans: linesWith(config, module, 'moduleload'),
    }),
  }),
  defineMessage({
    id: 'unknown-backend',
    wordings: [
      'Unrecognized database type ({type})',
      '<{keyword}> failed init ({type})',
      '<{keyword}> failed init',
    ],
    follows: ['unknown-backend', 'module-not-found'],
    findings: ['unknown-backend', 'module-not-loaded'],
    account: ({ type }) => {
      if (GONE_BACKENDS.test(type))
        return {
          cause: `This slapd has no ${type} backend.`,
          possible: [
            'It is 2.5 or later, which removed that backend.',
            `It is 2.4, and \`moduleload back_${type}\` is missing.`,
          ],
          advice: MOVE_TO_MDB,
        };
      return type && !BACKENDS.has(type.toLowerCase())
        ? {
            cause: `OpenLDAP has no backend \`${type}\`.`,
            advice: 'Correct the name. The one that stores entries is `mdb`.',
          }
        : {
            cause: `The ${type || "database's"} backend is neither compiled into this slapd nor loaded before this point.`,
            advice: `Load it first, with \`moduleload back_${type || 'TYPE'}\` or \`olcModuleLoad\`.`,
          };
    },
  }),
  defineMessage({
    id: 'overlay-twice',
    wordings: ['overlay "{name}" already in list'],
    account: ({ name }, { config }) => ({
      cause: `The database already has the ${name} overlay, and may have only one.`,
      advice: 'Change the settings of the one that is there. A script that adds it must not run twice.',
      spans: linesWith(config, name, 'overlay'),
    }),
  }),
  defineMessage({
    id: 'unknown-overlay',
    wordings: ['overlay "{name}" not found'],
    account: ({ name }, { config }) => {
      const module = moduleOfOverlay(name);
      const spans = linesWith(config, name, 'overlay');
      if (!module)
        return {
          cause: `OpenLDAP ships no overlay \`${name}\`.`,
          advice: 'Correct the name, or load the module that brings it.',
          spans,
        };
      const isLoaded = config && modulesOf(config).includes(module);
      return {
        cause: `The ${name} overlay is neither compiled into this slapd nor loaded before this point.`,
        advice: `${isLoaded ? 'Move' : 'Put'} \`moduleload ${module}\`, or \`olcModuleLoad: ${module}\`, before it. Write the overlay's name in lower case.`,
        spans,
      };
    },
  }),
  defineMessage({
    id: 'ppolicy-schema-missing',
    wordings: ['User Schema load failed for attribute "{attribute}"'],
    findings: ['missing-prerequisite'],
    account: {
      cause: 'In OpenLDAP 2.4 the ppolicy overlay needs the ppolicy schema, which is not loaded.',
      advice: 'Load `ppolicy.schema` or `ppolicy.ldif` before the overlay.',
    },
  }),
  defineMessage({
    id: 'rootpw-outside-suffix',
    wordings: ['<{keyword}> can only be set when rootdn is under suffix'],
    settings: ['suffix', 'rootdn'],
    account: {
      cause: 'A database takes a root password only if it already has a rootdn that lies within its suffix.',
      advice:
        'Set the suffix, then a rootdn that ends in it, then the password, in that order. If the rootdn is in another database, leave the password out.',
    },
  }),
  defineMessage({
    id: 'suffix-served',
    wordings: ['namingContext "{suffix}" already served by'],
    findings: ['suffix-conflict'],
    settings: ['suffix'],
    account: ({ suffix }) => ({
      cause: `An earlier database already holds \`${suffix}\`, as its suffix or below it.`,
      advice:
        'Change the database that is there, or choose another suffix. A database for a subtree must come before the one above it.',
    }),
  }),
  defineMessage({
    id: 'second-suffix',
    wordings: ['Only one suffix is allowed on this'],
    settings: ['suffix'],
    account: {
      cause: 'The database already has a suffix, and its backend takes only one.',
      advice: 'Use `replace: olcSuffix` to change it, or add another database for the second.',
    },
  }),
  defineMessage({
    id: 'hash-scheme-missing',
    wordings: ['scheme not available ({scheme})', 'scheme not available', 'no valid hashes found'],
    follows: ['hash-scheme-missing'],
    settings: ['password-hash'],
    account: ({ scheme }) => {
      const module = moduleOfScheme(scheme);
      return {
        cause: `slapd does not have the password scheme${scheme && ` \`${scheme}\``} when it reads this setting.`,
        advice: `Load ${module && module !== 'built-in' ? `the module \`${module}\`` : 'its module'} first. In cn=config, put \`olcPasswordHash\` in the frontend's entry: the global entry is read before any module.`,
      };
    },
  }),
  defineMessage({
    id: 'global-hash-deprecated',
    wordings: ['setting password scheme in the global entry is deprecated'],
    weight: 'notice',
    settings: ['password-hash'],
    account: {
      cause:
        "`olcPasswordHash` is in the global entry, which slapd reads before any module. With a module's scheme it will not start again.",
      advice: 'Move it to `olcDatabase={-1}frontend,cn=config`.',
    },
  }),
  defineMessage({
    id: 'index-unknown-attribute',
    wordings: ['index attribute "{attribute}" undefined'],
    account: ({ attribute }, scene) => ({
      cause: `The index is on \`${attribute}\`, which no schema before it defines. ${sourceOfName(attribute, scene)}`,
      advice: 'Load that schema or module first, or remove the index.',
      spans: linesWith(scene.config, attribute, 'index'),
    }),
  }),
  defineMessage({
    id: 'index-kind',
    wordings: ['{kind} index of attribute "{attribute}" disallowed'],
    account: ({ kind, attribute }, { config }) => ({
      cause: `\`${attribute}\` has no matching rule for a ${kind} index.`,
      advice: 'Remove that kind from its index. DNs and numbers take `eq`, never `sub`.',
      spans: linesWith(config, attribute, 'index'),
    }),
  }),
  defineMessage({
    id: 'index-twice',
    wordings: ['duplicate index definition for attr "{attribute}"'],
    account: ({ attribute }, { config }) => ({
      cause: `The database already has an index on \`${attribute}\`, perhaps in a list with others.`,
      advice:
        'Name each attribute once, with all its kinds, as in `eq,sub`. In cn=config, delete the old value in the same change.',
      spans: linesWith(config, attribute, 'index'),
    }),
  }),
  defineMessage({
    id: 'limits-syntax',
    wordings: ['in "limits <pattern> <limits>" line'],
    findings: ['invalid-value', 'invalid-dn'],
    account: {
      cause: 'slapd cannot read a `limits` line, or already has one for the same clients.',
      advice: 'Write one line for each kind of client, such as `dn.exact="DN" size=unlimited time=60`.',
    },
  }),
  defineMessage({
    id: 'invalid-setting',
    wordings: [
      '<{keyword}> unable to parse',
      '<{keyword}> invalid value',
      '<{keyword}> invalid URL',
      '<{keyword}> unknown factor',
      '<{keyword}> unknown feature',
      '<{keyword}> unknown operation',
      '<{keyword}> unknown level',
    ],
    findings: ['invalid-value', 'invalid-url'],
    account: ({ keyword }) => ({
      cause: `\`${keyword}\` does not take this value.${usageOf(keyword)}`,
      advice: 'Correct it. `check` names the word that is wrong.',
    }),
  }),
];

/** What follows most of the above. */
export const HANDLER_EXITED = defineMessage({
  id: 'directive-refused',
  wordings: ['<{keyword}> handler exited with'],
  follows: ['config', 'schema', 'storage', 'replication', 'config-file-unreadable'],
  account: ({ keyword }) => ({
    cause: `slapd refuses the value of \`${keyword}\`, and logs why in the line before this one.${usageOf(keyword)}`,
    advice: "Paste that line of slapd's log, or run `check` on the file.",
  }),
});
