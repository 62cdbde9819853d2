import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runOrThrow } from './process';
import type { SlapdFolder } from './slapd';

export interface Certificate {
  readonly path: string;
  readonly keyPath: string;
  readonly pem: string;
  readonly keyPem: string;
}

/** A certificate for `CN=name` that lasts 20 days. Without an issuer it is a CA. */
export async function makeCertificate(
  folder: SlapdFolder,
  name: string,
  issuer?: Certificate,
  altNames?: string,
): Promise<Certificate> {
  const path = join(folder.path, `${name}.pem`);
  const keyPath = join(folder.path, `${name}.key`);
  await runOrThrow('openssl', [
    ...'req -x509 -nodes -days 20 -newkey ec -pkeyopt ec_paramgen_curve:P-256'.split(' '),
    ...['-subj', `/CN=${name}`, '-out', path, '-keyout', keyPath],
    ...(issuer ? ['-CA', issuer.path, '-CAkey', issuer.keyPath, '-addext', 'basicConstraints=CA:FALSE'] : []),
    ...(altNames ? ['-addext', `subjectAltName=${altNames}`] : []),
  ]);
  return { path, keyPath, pem: readFileSync(path, 'utf8'), keyPem: readFileSync(keyPath, 'utf8') };
}
