// Directives that bring in files and schema, or open a block.
import { namesOfGroup } from '@/lib/ldap/schema/facts';
import { type WordParser, each, one, wordParser, text } from '../../grammars/combinators';
import {
  attributeOptionsGrammar,
  attributeTypeGrammar,
  contentRuleGrammar,
  objectClassGrammar,
  objectIdentifierGrammar,
  syntaxGrammar,
} from '../../grammars/core/schema';
import { ANY_ARGUMENTS, FILE, FOLDER, core, takes } from '../define';
import {
  BACKENDS,
  KNOWN_MODULES,
  type ModuleInfo,
  OVERLAYS,
  bareModuleName,
  lacksModule,
  moduleFileIn,
} from '../modules';
import { INPUT_FILE } from '../start-needs';

function nameIn(modules: ReadonlyMap<string, ModuleInfo>): WordParser<string> {
  return wordParser(text, () => ({
    words: [...modules.keys()],
    isIn: (name, release) => !!modules.get(name)?.releases.includes(release),
  }));
}

const moduleName = wordParser(text, () => ({
  words: [...new Set([...KNOWN_MODULES, ...namesOfGroup('modules')])],
  isIn: (name, release) =>
    !lacksModule(name, release) && moduleFileIn(bareModuleName(name), release) === name,
}));

const BACKEND = takes('<type>', one(nameIn(BACKENDS)));
const DEFINITION = '(<definition>)...';

export const STRUCTURE_DIRECTIVES = core({ scope: 'global', repeats: 'ordered' }, [
  [
    'include',
    '',
    takes('<file>', one(text)),
    'Reads another file at this point.',
    { host: 'reads', path: INPUT_FILE },
  ],
  [
    'modulepath',
    'olcModulePath',
    FOLDER,
    'Where later moduleload lines look for modules.',
    { repeats: 'yes', host: 'runs-code', live: 'add-only' },
  ],
  [
    'moduleload',
    'olcModuleLoad',
    takes('<module> [<argument>...]', each(moduleName)),
    'Loads a backend, overlay or password scheme.',
    { host: 'runs-code', live: 'add-only' },
  ],
  [
    'backend',
    'olcBackend',
    BACKEND,
    'Opens the settings that all databases of one type share.',
    { scope: 'before-databases' },
  ],
  ['database', 'olcDatabase', BACKEND, 'Opens a database. The lines that follow belong to it.'],
  [
    'overlay',
    'olcOverlay',
    takes('<name>', one(nameIn(OVERLAYS))),
    'Adds an overlay to this database, or to all. The last one added runs first.',
    { scope: 'global-or-database', since: '2.2' },
  ],
  [
    'attributeoptions',
    'olcAttributeOptions',
    takes('[<option>...]', attributeOptionsGrammar, 'each'),
    'The options that attribute names may carry. A final - makes a prefix.',
    { default: 'lang-', repeats: 'yes', live: 'add-only', inSandbox: true },
  ],
  [
    'objectidentifier',
    'olcObjectIdentifier',
    takes('<name> <oid>', objectIdentifierGrammar),
    'Names an OID, for use as name or name:suffix in definitions.',
    { live: 'add-only', inSandbox: true },
  ],
  [
    'ldapsyntax',
    'olcLdapSyntaxes',
    takes(DEFINITION, syntaxGrammar, 'verbatim'),
    'Defines a syntax by naming an existing one in X-SUBST.',
    { since: '2.4', inSandbox: true },
  ],
  [
    'attributetype attribute',
    'olcAttributeTypes',
    takes(DEFINITION, attributeTypeGrammar, 'verbatim'),
    'Defines an attribute.',
    { prefix: 'attribute', liveEdit: 'insert', inSandbox: true },
  ],
  [
    'objectclass',
    'olcObjectClasses',
    takes(DEFINITION, objectClassGrammar, 'verbatim'),
    'Defines an object class.',
    { liveEdit: 'insert', inSandbox: true },
  ],
  [
    'ditcontentrule',
    'olcDitContentRules',
    takes(DEFINITION, contentRuleGrammar, 'verbatim'),
    'Says which auxiliary classes and attributes go with a structural class.',
    { live: 'add-only', inSandbox: true },
  ],
  [
    'rootDSE',
    'olcRootDSE',
    FILE,
    'An LDIF file with more attributes for the root entry.',
    { host: 'reads', repeats: 'yes', live: 'add-only', path: INPUT_FILE },
  ],
  [
    'plugin',
    'olcPlugin',
    ANY_ARGUMENTS,
    'Loads a SLAPI plug-in: its type, path and start function.',
    { scope: 'global-or-database', orderedSince: '2.5', host: 'runs-code', live: 'restart' },
  ],
]);
