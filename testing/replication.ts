import { configPreamble } from './slapd';

export const SUFFIX = 'dc=example,dc=com';
export const ADMIN = { kind: 'simple', dn: `cn=admin,${SUFFIX}`, password: 'secret' } as const;
export const SUFFIX_ENTRY = `dn: ${SUFFIX}\nobjectClass: domain\ndc: example\n`;
export const PROVIDER = 'overlay syncprov';
export const MONITOR = `database monitor\naccess to * by dn.exact="${ADMIN.dn}" read by * none`;

/** A slapd.conf with one database, whose section ends with `rest`. */
export function oneDatabase(directory: string, ...rest: string[]): string {
  return `${configPreamble(undefined, ['back_mdb', 'syncprov'])}
database mdb
suffix ${SUFFIX}
rootdn ${ADMIN.dn}
rootpw ${ADMIN.password}
directory ${directory}
${rest.join('\n')}
`;
}

export function consumerOf(url: string, options = 'type=refreshAndPersist retry="1 +"'): string {
  return `syncrepl rid=7 provider=${url} searchbase=${SUFFIX} bindmethod=simple binddn=${ADMIN.dn} credentials=${ADMIN.password} ${options}`;
}
