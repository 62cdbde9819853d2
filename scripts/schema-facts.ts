// Writes lib/ldap/schema/builtin-facts.json from the installed slapd: `npx tsx scripts/schema-facts.ts`.
// It takes amavis's schema from the package that `npm test` unpacks.
// slaptest converts a small configuration to cn=config, which shows what cn=Subschema hides.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, parse } from 'node:path';
import { parseLdif } from '@/lib/ldap/ldif/read';
import type { SchemaFacts } from '@/lib/ldap/schema/builtin';
import { AMAVIS_SCHEMA } from '@/testing/amavis/judge';

const SCHEMA_FOLDER = '/etc/ldap/schema';
const MODULE_FOLDER = '/usr/lib/ldap';
const COMMON_SCHEMAS = ['core', 'cosine', 'inetorgperson', 'nis'];
/** What 2.4 had in ppolicy.schema; 2.5 registers the same attributes in the module. */
const PPOLICY_2_4 =
  `pwdMinAge pwdMaxAge pwdInHistory pwdCheckQuality pwdMinLength pwdExpireWarning pwdGraceAuthNLimit
  pwdLockout pwdLockoutDuration pwdMaxFailure pwdFailureCountInterval pwdMustChange pwdAllowUserChange pwdSafeModify
  pwdMaxRecordedFailure`.split(/\s+/);

function namesIn(folder: string, extension: string): string[] {
  return readdirSync(folder)
    .filter((file) => file.endsWith(extension))
    .map((file) => parse(file).name)
    .sort();
}

function readFacts(ldif: string): SchemaFacts {
  const lines = parseLdif(ldif).records[0]?.lines ?? [];
  const values = (attribute: string): string[] =>
    lines
      .filter(({ name }) => name === attribute)
      .map(({ value }) =>
        String(value)
          .replace(/^\{\d+\}/, '')
          .replace(/ DESC '[^']*'/, '')
          .replace(/\s+/g, ' '),
      );
  return {
    needs: [],
    objectidentifier: values('olcObjectIdentifier'),
    ldapsyntax: values('olcLdapSyntaxes'),
    attributetype: values('olcAttributeTypes'),
    objectclass: values('olcObjectClasses'),
  };
}

/** The definitions of the named schema, or of slapd itself. Undefined if slapd refuses the configuration. */
function dump(lines: string[], schema?: string): SchemaFacts | undefined {
  const folder = mkdtempSync(join(tmpdir(), 'schema-facts-'));
  try {
    const file = join(folder, 'slapd.conf');
    const output = join(folder, 'slapd.d');
    mkdirSync(output);
    writeFileSync(file, [...lines, ''].join('\n'));
    if (spawnSync('slaptest', ['-f', file, '-F', output]).status !== 0) return undefined;
    const base = join(output, 'cn=config', 'cn=schema');
    const own = schema && readdirSync(base).find((name) => name.endsWith(`}${schema}.ldif`));
    return readFacts(readFileSync(own ? join(base, own) : `${base}.ldif`, 'utf8'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function includes(names: string[]): string[] {
  return names.map((name) => `include ${SCHEMA_FOLDER}/${name}.schema`);
}

/** Tries ever longer lists of the common schemas, until slapd is content. */
function withFewestNeeds(name: string, attempt: (needs: string[]) => SchemaFacts | undefined): SchemaFacts {
  for (let count = 0; count <= COMMON_SCHEMAS.length; count++) {
    const needs = COMMON_SCHEMAS.slice(0, count);
    const facts = attempt(needs);
    if (facts) return { ...facts, needs };
  }
  throw new Error(`slapd refuses ${name}.`);
}

function without(facts: SchemaFacts, isKnown: (text: string) => boolean): SchemaFacts {
  const keep = (texts: readonly string[]): string[] => texts.filter((text) => !isKnown(text));
  return {
    needs: facts.needs,
    objectidentifier: keep(facts.objectidentifier),
    ldapsyntax: keep(facts.ldapsyntax),
    attributetype: keep(facts.attributetype),
    objectclass: keep(facts.objectclass),
  };
}

function definitionsOf(facts: SchemaFacts): string[] {
  return [...facts.objectidentifier, ...facts.ldapsyntax, ...facts.attributetype, ...facts.objectclass];
}

function isNamed(text: string, names: string[]): boolean {
  return names.some((name) => text.includes(`'${name}'`));
}

const system = withFewestNeeds('an empty configuration', () => dump([]));
const systemDefinitions = new Set(definitionsOf(system));

const files = Object.fromEntries(
  namesIn(SCHEMA_FOLDER, '.schema').map((name) => [
    name,
    withFewestNeeds(name, (needs) => dump(includes([...needs, name]), name)),
  ]),
);

files.amavis = withFewestNeeds('amavis', (needs) =>
  dump([...includes(needs), `include ${AMAVIS_SCHEMA}`], 'amavis'),
);

const modules = Object.fromEntries(
  namesIn(MODULE_FOLDER, '.la')
    .map((name) => {
      const facts = withFewestNeeds(name, (needs) =>
        dump([...includes(needs), `moduleload ${MODULE_FOLDER}/${name}`]),
      );
      return [name, without(facts, (text) => systemDefinitions.has(text))] as const;
    })
    .filter(([, facts]) => definitionsOf(facts).length > 0),
);

const { ppolicy } = modules;
if (!ppolicy) throw new Error('The ppolicy module is not installed.');
const inSchemaFile = ['pwdAttribute', 'pwdCheckModule', ...PPOLICY_2_4];
files.ppolicy = {
  ...without(ppolicy, (text) => !isNamed(text, inSchemaFile)),
  objectclass: [
    "( 1.3.6.1.4.1.4754.2.99.1 NAME 'pwdPolicyChecker' SUP top AUXILIARY MAY pwdCheckModule )",
    `( 1.3.6.1.4.1.42.2.27.8.2.1 NAME 'pwdPolicy' SUP top AUXILIARY MUST pwdAttribute MAY ( ${PPOLICY_2_4.join(' $ ')} ) )`,
  ],
};
modules['ppolicy-2.4'] = without(ppolicy, (text) =>
  isNamed(text, [...inSchemaFile, 'pwdPolicy', 'pwdPolicyChecker']),
);

// slapd's own syntaxes are code, in lib/ldap/matching/syntaxes.ts.
const table = { system: { ...system, ldapsyntax: [] }, files, modules };
writeFileSync(
  new URL('../lib/ldap/schema/builtin-facts.json', import.meta.url),
  `${JSON.stringify(table, null, 2)}\n`,
);
