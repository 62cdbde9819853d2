// What the slapd under test has built in, and what its schema files, modules and databases add.
import { readdirSync } from 'node:fs';
import { parseLdif } from '@/lib/ldap/ldif/read';
import { FACT_KINDS, type SchemaFacts } from '@/lib/ldap/schema/facts';
import { run } from './process';
import { MODULE_DIR, RELEASE, SCHEMA_DIR } from './release';
import { configPreamble, withSlapdFolder } from './slapd';

const COMMON_SCHEMAS = ['core', 'cosine', 'inetorgperson', 'nis'];
const ATTRIBUTES = {
  objectidentifier: 'olcObjectIdentifier',
  ldapsyntax: 'olcLdapSyntaxes',
  attributetype: 'olcAttributeTypes',
  objectclass: 'olcObjectClasses',
};

function namesIn(folder: string, extension: string): string[] {
  return readdirSync(folder)
    .filter((file) => file.endsWith(extension))
    .map((file) => file.slice(0, -extension.length))
    .sort();
}

export function installedSchemas(): string[] {
  return namesIn(SCHEMA_DIR, '.schema');
}

/** ppm is no module of slapd: the ppolicy overlay loads it to check passwords. */
export function installedModules(): string[] {
  return namesIn(MODULE_DIR, '.so').filter((name) => name !== 'ppm');
}

function factsFrom(
  texts: (kind: (typeof FACT_KINDS)[number]) => string[],
  needs: readonly string[] = [],
): SchemaFacts {
  return {
    needs,
    objectidentifier: texts('objectidentifier'),
    ldapsyntax: texts('ldapsyntax'),
    attributetype: texts('attributetype'),
    objectclass: texts('objectclass'),
  };
}

function without(facts: SchemaFacts, known: SchemaFacts, needs?: readonly string[]): SchemaFacts {
  return factsFrom((kind) => facts[kind].filter((text) => !known[kind].includes(text)), needs);
}

/**
 * The entry cn=schema,cn=config of a slapd.conf, or the one below it that has this name. It shows what
 * cn=Subschema hides. Undefined if slapd refuses the file.
 */
function dump(conf: string, name?: string): Promise<SchemaFacts | undefined> {
  return withSlapdFolder(async (folder) => {
    folder.writeConfig(conf);
    const { stdout } = await run('slapcat', ['-n0', '-f', folder.configPath, '-F', folder.directory('d')]);
    const wanted = name ? `}${name},cn=schema,cn=config` : 'cn=schema,cn=config';
    const lines = parseLdif(stdout).records.find(({ dn }) => dn.endsWith(wanted))?.lines;
    const plain = (text: string): string =>
      text
        .replace(/^\{\d+\}/, '')
        .replace(/ DESC '[^']*'/, '')
        .replace(/\s+/g, ' ');
    return (
      lines &&
      factsFrom((kind) =>
        lines.filter((line) => line.name === ATTRIBUTES[kind]).map(({ value }) => plain(String(value))),
      )
    );
  });
}

async function dumpOrThrow(conf: string): Promise<SchemaFacts> {
  const facts = await dump(conf);
  if (!facts) throw new Error(`slapd ${RELEASE} refuses:\n${conf}`);
  return facts;
}

function preambleFor(modules: readonly string[], schemas = COMMON_SCHEMAS): string {
  return configPreamble(
    schemas,
    modules.map((name) => `${name}.so`),
  );
}

export function systemFacts(): Promise<SchemaFacts> {
  return dumpOrThrow('\n');
}

/**
 * The definitions in one schema file. It tries ever longer lists of the common schemas, until slapd accepts the
 * file.
 */
export async function fileFacts(name: string, path = `${SCHEMA_DIR}/${name}.schema`): Promise<SchemaFacts> {
  for (let count = 0; count <= COMMON_SCHEMAS.length; count++) {
    const needs = COMMON_SCHEMAS.slice(0, count);
    const facts = await dump(`${preambleFor([], needs)}include ${path}\n`, name);
    if (facts) return { ...facts, needs };
  }
  throw new Error(`slapd ${RELEASE} refuses ${path}.`);
}

export async function moduleFacts(name: string, system: SchemaFacts): Promise<SchemaFacts> {
  return without(await dumpOrThrow(preambleFor([name])), system);
}

/** The installed backends, except perl, which has no counters and cannot open a database without a program. */
export function installedBackends(): string[] {
  return installedModules().flatMap((name) => /^back_(?!perl)(.*)/.exec(name)?.[1] ?? []);
}

/** The settings that slapd needs to open a database of this type. */
function requiredSettings(type: string, path: string): string {
  if (type === 'monitor') return '';
  const own = { sock: `socketpath ${path}/socket`, sql: 'dbname a' }[type];
  return `suffix o=a\n${/^[bhm]db$/.test(type) ? `directory ${path}` : (own ?? '')}\n`;
}

/** The counters that slapd registers at its first database of a type. They need the monitor, where that is a module. */
export function databaseFacts(type: string): Promise<SchemaFacts> {
  const needs = installedModules().filter((name) => name === 'back_monitor');
  const head = preambleFor([...new Set([...needs, 'back_ldap', `back_${type}`])]);
  return withSlapdFolder(async (folder) => {
    const opened = await dumpOrThrow(`${head}database ${type}\n${requiredSettings(type, folder.path)}`);
    return without(opened, await dumpOrThrow(head), needs);
  });
}
