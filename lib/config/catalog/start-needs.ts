// What slapd must find on its machine to start. A directive's row says so in `path`.
import type { Release } from '../release';
import type { CurrentName } from './names';

export type TlsLibrary = 'OpenSSL' | 'GnuTLS';

export interface PathNeed {
  /** A `new-file` needs only its folder. A `library` is looked for along the modulepath. */
  readonly kind: 'file' | 'folder' | 'new-file' | 'library';
  readonly writes?: boolean;
  /** slapd tries the path as it reads the line, so a later line cannot correct it. */
  readonly atOnce?: boolean;
  /** Earlier releases start even if the path is missing. */
  readonly since?: Release;
  /** The path is needed only if a certificate, a key or a certificate authority is set. */
  readonly withTls?: boolean;
  readonly onlyWith?: TlsLibrary;
}

export const INPUT_FILE: PathNeed = { kind: 'file', atOnce: true };
export const OUTPUT_FILE: PathNeed = { kind: 'new-file', writes: true };
export const DATA_FOLDER: PathNeed = { kind: 'folder', writes: true, atOnce: true };

export const TLS_KEY_PAIR: readonly CurrentName[] = ['TLSCertificateFile', 'TLSCertificateKeyFile'];
export const TURNS_TLS_ON: readonly CurrentName[] = [
  ...TLS_KEY_PAIR,
  'TLSCACertificateFile',
  'TLSCACertificatePath',
];

/** The modules that work only if another is there too. */
export const MODULE_NEEDS: ReadonlyMap<string, string> = new Map([
  ['back_meta', 'back_ldap'],
  ['back_asyncmeta', 'back_ldap'],
  ['translucent', 'back_ldap'],
]);
