// The entries that slapd makes by itself, as far as the configuration tells what they hold.
import { valueAt } from '@/lib/base/memo';
import { hasSetting, lastSetting, settingsOf } from '@/lib/config/model/settings';
import { parseDn } from '@/lib/ldap/dn/dn';
import { type NormalDn, ROOT_DN, dnForms } from '@/lib/ldap/dn/normal-dn';
import { createAttribute } from '@/lib/ldap/entry';
import type { AttributeType } from '@/lib/ldap/schema/types';
import type { TargetEntry } from '../../access/request';
import type { SimulatedDatabase, SimulatedServer } from '../../simulated-server';
import { Unknown } from '../../truth';
import { SUPPORT_ATTRIBUTES, supportOf } from './supported';

export interface BuiltInEntry extends TargetEntry {
  /** The attributes that it may have more values of than it lists, each with the reason. */
  readonly unknownAttributes: ReadonlyMap<string, Unknown>;
  /** Set if that goes for every attribute, except those in `complete`. */
  readonly unknownRest?: Unknown;
  readonly complete?: readonly string[];
  /** Set if it may not exist at all. */
  readonly unknownExistence?: Unknown;
}

export function isBuiltIn(entry: TargetEntry): entry is BuiltInEntry {
  return 'unknownAttributes' in entry;
}

const COMPUTED = ['entryDN', 'subschemaSubentry'];

export function whyValuesAreUnknown(entry: BuiltInEntry, { name }: AttributeType): Unknown | undefined {
  const isComplete = COMPUTED.includes(name) || entry.complete?.includes(name);
  return entry.unknownAttributes.get(name) ?? (isComplete ? undefined : entry.unknownRest);
}

function attributesOf(
  { schema }: SimulatedServer,
  values: Readonly<Record<string, readonly string[]>>,
): TargetEntry['attributes'] {
  return Object.entries(values).flatMap(([name, list]) => {
    const description = schema.describeLoosely(name);
    return description && list.length > 0 ? createAttribute(description, list) : [];
  });
}

function typeOf({ definition }: SimulatedDatabase): string {
  return definition?.type ?? '';
}

/** cn=config and cn=Monitor. */
export function isBuiltInDatabase(database: SimulatedDatabase): boolean {
  return typeOf(database) === 'config' || typeOf(database) === 'monitor';
}

function suffixesAsWritten(database: SimulatedDatabase): string[] {
  return settingsOf(database.section, 'suffix').flatMap((setting) =>
    database.dnAsWritten('suffix', '', { settings: [setting] }),
  );
}

function rootDse(server: SimulatedServer): BuiltInEntry {
  const { config, databases } = server;
  const isAdvertised = (database: SimulatedDatabase): boolean =>
    !database.isSubordinate ||
    lastSetting(database.section, 'subordinate')?.directive.args[0]?.value.toLowerCase() === 'advertise';
  const support = supportOf(config);
  const unknown = new Map([
    ['supportedSASLMechanisms', 'that depends on the SASL plug-ins of the machine and on the connection'],
  ]);
  if (typeof support === 'string') for (const name of SUPPORT_ATTRIBUTES) unknown.set(name, support);
  if (databases.some(({ section }) => section.overlays.some(({ name }) => name === 'dds')))
    unknown.set('dynamicSubtrees', 'the dds overlay is not modelled');
  return {
    dn: '',
    normalDn: ROOT_DN,
    attributes: attributesOf(server, {
      objectClass: ['top', 'OpenLDAProotDSE'],
      structuralObjectClass: ['OpenLDAProotDSE'],
      configContext: ['cn=config'],
      namingContexts: databases
        .filter((each) => !isBuiltInDatabase(each) && isAdvertised(each))
        .flatMap(suffixesAsWritten),
      monitorContext: databases.filter((each) => typeOf(each) === 'monitor').map(() => 'cn=Monitor'),
      ...(typeof support !== 'string' && support),
      supportedLDAPVersion: ['3'],
      ref: settingsOf(config.global, 'referral').flatMap(({ directive }) => directive.args[0]?.value ?? []),
    }),
    unknownAttributes: new Map(
      [...unknown].map(([name, why]) => [name, new Unknown(`The root DSE's ${name} is not known: ${why}.`)]),
    ),
    unknownRest: hasSetting(config.global, 'rootDSE')
      ? new Unknown('The file that rootDSE names adds to the root DSE, and it is not read.')
      : undefined,
  };
}

const SCHEMA_CONTENTS =
  'attributeTypes objectClasses ldapSyntaxes matchingRules matchingRuleUse dITContentRules createTimestamp modifyTimestamp'.split(
    ' ',
  );

function schemaEntry(server: SimulatedServer): BuiltInEntry {
  const dn = server.frontend.dnAsWritten('schemadn', 'cn=Subschema');
  const parsed = parseDn(dn);
  const [named] = (parsed.ok && parsed.value[0]) || [];
  const unknown = new Unknown('The definitions and times that the schema entry lists are not modelled.');
  return {
    dn,
    normalDn: server.schemaDn,
    attributes: attributesOf(server, {
      objectClass: ['top', 'subentry', 'subschema', 'extensibleObject'],
      structuralObjectClass: ['subentry'],
      ...(named && { [named.type]: [String(named.value)] }),
    }),
    unknownAttributes: new Map(SCHEMA_CONTENTS.map((name) => [name, unknown])),
  };
}

const frontendEntries = new WeakMap<SimulatedServer, Map<NormalDn, BuiltInEntry>>();

/** The root DSE or the schema entry. */
export function frontendEntry(server: SimulatedServer, dn: NormalDn): BuiltInEntry | undefined {
  if (dn !== ROOT_DN && dn !== server.schemaDn) return undefined;
  const known = valueAt(frontendEntries, server, () => new Map<NormalDn, BuiltInEntry>());
  return valueAt(known, dn, () => (dn === ROOT_DN ? rootDse(server) : schemaEntry(server)));
}

const MONITOR_FOLDERS =
  'Backends Connections Databases Listeners Log Operations Overlays SASL Statistics Threads Time TLS Waiters'.split(
    ' ',
  );

/** The names that surely exist below the top entry. */
function namesBelow(database: SimulatedDatabase): string[] {
  if (typeOf(database) === 'monitor') return MONITOR_FOLDERS.map((name) => `cn=${name},cn=Monitor`);
  const others = database.server.config.databases.filter(({ type }) => type !== 'config');
  const numbered = ['frontend', 'config', ...others.map(({ type }) => type)].map(
    (type, at) => `olcDatabase={${at - 1}}${type}`,
  );
  return ['cn=schema', ...numbered].map((rdn) => `${rdn},cn=config`);
}

/** An entry of cn=config or cn=Monitor, of which little more than the name is known. */
export function builtInEntryOf(database: SimulatedDatabase, normalDn: NormalDn): BuiltInEntry {
  const { server } = database;
  const [name, objectClass] =
    typeOf(database) === 'monitor' ? ['Monitor', 'monitorServer'] : ['config', 'olcGlobal'];
  const isTop = database.suffixes.includes(normalDn);
  const isNamed = (text: string): boolean => {
    const forms = dnForms(text, server.schema, { allowUnknown: true });
    return forms.ok && forms.value.normal === normalDn;
  };
  const dn = isTop ? `cn=${name}` : namesBelow(database).find(isNamed);
  const unknown = new Unknown(`What ${dn ?? normalDn} holds is known only to the running server.`);
  return {
    dn: dn ?? normalDn,
    normalDn,
    attributes: isTop ? attributesOf(server, { objectClass: [objectClass], cn: [name] }) : [],
    complete: isTop ? ['objectClass', 'cn'] : [],
    unknownAttributes: new Map(),
    unknownRest: unknown,
    unknownContents: unknown,
    unknownExistence: dn
      ? undefined
      : new Unknown(`Whether ${normalDn} exists is known only to the running server.`),
  };
}
