// A running slapd refuses a change to cn=config.
import { listed } from '@/lib/base/sentence';
import { BACKENDS } from '@/lib/config/catalog/modules';
import { modulesOf } from '@/lib/config/model/loaded-modules';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { type Account, type Scene, defineMessage } from '../message';
import type { Report } from '../paste/reports';
import { databaseNameIn, databaseOf, isConfigDn, numberedDatabases } from '../places';
import { moduleOfOverlay, ownerOfDirective } from './sources';

const CHECK_CHANGE = 'Run `check FILE --with CONFIG` on the change, which names the value.';
const LIST_ENTRIES =
  'List the real names with `ldapsearch -Y EXTERNAL -H ldapi:/// -b cn=config dn`, and use those.';

const isConfigWrite = ({ dn, operation }: Report): boolean =>
  isConfigDn(dn) && operation !== 'bind' && operation !== 'search';

function overlayIn(dn = ''): string | undefined {
  return /^olcOverlay=(?:\{\d+\})?([\w-]+)/i.exec(dn)?.[1];
}

/** The module that brings the overlay or backend of an entry. */
function moduleFor(dn = ''): string | undefined {
  const backend = /^olc(?:Database|Backend)=(?:\{\d+\})?(\w+)/i.exec(dn)?.[1]?.toLowerCase();
  return backend ? BACKENDS.get(backend)?.module : moduleOfOverlay(overlayIn(dn) ?? '');
}

function unknownClass({ report: { dn }, config }: Scene): Account {
  const module = moduleFor(dn);
  const isLoaded = !!module && !!config && modulesOf(config).includes(module);
  return {
    cause:
      'slapd does not know one of the object classes of the entry. The class of an overlay or backend exists only once its module is loaded.',
    possible: [
      !isLoaded &&
        `${module ? `The module \`${module}\`` : 'Its module'} is not loaded${config && module ? ' in this configuration' : ''}.`,
      /^back_[bh]db$/.test(module ?? '') &&
        'The server is 2.5 or later, which has mdb in place of bdb and hdb.',
      'The class is misspelt, or a space follows it.',
    ],
    advice: isLoaded
      ? CHECK_CHANGE
      : `First add \`olcModuleLoad: ${module ?? 'MODULE'}\` to \`cn=module{0},cn=config\`, creating that entry if there is none.`,
  };
}

function absentEntry({ report: { dn = '', operation }, config }: Scene): Account {
  const name = databaseNameIn(dn);
  if (config && name && !name.endsWith('frontend') && !name.endsWith('config') && !databaseOf(config, dn)) {
    const others = numberedDatabases(config).filter(({ database }) => database.type !== 'config');
    return {
      cause: `The server has no database \`${name}\`. It has ${listed(others.map((each) => `\`${each.name}\``)) || 'none but its configuration'}.`,
      advice: 'Put that number and type in the DN.',
      spans: others.map(({ database }) => database.span),
    };
  }
  return {
    cause: `cn=config has no ${operation === 'add' ? 'parent for this entry' : 'entry of this name'}, or hides it from this client.`,
    possible: [
      name &&
        !config &&
        `The database is not \`${name}\` on this server. Numbers and types differ: Debian has \`{1}mdb\`, Red Hat \`{2}mdb\` or \`{2}hdb\`.`,
      overlayIn(dn) &&
        operation !== 'add' &&
        'The overlay is not there yet, or the DN lacks its number, as in `olcOverlay={0}memberof`.',
      /^cn=module/i.test(dn) &&
        'There is no such module entry yet. Add `cn=module,cn=config` with the class `olcModuleList`.',
      /,cn=schema,/i.test(dn) && 'The schema is not loaded, or the DN lacks its number, as in `cn={4}sudo`.',
      'The client has no access to cn=config.',
    ],
    advice: LIST_ENTRIES,
  };
}

function deniedAccess({ report: { as }, config }: Scene): Account {
  const user = /uidNumber=(\d+)/i.exec(as ?? '')?.[1];
  return {
    cause: `${as ? `\`${as}\`` : 'The client'} may not change cn=config, which has its own rootdn and rules.`,
    possible: [
      user === undefined && "The bind is the data's administrator, who has no rights in cn=config.",
      as === undefined && 'The command used `-Y EXTERNAL`, and was not run as root.',
      user !== undefined &&
        user !== '0' &&
        `The command ran as user ${user}. The usual rule admits only root.`,
      (user !== undefined || as === undefined) &&
        'No rule of the config database gives that local user `manage`, as after converting a slapd.conf.',
    ],
    advice:
      "Run it as root with `-Y EXTERNAL -H ldapi:///`, or bind as the config database's rootdn. If neither works, stop slapd and add a rule with `slapmodify -n0`.",
    spans: config?.databases.filter(({ type }) => type === 'config').map(({ span }) => span),
  };
}

export const CONFIG_WRITE_MESSAGES = [
  defineMessage({
    id: 'config-class-unknown',
    wordings: [
      'objectClass: value #{index} invalid per syntax',
      'invalid value for attributeType objectClass',
    ],
    when: isConfigWrite,
    account: (_, scene) => unknownClass(scene),
  }),
  defineMessage({
    id: 'config-attribute-unknown',
    wordings: [
      'str2ad({attribute}): attribute type undefined',
      '{attribute}: attribute type undefined',
      'UNKNOWN attributeDescription "{attribute}" inserted',
    ],
    when: (_, { attribute }) => /^olc/i.test(attribute),
    findings: ['unknown-directive'],
    account: ({ attribute }, scene) => {
      const owner = ownerOfDirective(attribute, scene);
      return {
        cause: `This slapd does not know the setting \`${attribute}\`. ${owner ?? 'No release of OpenLDAP has it.'}`,
        advice: owner
          ? "Load that module first. If it is loaded, the server's release lacks the setting."
          : 'Correct its spelling. `check` suggests the name.',
      };
    },
  }),
  defineMessage({
    id: 'schema-keyword-in-ldif',
    wordings: ['{name}: attribute type undefined'],
    when: (_, { name }) => /^(?:attributeType|objectIdentifier)$/i.test(name),
    account: ({ name }) => ({
      cause: `The LDIF has \`${name}\`, which is the keyword of a \`.schema\` file.`,
      advice:
        'Write `olcAttributeTypes`, `olcObjectClasses` and `olcObjectIdentifier`. `convert` turns a `.schema` file into such an LDIF.',
    }),
  }),
  defineMessage({
    id: 'config-attribute-misplaced',
    wordings: ["attribute '{attribute}' not allowed"],
    when: (_, { attribute }) => /^olc/i.test(attribute),
    account: ({ attribute }, scene) => ({
      cause:
        `No class of this entry of cn=config takes \`${attribute}\`. ${ownerOfDirective(attribute, scene) ?? ''}`.trim(),
      advice:
        'Put it in that entry. If it is there already, give the entry the class of its backend or overlay, or `olcFrontendConfig` for the frontend.',
    }),
  }),
  defineMessage({
    id: 'overlay-refused',
    wordings: ['<olcOverlay> handler exited with', '<olcOverlay> failed startup'],
    follows: ['config', 'storage'],
    account: (_, { report: { dn }, config }) => {
      const module = moduleFor(dn);
      const isLoaded = config && module ? modulesOf(config).includes(module) : undefined;
      const twin =
        config && databaseOf(config, dn)?.overlays.find(({ name }) => name === overlayIn(dn)?.toLowerCase());
      return {
        cause: `slapd cannot add ${overlayIn(dn) ? `the ${overlayIn(dn)}` : 'this'} overlay to the database.`,
        possible: [
          !isLoaded && `${module ? `The module \`${module}\`` : 'Its module'} is not loaded.`,
          (!config || twin) && 'The database already has this overlay.',
          'It lacks something that it needs, such as the ppolicy schema in 2.4, or the database that accesslog writes to.',
        ],
        advice: `slapd's log has the reason. ${CHECK_CHANGE}`,
        spans: twin ? [twin.span] : [],
      };
    },
  }),
  defineMessage({
    id: 'module-refused',
    wordings: ['<olcModuleLoad> handler exited with'],
    follows: ['config', 'schema'],
    settings: ['modulepath', 'moduleload'],
    account: {
      cause: 'slapd cannot load a module that the change names.',
      possible: [
        'The file is not in the folder that `olcModulePath` names, or has another name or extension.',
        'The module is already loaded, perhaps by another `cn=module` entry.',
        'It defines an attribute that a loaded schema has too.',
      ],
      advice:
        "slapd's log has the reason. Compare the name with the modules that are loaded, and with the files in that folder.",
    },
  }),
  defineMessage({
    id: 'module-not-removable',
    wordings: ['cannot delete olcModule', 'cannot insert olcModule'],
    settings: ['modulepath', 'moduleload'],
    account: {
      cause: 'A running slapd cannot unload a module or change its module path, and `replace` would do that.',
      advice:
        'Use `add: olcModuleLoad` with only the new module. For another path, add a second `cn=module` entry.',
    },
  }),
  defineMessage({
    id: 'config-rename',
    wordings: ['Use modrdn to change the entry name', 'changing database/overlay type not allowed'],
    account: {
      cause: 'The change alters the value that names an entry of cn=config, such as `olcDatabase` or `cn`.',
      advice:
        'Leave that attribute out of the change. For another type of database, add a new one and move the data.',
    },
  }),
  defineMessage({
    id: 'config-renumbering',
    wordings: ['operation requires sibling renumbering'],
    account: {
      cause:
        'The number in the DN is taken by another schema or module entry, and slapd does not renumber those.',
      advice:
        'Leave `{N}` out of the DN and of `cn`, and slapd gives the next free number. Check first that it is not loaded already.',
    },
  }),
];

/** For results that come with no words of their own. */
export const BARE_CONFIG_WRITE_MESSAGES = [
  defineMessage({
    id: 'config-entry-absent',
    results: [RESULT.noSuchObject],
    when: (report) =>
      isConfigWrite(report) || (report.operation !== 'search' && isConfigDn(report.matchedDn)),
    account: (_, scene) => absentEntry(scene),
  }),
  defineMessage({
    id: 'config-access',
    isSimulated: true,
    results: [RESULT.insufficientAccessRights],
    when: isConfigWrite,
    account: (_, scene) => deniedAccess(scene),
  }),
  defineMessage({
    id: 'config-not-removable',
    results: [RESULT.unwillingToPerform],
    when: (report) => isConfigWrite(report) && report.operation === 'delete',
    account: {
      cause:
        'A running slapd cannot delete this entry of cn=config. 2.4 deletes none, and later releases only overlays and databases.',
      advice:
        'Stop slapd, export with `slapcat -n0`, take the entry out, and load the rest into an empty folder with `slapadd -n0`.',
    },
  }),
  defineMessage({
    id: 'config-number-wrong',
    results: [RESULT.namingViolation],
    when: (report) => isConfigWrite(report) && report.operation === 'add',
    account: {
      cause: 'The name of the new entry does not fit its place in cn=config.',
      possible: [
        'Its `{N}` is not the next free number, as when `cn=module{0}` exists already.',
        'The number in the DN differs from that in the attribute that names the entry.',
      ],
      advice:
        'Leave `{N}` out of the DN and the attribute, and slapd gives the next one. To load one more module, modify the entry that is there.',
    },
  }),
  defineMessage({
    id: 'config-entry-misplaced',
    results: [RESULT.objectClassViolation],
    when: (report) => isConfigWrite(report) && report.operation === 'add' && !report.hasDiagnostic,
    account: {
      cause: 'cn=config takes no entry of this class below this parent.',
      advice:
        "Put an overlay below its database's entry, and a schema below `cn=schema`. Give it the class of its kind.",
    },
  }),
  defineMessage({
    id: 'config-tls-refused',
    results: [RESULT.other],
    when: ({ dn, attributes = [], hasDiagnostic }) =>
      attributes.length > 0
        ? attributes.some((name) => /^olcTLS/i.test(name))
        : !hasDiagnostic && dn?.toLowerCase() === 'cn=config',
    follows: ['tls-file', 'tls-key-mismatch', 'tls-cipher-list', 'tls-init-failed', 'config'],
    settings: ['TLSCertificateFile', 'TLSCertificateKeyFile', 'TLSCACertificateFile'],
    account: (_, { report: { attributes = [] } }) => ({
      cause:
        attributes.length > 0
          ? 'slapd cannot set up TLS with the settings as they are after this change.'
          : 'slapd refuses a global setting without a reason. It does that when it cannot set up TLS with new `olcTLS…` values.',
      possible: [
        "slapd's user cannot read the key or a certificate, or enter its folder. AppArmor and SELinux can forbid that too.",
        'A file does not exist, is not PEM, or the key has a passphrase.',
        'The key and the certificate do not match, as when they are changed one at a time.',
      ],
      advice:
        'Test each file with `sudo -u openldap cat FILE`, and replace the CA, the certificate and the key in one modify.',
    }),
  }),
];
