// What slapd must find on its machine to start. It starts without the paths of all other directives.
import type { Release } from '../release';
import type { CatalogEntry } from './types';

export type TlsLibrary = 'OpenSSL' | 'GnuTLS';

export interface PathNeed {
  /** A `new-file` needs only its folder. A `library` is looked for along the modulepath. */
  readonly kind: 'file' | 'folder' | 'new-file' | 'library';
  readonly writes?: boolean;
  /** slapd tries the path as it reads the line, so a later line does not mend it. */
  readonly atOnce?: boolean;
  /** Earlier releases start without it. */
  readonly since?: Release;
  /** It counts only once a certificate, a key or an authority is set. */
  readonly withTls?: boolean;
  readonly onlyWith?: TlsLibrary;
}

const INPUT: PathNeed = { kind: 'file', atOnce: true };
const OUTPUT: PathNeed = { kind: 'new-file', writes: true };
const DATA: PathNeed = { kind: 'folder', writes: true, atOnce: true };

/** By owner and name. The path is the first argument. */
const PATH_NEEDS: Readonly<Record<string, PathNeed>> = {
  'core include': INPUT,
  'core rootDSE': INPUT,
  'core pidfile': OUTPUT,
  'core argsfile': OUTPUT,
  'core logfile': { ...OUTPUT, atOnce: true, since: '2.6' },
  'core TLSCertificateFile': { kind: 'file' },
  'core TLSCertificateKeyFile': { kind: 'file' },
  'core TLSCACertificateFile': { kind: 'file' },
  'core TLSCACertificatePath': { kind: 'folder', onlyWith: 'OpenSSL' },
  'core TLSDHParamFile': { kind: 'file', withTls: true },
  'core TLSCRLFile': { kind: 'file', withTls: true, onlyWith: 'GnuTLS' },
  'mdb directory': DATA,
  'bdb directory': DATA,
  'hdb directory': DATA,
  'wt directory': { ...DATA, atOnce: false },
  'bdb cryptfile': INPUT,
  'hdb cryptfile': INPUT,
  'sql baseobject': INPUT,
  'ppolicy ppolicy_check_module': { kind: 'library', atOnce: true },
};

export function pathNeedOf({ owner, name }: CatalogEntry): PathNeed | undefined {
  return PATH_NEEDS[`${owner.name} ${name}`];
}

export const TLS_KEY_PAIR = ['TLSCertificateFile', 'TLSCertificateKeyFile'];
export const TURNS_TLS_ON = [...TLS_KEY_PAIR, 'TLSCACertificateFile', 'TLSCACertificatePath'];

/** The modules that work only if another is there too. */
export const MODULE_NEEDS: ReadonlyMap<string, string> = new Map([
  ['back_meta', 'back_ldap'],
  ['back_asyncmeta', 'back_ldap'],
  ['translucent', 'back_ldap'],
]);
