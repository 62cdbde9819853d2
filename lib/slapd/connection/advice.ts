import { RESULT } from '@/lib/simulator/operations/result-codes';
import { type Address, describeAddress } from './address';
import { passwordPolicyError } from './controls';
import { ConnectionError, describeResult } from './errors';
import { PROTECTION_ADVICE } from './refusal';
import type { Bind, LdapResult } from './types';

const NO_ANSWER = 'ETIMEDOUT';

function codeOf(error: unknown): string {
  const { code, name } = error as NodeJS.ErrnoException;
  return name === 'AbortError' ? NO_ANSWER : (code ?? name);
}

const SOCKET_ADVICE: Readonly<Record<string, string>> = {
  ECONNREFUSED: 'Nothing listens there. Check that slapd runs, and that its `-h` option lists this address.',
  ENOENT:
    'There is no such socket. Check the path, that slapd runs, and that its `-h` option lists `ldapi://`.',
  EACCES: 'The console’s user may not open the socket. Check its permissions and those of its folder.',
  [NO_ANSWER]: 'Nothing answered in time. Check the host, and any firewall on the way.',
};

export function socketFailure(error: unknown, address: Address): ConnectionError {
  const code = codeOf(error);
  if (address.scheme !== 'ldapi' && (error as NodeJS.ErrnoException).syscall === 'getaddrinfo')
    return new ConnectionError(
      'name',
      `The name ${address.host} does not resolve (${code}).`,
      'Check its spelling, and the DNS of the machine that runs the console.',
    );
  return new ConnectionError(
    'tcp',
    `Cannot connect to ${describeAddress(address)} (${code}).`,
    SOCKET_ADVICE[code] ?? 'Check the address, and the network between the console and the server.',
  );
}

const TLS_CAUSES: readonly (readonly [code: RegExp, message: string, advice: string])[] = [
  [
    /ALTNAME/,
    'The server’s certificate is for another host name.',
    'Connect by a name that the certificate lists, or issue one for this name.',
  ],
  [/CERT_HAS_EXPIRED/, 'The server’s certificate has expired.', 'Renew it, and have slapd load the new one.'],
  [/NOT_YET_VALID/, 'The server’s certificate is not valid yet.', 'Check the clocks of both machines.'],
  [
    /SELF_SIGNED|UNABLE_TO_(GET|VERIFY)|CERT_(UNTRUSTED|SIGNATURE)/,
    'The server’s certificate is not signed by a trusted authority.',
    'Give this server the certificate of the CA that signed it, with any intermediate ones, in PEM form.',
  ],
  [
    /^ERR_OSSL/,
    'The client certificate or its key cannot be used.',
    'Give both in PEM form. The key must belong to the certificate and have no passphrase.',
  ],
];

export function tlsFailure(error: unknown): ConnectionError {
  const code = codeOf(error);
  const cause = TLS_CAUSES.find(([pattern]) => pattern.test(code));
  const names = (error as { cert?: { subjectaltname?: string } }).cert?.subjectaltname;
  if (cause) return new ConnectionError('tls', names ? `${cause[1]} It lists ${names}.` : cause[1], cause[2]);
  return new ConnectionError(
    'tls',
    `The TLS handshake failed (${code}).`,
    'Use `ldaps://` for a TLS port and StartTLS for a plain one. Check whether slapd demands a client certificate.',
  );
}

export function startTlsRefusal(result: LdapResult): ConnectionError {
  return new ConnectionError(
    'tls',
    `The server refused StartTLS. ${describeResult(result)}.`,
    'Give slapd a certificate with `TLSCertificateFile` and `TLSCertificateKeyFile`. No password was sent.',
    result,
  );
}

function bindAdvice(code: number, bind: Bind): string {
  if (code === RESULT.confidentialityRequired || code === RESULT.strongerAuthRequired)
    return PROTECTION_ADVICE;
  if (bind.kind === 'external')
    return 'SASL EXTERNAL needs `ldapi://`, or a client certificate that slapd asks for (`TLSVerifyClient`) and trusts.';
  if (code === RESULT.invalidDNSyntax) return 'Give a full DN, such as `cn=admin,dc=example,dc=com`.';
  if (code === RESULT.invalidCredentials)
    return 'Check the DN and the password. The account may be locked, or anonymous may lack `auth` access to `userPassword`.';
  return 'Check the server’s `disallow`, `require` and `restrict` settings, and its log.';
}

export function bindRefusal(result: LdapResult, bind: Bind): ConnectionError {
  const message =
    `The server refused the bind. ${describeResult(result)}. ${passwordPolicyError(result) ?? ''}`.trim();
  return new ConnectionError('bind', message, bindAdvice(result.code, bind), result);
}
