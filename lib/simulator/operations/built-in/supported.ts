// The controls, extended operations and features that the root DSE lists.
import { modulesOf } from '@/lib/config/model/loaded-modules';
import { hasSetting } from '@/lib/config/model/settings';
import type { Config } from '@/lib/config/model/types';
import { type Release, isAtLeast } from '@/lib/config/release';
import { START_TLS } from '@/lib/ldap/oids';

export const SUPPORT_ATTRIBUTES = ['supportedControl', 'supportedExtension', 'supportedFeatures'] as const;
type Attribute = (typeof SUPPORT_ATTRIBUTES)[number];

/** `module` and `overlay` name what must be loaded or in use. */
interface Support {
  readonly attribute: Attribute;
  readonly oids: string;
  readonly since?: Release;
  readonly module?: string;
  readonly overlay?: string;
}

const OPENLDAP = '1.3.6.1.4.1.4203';
const NETSCAPE = '2.16.840.1.113730.3.4';

const SUPPORT: readonly Support[] = [
  { attribute: 'supportedControl', overlay: 'deref', oids: `${OPENLDAP}.666.5.16` },
  { attribute: 'supportedControl', overlay: 'sssvlv', oids: `${NETSCAPE}.9 1.2.840.113556.1.4.473` },
  { attribute: 'supportedControl', module: 'syncprov', oids: `${OPENLDAP}.1.9.1.1` },
  {
    attribute: 'supportedControl',
    module: 'ppolicy',
    oids: `${NETSCAPE}.5 ${NETSCAPE}.4 1.3.6.1.4.1.42.2.27.8.5.1`,
  },
  { attribute: 'supportedControl', module: 'ppolicy', since: '2.5', oids: '1.3.6.1.4.1.42.2.27.9.5.8' },
  {
    attribute: 'supportedControl',
    oids: `${NETSCAPE}.18 ${NETSCAPE}.2 ${OPENLDAP}.1.10.1 1.3.6.1.1.22 1.2.840.113556.1.4.319 1.2.826.0.1.3344810.2.3 1.3.6.1.1.13.2 1.3.6.1.1.13.1 1.3.6.1.1.12`,
  },
  { attribute: 'supportedExtension', oids: `${OPENLDAP}.1.11.1 ${OPENLDAP}.1.11.3 1.3.6.1.1.8` },
  { attribute: 'supportedExtension', since: '2.5', oids: '1.3.6.1.1.21.3 1.3.6.1.1.21.1' },
  {
    attribute: 'supportedFeatures',
    oids: `1.3.6.1.1.14 ${[1, 2, 3, 4, 5].map((number) => `${OPENLDAP}.1.5.${number}`).join(' ')}`,
  },
  { attribute: 'supportedFeatures', module: 'back_ldap', since: '2.5', oids: `${OPENLDAP}.666.11.6.2` },
];

const MEASURED_RELEASES: readonly Release[] = ['2.4', '2.5', '2.6'];

/** The modules and overlays that list nothing besides what `SUPPORT` says. */
const MEASURED =
  /^(?:back_(?:mdb|bdb|hdb|monitor|ldap|meta|asyncmeta|relay|null|passwd|dnssrv|perl|shell|sock|sql)|pw-(?:apr1|argon2|netscape|pbkdf2|sha2)|accesslog|argon2|auditlog|autogroup|collect|constraint|dds|deref|dyngroup|dynlist|glue|homedir|lastbind|memberof|nestgroup|otp|ppolicy|refint|remoteauth|retcode|rwm|seqmod|smbk5pwd|sssvlv|syncprov|translucent|unique|valsort)$/;

/** The lists, or a clause that says why they are not known. */
export function supportOf(config: Config): Record<Attribute, string[]> | string {
  const { release, global, databases } = config;
  if (!MEASURED_RELEASES.includes(release)) return `what OpenLDAP ${release} supports is not known here`;
  const modules = modulesOf(config);
  const overlays = [global, ...databases].flatMap((section) => section.overlays.map(({ name }) => name));
  const unmeasured = [...modules, ...overlays].find((name) => !MEASURED.test(name));
  if (unmeasured) return `what ${unmeasured} adds is not known here`;
  const compiledIn = overlays.find((name) => name !== 'glue' && !modules.includes(name));
  if (compiledIn) return `this slapd has ${compiledIn} built in, and may have more`;

  const lists: Record<Attribute, string[]> = {
    supportedControl: [],
    supportedExtension: [],
    supportedFeatures: [],
  };
  if (
    hasSetting(
      global,
      'TLSCertificateFile',
      'TLSCertificateKeyFile',
      'TLSCACertificateFile',
      'TLSCACertificatePath',
    )
  )
    lists.supportedExtension.push(START_TLS);
  for (const { attribute, oids, since = '2.4', module, overlay } of SUPPORT)
    if (
      isAtLeast(release, since) &&
      (!module || modules.includes(module)) &&
      (!overlay || overlays.includes(overlay))
    )
      lists[attribute].push(...oids.split(' '));
  return lists;
}
