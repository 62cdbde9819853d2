// The parameters of amavis's `$default_ldap`.
import { DEREF_MODES } from '@/lib/ldap/dataset/aliases';

export const DEFAULT_FILTER = '(&(objectClass=amavisAccount)(mail=%m))';

export interface Parameter {
  readonly group: 'Search' | 'Connection' | 'Bind' | 'TLS';
  readonly help: string;
  /** amavis's default. */
  readonly fallback?: string;
  readonly kind?: 'flag' | 'number' | 'list' | 'secret';
  readonly choices?: readonly string[];
}

const TABLE = {
  hostname: {
    group: 'Connection',
    kind: 'list',
    fallback: 'localhost',
    help: 'Hosts or URLs. The next is tried only if one cannot be reached.',
  },
  port: { group: 'Connection', kind: 'number', help: '389, or 636 for ldaps. A port in the host name wins.' },
  scheme: {
    group: 'Connection',
    choices: ['ldap', 'ldaps', 'ldapi'],
    help: 'For hosts that are not URLs; ldap unless the name starts with ldaps.',
  },
  localaddr: { group: 'Connection', help: 'The address to connect from.' },
  inet6: { group: 'Connection', kind: 'flag', help: 'Use IPv6 where Perl supports it.' },
  version: { group: 'Connection', choices: ['2', '3'], fallback: '3', help: 'Of the LDAP protocol.' },
  timeout: {
    group: 'Connection',
    kind: 'number',
    fallback: '120',
    help: 'Seconds to wait for a connection.',
  },
  base: { group: 'Search', help: 'Where the search starts. %d is the domain of the address.' },
  query_filter: {
    group: 'Search',
    fallback: DEFAULT_FILTER,
    help: 'Each (attribute=%m) is tried with all keys.',
  },
  scope: {
    group: 'Search',
    choices: ['base', 'one', 'sub', 'children'],
    fallback: 'sub',
    help: 'How far below the base.',
  },
  deref: { group: 'Search', choices: DEREF_MODES, fallback: 'find', help: 'When aliases are followed.' },
  bind_dn: { group: 'Bind', help: 'Without it, amavis searches anonymously.' },
  bind_password: { group: 'Bind', kind: 'secret', help: 'Viewers never get it.' },
  sasl: { group: 'Bind', kind: 'flag', fallback: '0', help: 'Bind with SASL.' },
  sasl_mech: { group: 'Bind', help: 'Mechanisms, with spaces between.' },
  sasl_auth_id: { group: 'Bind', help: 'The SASL user name.' },
  tls: { group: 'TLS', kind: 'flag', fallback: '0', help: 'Use StartTLS.' },
  verify: {
    group: 'TLS',
    choices: ['none', 'optional', 'require'],
    fallback: 'none',
    help: "Whether the server's certificate is checked.",
  },
  sslversion: { group: 'TLS', fallback: 'tlsv1', help: 'Such as tlsv1_2.' },
  cafile: { group: 'TLS', help: 'A file with the authority to trust.' },
  capath: { group: 'TLS', help: 'A folder of such files.' },
  clientcert: { group: 'TLS', help: "A file with amavis's own certificate." },
  clientkey: { group: 'TLS', help: 'A file with its private key.' },
} satisfies Record<string, Parameter>;

export type ParameterName = keyof typeof TABLE;
export const PARAMETERS: Readonly<Record<ParameterName, Parameter>> = TABLE;
export const PARAMETER_NAMES = Object.keys(TABLE) as ParameterName[];

export function isParameterName(name: string): name is ParameterName {
  return Object.hasOwn(TABLE, name);
}
