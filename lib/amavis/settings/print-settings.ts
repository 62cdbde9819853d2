import { MASK } from '@/lib/config/stand-ins';
import { PARAMETERS, PARAMETER_NAMES, type ParameterName } from './parameters';
import { readSettingsFile } from './read-settings';
import { type AmavisSettings, wordsOf } from './settings';

const NAME_WIDTH = Math.max(...PARAMETER_NAMES.map(({ length }) => length));

function quote(text: string): string {
  if (!/[\r\n]/.test(text)) return `'${text.replace(/[\\']/g, '\\$&')}'`;
  return `"${text
    .replace(/[\\"$@]/g, '\\$&')
    .replaceAll('\n', '\\n')
    .replaceAll('\r', '\\r')}"`;
}

function printValue(name: ParameterName, value: string): string {
  const { kind } = PARAMETERS[name];
  const hosts = kind === 'list' ? wordsOf(value) : [];
  if (hosts.length > 1) return `[ ${hosts.map(quote).join(', ')} ]`;
  const isNumber = kind === 'flag' || kind === 'number' || name === 'version';
  return isNumber && /^(0|[1-9]\d{0,9})$/.test(value) ? value : quote(value);
}

/** The `$default_ldap` block, ready for amavisd.conf. */
export function printBlock({ ldap }: AmavisSettings): string {
  const lines = PARAMETER_NAMES.flatMap((name) => {
    const value = ldap[name];
    return value === undefined ? [] : `  ${name.padEnd(NAME_WIDTH)} => ${printValue(name, value)},\n`;
  });
  return `$default_ldap = {\n${lines.join('')}};\n`;
}

/** The text of the workspace's amavis settings file. */
export function printSettings(settings: AmavisSettings): string {
  const { recipientDelimiter, localDomains, bannedRules } = settings;
  const rules = bannedRules.map((name) => `  ${quote(name)} => undef,\n`).join('');
  return [
    printBlock(settings),
    recipientDelimiter && `$recipient_delimiter = ${quote(recipientDelimiter)};\n`,
    localDomains.length > 0 && `@local_domains_acl = ( ${localDomains.map(quote).join(', ')} );\n`,
    settings.noAtMeansDomain && '$ldap_lookups_no_at_means_domain = 1;\n',
    settings.localpartIsCaseSensitive && '$localpart_is_case_sensitive = 1;\n',
    rules &&
      `# Only the names are kept here. The tables stay in amavisd.conf.\n%banned_rules = (\n${rules});\n`,
  ]
    .filter(Boolean)
    .join('\n');
}

export function withMaskedPassword(settings: AmavisSettings): AmavisSettings {
  const { ldap } = settings;
  return ldap.bind_password === undefined
    ? settings
    : { ...settings, ldap: { ...ldap, bind_password: MASK } };
}

/**
 * The file for a viewer: printed afresh, so that comments and code, where a password may hide too, are gone.
 * Undefined past a limit, and where a stray quote has pulled the password's line into another value.
 */
export function maskSettings(text: string): string | undefined {
  const read = readSettingsFile(text);
  if (read.isRefused) return undefined;
  const settings = withMaskedPassword(read.settings);
  const rest = printSettings({ ...settings, ldap: { ...settings.ldap, bind_password: undefined } });
  return rest.includes('bind_password') ? undefined : printSettings(settings);
}
