import { readFileSync } from 'node:fs';
import { MODULE_DIR, RELEASE, SCHEMA_DIR, type SlapdFolder } from './slapd';

export function readSample(path: string): string {
  return readFileSync(new URL(`../sample/${path}`, import.meta.url), 'utf8');
}

/** Writes the sample's configuration with this machine's paths, and with `globalLines` added. */
export function writeSampleConfig(folder: SlapdFolder, globalLines = ''): void {
  folder.write('schema/mail.schema', readSample('schema/mail.schema'));
  // Later releases have this schema built in.
  const ppolicy = RELEASE === '2.4' ? 'include /etc/ldap/schema/ppolicy.schema\n' : '';
  folder.writeConfig(
    readSample('slapd.conf')
      .replace('\nmodulepath', `${ppolicy}${globalLines}\nmodulepath`)
      .replaceAll('/etc/ldap/schema', SCHEMA_DIR)
      .replace('/usr/lib/ldap', MODULE_DIR)
      .replace('/var/lib/ldap', `${folder.directory('data')}\ndbnosync`),
  );
}
