import { tlsProtocol } from '../../grammars/bind-options';
import { withLineCheck, each, one, oneOf, text, warnOnly } from '../../grammars/combinators';
import { verifyClientGrammar } from '../../grammars/core/server';
import * as normal from '../../meaning/normal-forms';
import { FILE, FOLDER, core, takes, word } from '../define';

const READS = { host: 'reads' } as const;
const DER = takes(
  '<base64>',
  withLineCheck(
    one(text),
    (_value, { format }) => format === 'slapd.conf' && 'This works only in cn=config. Name a file here.',
    'wrong-section',
  ),
  'binary',
);

export const TLS_DIRECTIVES = core({ scope: 'global', live: 'tls' }, [
  [
    'TLSCertificateFile',
    'olcTLSCertificateFile',
    FILE,
    "The server's certificate.",
    { ...READS, path: { kind: 'file' } },
  ],
  [
    'TLSCertificateKeyFile',
    'olcTLSCertificateKeyFile',
    FILE,
    "The private key of the server's certificate.",
    { ...READS, path: { kind: 'file' } },
  ],
  [
    'TLSCACertificateFile',
    'olcTLSCACertificateFile',
    FILE,
    'The certificates of the authorities that slapd trusts.',
    { ...READS, path: { kind: 'file' } },
  ],
  [
    'TLSCACertificatePath',
    'olcTLSCACertificatePath',
    FOLDER,
    'A folder of certificates of trusted authorities.',
    { ...READS, path: { kind: 'folder', onlyWith: 'OpenSSL' } },
  ],
  [
    'TLSCertificate',
    'olcTLSCertificate',
    DER,
    "The server's certificate itself. It works only in cn=config.",
    { since: '2.5' },
  ],
  [
    'TLSCertificateKey',
    'olcTLSCertificateKey',
    DER,
    'The private key itself. It works only in cn=config.',
    { since: '2.5', secret: 'arguments' },
  ],
  [
    'TLSCACertificate',
    'olcTLSCACertificate',
    DER,
    "A trusted authority's certificate itself. It works only in cn=config.",
    { since: '2.5' },
  ],
  [
    'TLSCipherSuite',
    'olcTLSCipherSuite',
    word('<ciphers>'),
    "The ciphers on offer, in the notation of slapd's TLS library: OpenSSL or GnuTLS.",
  ],
  [
    'TLSProtocolMin',
    'olcTLSProtocolMin',
    takes('<major>[.<minor>]', one(tlsProtocol)),
    'The oldest protocol allowed: 3.3 is TLS 1.2, and 3.4 is TLS 1.3.',
    { since: '2.4', shownUnset: ['0.0'], normalForm: normal.TLS_VERSION },
  ],
  [
    'TLSVerifyClient',
    'olcTLSVerifyClient',
    takes('never|allow|try|demand', verifyClientGrammar),
    'Whether clients are asked for a certificate, and must have one.',
    { default: 'never', normalForm: normal.CERTIFICATE_CHECK },
  ],
  [
    'TLSDHParamFile',
    'olcTLSDHParamFile',
    FILE,
    'The parameters of Diffie-Hellman key exchange.',
    { ...READS, since: '2.3', path: { kind: 'file', withTls: true } },
  ],
  [
    'TLSECName',
    'olcTLSECName',
    word('<curves>'),
    'The elliptic curves of key exchange. OpenSSL only.',
    { since: '2.4' },
  ],
  [
    'TLSCRLCheck',
    'olcTLSCRLCheck',
    takes(
      '[none|peer|all]',
      each(warnOnly(oneOf('none', 'peer', 'all'), 'A slapd built with OpenSSL refuses it.')),
    ),
    'Which certificates are checked against revocation lists. OpenSSL only.',
    { since: '2.3', default: 'none', maxArgs: Infinity },
  ],
  [
    'TLSCRLFile',
    'olcTLSCRLFile',
    FILE,
    'A list of revoked certificates. GnuTLS only.',
    { ...READS, since: '2.4', path: { kind: 'file', withTls: true, onlyWith: 'GnuTLS' } },
  ],
  ['TLSRandFile', 'olcTLSRandFile', FILE, 'A source of random bytes, on systems without one.', READS],
]);
