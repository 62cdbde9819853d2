// Where a missing attribute, class, directive or module comes from.
import { describeReleases, entriesNamed } from '@/lib/config/catalog/catalog';
import { OVERLAYS, moduleInfo, moduleOf } from '@/lib/config/catalog/modules';
import { adviceOnDefiners } from '@/lib/config/grammars/names';
import { closest } from '@/lib/config/suggest';
import { schemaOfRelease } from '@/lib/ldap/schema/builtin';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { Site } from '../message';

/** Schemas that come with other software, by how their names begin. */
const FOREIGN_SCHEMAS: readonly (readonly [RegExp, string])[] = [
  [/^(?:sshPublicKey|ldapPublicKey)$/i, 'the openssh-lpk schema'],
  [/^sudo/i, "sudo's schema"],
  [/^samba/i, "Samba's schema"],
  [/^krb/i, "Kerberos's schema"],
  [/^radius/i, "FreeRADIUS's schema"],
  [/^eduPerson/i, 'the eduPerson schema'],
  [/^amavis/i, "amavis's schema"],
  [/^(?:groupOfMembers|automount\w*)$/i, 'the rfc2307bis schema'],
  [
    /^(?:user|group|sAMAccountName|userPrincipalName|userAccountControl|groupType)$/i,
    "Active Directory's schema",
  ],
];

/** The configuration's schema, or else the one that most servers load. */
export function schemaAt({ config, release }: Site): Schema {
  return config?.schema ?? schemaOfRelease(release, 'core', 'cosine', 'nis', 'inetorgperson');
}

/** A sentence that says who defines an attribute or class, or which name was meant. */
export function sourceOfName(name: string, site: Site): string {
  const { config, release } = site;
  const schema = schemaAt(site);
  const [shipped, in24] = [adviceOnDefiners(name, release), adviceOnDefiners(name, '2.4')];
  const foreign = FOREIGN_SCHEMAS.find(([names]) => names.test(name))?.[1];
  const names = [...schema.attributeTypes, ...schema.objectClasses].flatMap((each) => each.names);
  const isDefined = !!(schema.attributeType(name) ?? schema.objectClass(name));
  const meant = isDefined ? undefined : closest(name, names);
  return [
    foreign ? `It belongs to ${foreign}.` : shipped,
    !config && !foreign && in24 && in24 !== shipped && `In 2.4, ${in24.replace('It', 'it')}`,
    !foreign &&
      !shipped &&
      !isDefined &&
      (meant ? `Did you mean \`${meant}\`?` : 'OpenLDAP ships no such name.'),
    config &&
      isDefined &&
      'The configuration given defines it, so it comes too late there, or the server runs another.',
  ]
    .filter(Boolean)
    .join(' ');
}

/** A sentence that says to which overlay, backend or releases a directive or its cn=config attribute belongs. */
export function ownerOfDirective(name: string, { release }: Site): string | undefined {
  const entries = entriesNamed(name);
  const entry = entries.find(({ releases }) => releases.includes(release)) ?? entries[0];
  if (!entry) return undefined;
  const { owner, scope, releases } = entry;
  const era =
    releases.includes('2.4') && releases.includes('2.6') ? '' : ` Only ${describeReleases(entry)} has it.`;
  if (owner.kind === 'core') {
    const place = {
      database: 'a database',
      global: 'the global entry',
      'before-databases': 'the global entry',
    };
    const home = scope in place ? place[scope as keyof typeof place] : 'a database or the frontend';
    return `It belongs to ${home}.${era}`;
  }
  const info = moduleInfo(owner);
  const module = moduleOf(info, release);
  const objectClass = /^olc/i.test(name) && info?.objectClass;
  return `It belongs to the ${owner.name} ${owner.kind}${objectClass ? `, whose entry has the class \`${objectClass}\`` : ''}${module ? `, from the module \`${module}\`` : ''}.${era}`;
}

export function moduleOfOverlay(name: string): string | undefined {
  return OVERLAYS.get(name.toLowerCase())?.module;
}
