// What the slapd under test has built in, and what each of its modules adds.
import { readdirSync } from 'node:fs';
import { parseLdif } from '@/lib/ldap/ldif/read';
import { run } from './process';
import { MODULE_DIR } from './release';
import { withSlapdFolder } from './slapd';

/** ppm is no module of slapd: the ppolicy overlay loads it to check passwords. */
export function installedModules(): string[] {
  return readdirSync(MODULE_DIR)
    .filter((file) => file.endsWith('.so') && file !== 'ppm.so')
    .map((file) => file.slice(0, -'.so'.length))
    .sort();
}

export type SchemaEntry = (attribute: string) => string[];

/**
 * The entry cn=schema,cn=config of a slapd.conf, or the one below it that has this name. It shows what
 * cn=Subschema hides. Undefined if slapd refuses the file.
 */
export function schemaEntryOf(conf: string, name?: string): Promise<SchemaEntry | undefined> {
  return withSlapdFolder(async (folder) => {
    folder.writeConfig(conf);
    const { status, stdout } = await run('slapcat', [
      '-n0',
      '-f',
      folder.configPath,
      '-F',
      folder.directory('d'),
    ]);
    const wanted = name ? `}${name},cn=schema,cn=config` : 'cn=schema,cn=config';
    const record = parseLdif(stdout).records.find(({ dn }) => dn.endsWith(wanted));
    if (status !== 0 || !record) return undefined;
    return (attribute) =>
      record.lines.filter((line) => line.name === attribute).map(({ value }) => String(value));
  });
}
