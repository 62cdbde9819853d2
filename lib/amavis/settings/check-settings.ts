import { listed } from '@/lib/base/sentence';
import { parseDn } from '@/lib/ldap/dn/dn';
import { isAscii } from '@/lib/ldap/value';
import { asciiDomain } from '../lookup/idn';
import { fillFilter, parseQueryFilter } from '../lookup/query';
import { isLocalUrl, urlsOf, usesStartTls } from './endpoint';
import { PARAMETERS, PARAMETER_NAMES, type ParameterName } from './parameters';
import { type AmavisSettings, parameterOf } from './settings';

export interface SettingProblem {
  readonly setting: ParameterName | 'localDomains';
  /** With an error, amavis cannot look anything up. */
  readonly severity: 'error' | 'warning';
  readonly message: string;
}

const LAST_PORT = 65_535;

function whyInvalid(name: ParameterName, value: string): string | undefined {
  const { choices } = PARAMETERS[name];
  if (choices && !choices.includes(value)) return `${name} is ${listed(choices, 'or')}.`;
  if (name === 'port' && !(/^[1-9]\d*$/.test(value) && Number(value) <= LAST_PORT))
    return `A port is a number from 1 to ${LAST_PORT}.`;
  if (name === 'timeout' && !/^\d+(\.\d+)?$/.test(value)) return 'The timeout is a number of seconds.';
  const read =
    name === 'query_filter'
      ? parseQueryFilter(value)
      : name === 'base' || name === 'bind_dn'
        ? parseDn(value.replaceAll('%d', 'd'))
        : undefined;
  return read?.ok === false ? read.error.message : undefined;
}

function* warningsFor(settings: AmavisSettings): Generator<[SettingProblem['setting'], string]> {
  const { base, bind_dn: dn, bind_password: password, query_filter: filter = '', ...ldap } = settings.ldap;
  const urls = urlsOf(settings);
  if (base === undefined)
    yield ['base', 'Without a base, amavis finds nothing unless slapd has a defaultsearchbase.'];
  if (fillFilter(filter, []).includes('%m'))
    yield ['query_filter', '`%m` is filled in only as `(attribute=%m)`.'];
  else if (filter.includes('%d')) yield ['query_filter', '`%d` is filled in only in the base.'];
  if (dn && !password && ldap.sasl !== '1') yield ['bind_password', 'The bind DN has no password.'];
  if (password && !dn && ldap.sasl !== '1') yield ['bind_dn', 'Without a bind DN, the password is not used.'];
  if (
    password &&
    urls.some((url) => url.startsWith('ldap:') && !usesStartTls(settings, url) && !isLocalUrl(url))
  )
    yield ['tls', 'The password crosses the network unencrypted.'];
  if (ldap.tls === '1' && urls.some((url) => url.startsWith('ldaps:')))
    yield ['tls', 'StartTLS fails on an ldaps connection, which is encrypted already.'];
  if (parameterOf(settings, 'verify') === 'none')
    yield [
      'verify',
      'With verify `none`, which is the default, amavis trusts any certificate. Choose `require`.',
    ];
  else if (!ldap.cafile && !ldap.capath) yield ['cafile', 'Checking a certificate needs cafile or capath.'];
  if (!ldap.clientcert !== !ldap.clientkey)
    yield ['clientkey', 'A client certificate and its key go together.'];
  for (const domain of settings.localDomains.filter((name) => !isAscii(name)))
    yield [
      'localDomains',
      `amavis compares in punycode, so write \`${domain}\` as \`${asciiDomain(domain)}\`.`,
    ];
}

export function checkSettings(settings: AmavisSettings): SettingProblem[] {
  const errors = PARAMETER_NAMES.flatMap((setting): SettingProblem[] => {
    const value = settings.ldap[setting];
    const message = value === undefined ? undefined : whyInvalid(setting, value);
    return message ? [{ setting, severity: 'error', message }] : [];
  });
  const warnings = [...warningsFor(settings)]
    .filter(([setting]) => !errors.some((error) => error.setting === setting))
    .map(([setting, message]): SettingProblem => ({ setting, severity: 'warning', message }));
  return [...errors, ...warnings];
}
