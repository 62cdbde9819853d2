import { Option } from 'commander';
import { DEFAULT_RELEASE, RELEASES } from '@/lib/config/release';

/** Parses an option that may be given several times. */
export function collectRepeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export function targetOption(): Option {
  return new Option('--target <release>', 'the OpenLDAP release').choices(RELEASES).default(DEFAULT_RELEASE);
}

export function formatOption(formats: readonly [string, ...string[]]): Option {
  return new Option('--format <format>', 'the form of the output').choices(formats).default(formats[0]);
}

export function configOption(): Option {
  return new Option(
    '--config <CONFIG>',
    'a slapd.conf, a cn=config LDIF or a slapd.d folder',
  ).makeOptionMandatory();
}

export function dataOption(): Option {
  return new Option('--data <LDIF>', "the directory's entries, as slapcat or ldapsearch wrote them");
}

export function seedOption(): Option {
  return new Option('--seed', 'load the data through the overlays, as ldapadd by the rootdn would');
}

export function changesOption(): Option {
  return new Option(
    '--changes <FILE>',
    'a change file for cn=config, as ldapmodify takes it, in place of a whole text; may be repeated',
  ).argParser(collectRepeated);
}

export function logOption(): Option {
  return new Option(
    '--log <LOG>',
    "slapd's stats log, plain or gzipped, or the LDIF of an accesslog database; may be repeated",
  ).argParser(collectRepeated);
}
