// Servers to send change files to, each with its configuration in one of the forms in which people have it.
import { CONFIG_ADMIN, CONFIG_DATABASE, ConfigServer } from '../deploy/server';
import { runOrThrow } from '../process';
import type { Random } from '../random';
import { MODULE_DIR, SCHEMA_DIR } from '../release';
import { MONITOR_MODULES, type SlapdFolder, configPreamble } from '../slapd';
import { BASE } from './values';

const SCHEMAS = ['core', 'cosine', 'inetorgperson'];
const OWN_ATTRIBUTE = "( 1.3.6.1.4.1.32473.1.2 NAME 'nick1' SUP name )";

function confText(folder: SlapdFolder, random: Random, schemas: readonly string[]): string {
  const maybe = (...lines: string[]): string[] => lines.filter(() => random.chance(0.5));
  const overlays = maybe('memberof', 'refint', 'syncprov');
  const hasMonitor = random.chance(0.3);
  const rules = `# Passwords first.\naccess to attrs=userPassword\n  by self =xw\n  by anonymous auth\n# The rest.\naccess to * by dn="cn=Reader,${BASE}" read by group="cn=admins,${BASE}" write\n`;
  return [
    '# The site.',
    configPreamble(schemas, ['back_mdb', ...overlays, ...(hasMonitor ? MONITOR_MODULES : [])]),
    ...maybe(
      '# Logging.\nloglevel 256',
      'sizelimit 300',
      'require authc',
      'idletimeout 30',
      'access to dn.base="" by * read',
    ),
    `\n${CONFIG_DATABASE}\n# The main database.\ndatabase mdb\nsuffix "${BASE}"\nrootdn "cn=admin,${BASE}"`,
    `directory ${folder.directory('main')}`,
    ...maybe(
      'rootpw secret',
      'maxsize 33554432',
      'index objectClass eq',
      '# Logins.\nindex uid,mail eq,pres',
      'limits anonymous size=3',
    ),
    random.chance(0.3) ? `include ${folder.write('rules.conf', rules)}` : rules,
    ...overlays.map((name) => `overlay ${name}`),
    ...(hasMonitor ? ['\ndatabase monitor'] : []),
    '# The end.\n',
  ].join('\n');
}

function writtenLdif(folder: SlapdFolder, random: Random, schemas: readonly string[]): string {
  const maybe = (...lines: string[]): string =>
    lines
      .filter(() => random.chance(0.5))
      .map((line) => `${line}\n`)
      .join('');
  const isNumbered = random.chance(0.5);
  const n = (number: number): string => (isNumbered ? `{${number}}` : '');
  return `# The site.
dn: cn=config
objectClass: olcGlobal
cn: config
${maybe('# Logging.\nolcLogLevel: none', 'olcToolThreads: 1')}
dn: cn=module${n(0)},cn=config
objectClass: olcModuleList
cn: module${n(0)}
olcModulePath: ${MODULE_DIR}
olcModuleLoad: back_mdb
${maybe('olcModuleLoad: memberof.la')}
dn: cn=schema,cn=config
objectClass: olcSchemaConfig
cn: schema

${schemas.map((name) => `include: file://${SCHEMA_DIR}/${name}.ldif\n`).join(isNumbered ? '' : '\n')}
# Our own.
dn: cn=site1,cn=schema,cn=config
objectClass: olcSchemaConfig
cn: site1
olcAttributeTypes: ${OWN_ATTRIBUTE}

${maybe(`dn: olcDatabase=${n(-1)}frontend,cn=config\nobjectClass: olcDatabaseConfig\nobjectClass: olcFrontendConfig\nolcDatabase: ${n(-1)}frontend\nolcSizeLimit: 500\n`)}dn: olcDatabase=${n(0)}config,cn=config
objectClass: olcDatabaseConfig
olcDatabase: ${n(0)}config
olcRootPW: ${CONFIG_ADMIN.password}

# The main database.
dn: olcDatabase=${n(1)}mdb,cn=config
objectClass: olcDatabaseConfig
objectClass: olcMdbConfig
olcDatabase: ${n(1)}mdb
olcSuffix: ${BASE}
olcDbDirectory: ${folder.directory('main')}
${maybe(`olcRootDN: cn=admin,${BASE}\nolcRootPW: secret`, 'olcDbIndex: objectClass eq\nolcDbIndex: cn,uid eq')}# Passwords first.
olcAccess: ${n(0)}to attrs=userPassword
  by self write
  by anonymous auth
# The rest.
olcAccess: ${n(1)}to * by users read
# The end.
`;
}

/** The configuration of the folder's server, as slapcat exports it. */
async function exportConfig(folder: SlapdFolder): Promise<string> {
  return (await runOrThrow('slapcat', ['-n0', '-F', folder.directory('slapd.d')])).stdout;
}

/** Returns the path of the configuration: a slapd.conf, a written LDIF, an export or the slapd.d itself. */
export async function startRandomServer(
  folder: SlapdFolder,
  random: Random,
): Promise<{ server: ConfigServer; path: string }> {
  const schemas = random.chance(0.7) ? [...SCHEMAS, 'nis'] : SCHEMAS;
  const slapdD = folder.directory('slapd.d');
  const isConverted = random.chance(0.5);
  const path = isConverted
    ? folder.writeConfig(confText(folder, random, schemas))
    : folder.write('slapd.ldif', writtenLdif(folder, random, schemas));
  await (isConverted
    ? runOrThrow('slaptest', ['-n0', '-f', path, '-F', slapdD])
    : runOrThrow('slapadd', ['-n0', '-F', slapdD, '-l', path]));
  const given = random.chance(0.7)
    ? path
    : random.chance(0.5)
      ? slapdD
      : folder.write('export.ldif', await exportConfig(folder));
  return { server: await ConfigServer.start(folder, ['-F', slapdD]), path: given };
}
