// TLS cannot be set up, or a handshake fails.
import { hasSetting } from '@/lib/config/model/settings';
import { type Scene, defineMessage } from '../message';
import { CLIENT_RESULT } from '../paste/results';
import { statementsNamed } from '../places';

const FILES = ['TLSCertificateFile', 'TLSCertificateKeyFile', 'TLSCACertificateFile'] as const;
const UNTRUSTED = "The client does not trust the CA of the server's certificate.";
const OTHER_NAME = 'The certificate is for another host name, or has expired.';
const CLIENT_ADVICE =
  "Run the command with `-d 1`, which prints the reason. Name the CA with `TLS_CACERT` in `ldap.conf`, and connect by the certificate's name.";

function mayDemandCertificate({ config }: Scene): boolean {
  return (
    !config ||
    statementsNamed(config, 'TLSVerifyClient').some(({ directive }) =>
      /demand|hard|true/i.test(directive.rest.value),
    )
  );
}

export const TLS_MESSAGES = [
  defineMessage({
    id: 'tls-key-mismatch',
    wordings: [
      'key values mismatch',
      'certificate and the given key do not match',
      'TLS init def ctx failed: -60',
    ],
    follows: ['tls-key-mismatch'],
    refines: ['tls-file'],
    settings: FILES,
    account: {
      cause: 'The private key does not belong to the certificate.',
      advice:
        "Name the key that the certificate was issued for. In a chain file, the server's own certificate comes first.",
    },
  }),
  defineMessage({
    id: 'tls-cipher-list',
    wordings: ['could not set cipher list', 'no cipher match'],
    follows: ['tls-cipher-list'],
    settings: ['TLSCipherSuite'],
    account: {
      cause:
        "slapd's TLS library does not understand `TLSCipherSuite`. GnuTLS and OpenSSL write it differently, and Debian changed from the first to the second with 2.6.",
      advice:
        'Remove the setting, or write it for the library that `ldd` shows for slapd: `NORMAL` for GnuTLS, `HIGH` for OpenSSL.',
    },
  }),
  defineMessage({
    id: 'tls-file',
    wordings: [
      "TLS: opening `{path}' failed",
      'TLS: could not use {kind} `{path}`',
      "TLS: could not use {kind} `{path}'",
      'TLS: could not load verify locations',
      'TLS: could not load client CA list',
      'TLS: could not read',
      'TLS: could not use',
    ],
    follows: ['tls-file'],
    settings: FILES,
    account: ({ path }, { report: { text } }) => {
      const reason = /(No such file|Permission denied)/.exec(text)?.[1];
      return {
        cause: `slapd cannot load ${path ? `\`${path}\`` : 'one of its TLS files'}${reason ? (reason.startsWith('No') ? ': it does not exist' : ': its user may not read it') : ''}.`,
        possible: reason
          ? []
          : [
              "The file does not exist, or slapd's user may not read it.",
              'It is not PEM, or the key has a passphrase or does not belong to the certificate.',
            ],
        advice:
          'Test the path with `sudo -u openldap cat FILE`. Each folder above it must be open to that user, and to AppArmor or SELinux.',
      };
    },
  }),
  defineMessage({
    id: 'tls-init-failed',
    wordings: ['TLS init def ctx failed', 'TLS: init_def_ctx', 'Could not initialize TLS'],
    follows: ['tls'],
    settings: [...FILES, 'TLSCipherSuite'],
    account: (_, { report: { text }, config }) => ({
      cause: 'slapd cannot set up TLS with its settings.',
      possible: [
        !/No such file/.test(text) &&
          "slapd's user may not read the key or a certificate, or enter its folder.",
        !/Permission denied/.test(text) && 'One of the files does not exist.',
        !/No such file|Permission denied/.test(text) &&
          'A file is not PEM, or the key has a passphrase or belongs to another certificate.',
        !/No such file|Permission denied/.test(text) &&
          (!config || hasSetting(config.global, 'TLSCipherSuite')) &&
          '`TLSCipherSuite` is written for another TLS library.',
      ],
      advice:
        'Test each file with `sudo -u openldap cat FILE`. If that works, look for a denial by AppArmor or SELinux.',
    }),
  }),
  defineMessage({
    id: 'tls-not-configured',
    wordings: ['TLS not configured', 'TLS not supported'],
    account: {
      cause: 'slapd is to listen on `ldaps://`, and has no certificate.',
      advice: 'Set `TLSCertificateFile` and `TLSCertificateKeyFile`, or take `ldaps://` out of `-h`.',
    },
  }),
  defineMessage({
    id: 'tls-name-mismatch',
    wordings: [
      'hostname does not match',
      'TLS: hostname ({host}) does not match',
      'No subject alternative',
      'x509: certificate is valid for',
    ],
    account: {
      cause: "The server's certificate does not list the name by which the client connects.",
      advice:
        "Connect by a name in the certificate's subjectAltName, or issue one for this name. libldap replaces `localhost` with the machine's own name.",
    },
  }),
  defineMessage({
    id: 'tls-expired',
    wordings: ['certificate has expired', 'certificate expired', 'peer cert untrusted or revoked (0x402)'],
    settings: FILES,
    account: {
      cause: 'A certificate in the chain has expired. It may be that of the CA.',
      advice: 'Read the dates with `openssl x509 -noout -dates -in FILE`, renew it, and restart slapd.',
    },
  }),
  defineMessage({
    id: 'tls-untrusted',
    wordings: [
      'peer cert untrusted',
      'certificate verify failed',
      'unable to get local issuer',
      'self signed certificate',
      'self-signed certificate',
      'PKIX path building failed',
      'signed by unknown authority',
      'unknown ca',
      'issuer has been marked as not trusted',
      'issuer is not recognized',
    ],
    follows: ['tls-untrusted'],
    refines: ['tls-handshake-failed'],
    settings: FILES,
    account: {
      cause:
        "One side cannot trace the other's certificate to a CA that it trusts. Usually that is the client.",
      possible: [UNTRUSTED, 'The server does not send its intermediate certificates.'],
      advice:
        "Give the client the CA: `TLS_CACERT` in `ldap.conf`, or `tls_cacert=` in `syncrepl`. Put the whole chain in the server's certificate file.",
    },
  }),
  defineMessage({
    id: 'tls-client-certificate',
    wordings: [
      'No certificate was found',
      'peer did not return a certificate',
      'Certificate is required',
      'alert certificate required',
      'peer did not send any certificate',
    ],
    settings: ['TLSVerifyClient'],
    account: {
      cause: 'slapd demands a certificate of its clients, and this one sent none.',
      advice:
        'Set `TLSVerifyClient` to `try` or `never`, or give the client a certificate. In the osixia image that is `LDAP_TLS_VERIFY_CLIENT`.',
    },
  }),
  defineMessage({
    id: 'tls-wrong-port',
    wordings: [
      'unexpected TLS packet was received',
      'wrong version number',
      'TLS already started',
      'unknown protocol',
    ],
    when: ({ text }) => /TLS|SSL/.test(text),
    account: {
      cause:
        'The two sides disagree on when TLS begins: the client speaks plain LDAP or StartTLS to an `ldaps` port, or the reverse.',
      advice: 'Use either `ldaps://` on port 636 without StartTLS, or `ldap://` on port 389 with it.',
    },
  }),
  defineMessage({
    id: 'tls-no-common-cipher',
    wordings: [
      'Could not negotiate a supported cipher suite',
      'no shared cipher',
      'No supported cipher suites',
      'routines::unsupported protocol',
      'illegal or unsupported version',
    ],
    settings: ['TLSCipherSuite', 'TLSProtocolMin', 'TLSCertificateFile'],
    account: {
      cause: 'The client and slapd have no TLS version or cipher in common.',
      possible: [
        'The client is too old for `TLSProtocolMin` or `TLSCipherSuite`.',
        'slapd has no certificate loaded, and so can offer no cipher.',
      ],
      advice: 'See what the server offers with `openssl s_client -connect HOST:636`.',
    },
  }),
  defineMessage({
    id: 'starttls-unsupported',
    wordings: ['unsupported extended operation', 'unsupported operation "1.3.6.1.4.1.1466.20037"'],
    when: ({ text, request }) => /start_?tls|1466\.20037/i.test(text + (request?.oid ?? '')),
    follows: ['starttls-unsupported'],
    settings: FILES,
    account: {
      cause: 'The client asked for StartTLS, and this slapd has no certificate set up.',
      advice: 'Set `TLSCertificateFile` and `TLSCertificateKeyFile`, or turn StartTLS off in the client.',
    },
  }),
  defineMessage({
    id: 'tls-handshake-failed',
    wordings: [
      'TLS negotiation failure',
      "TLS: can't accept",
      "TLS: can't connect",
      'TLS connection was non-properly terminated',
    ],
    follows: ['tls'],
    settings: ['TLSVerifyClient', ...FILES],
    account: (_, scene) => ({
      cause: 'A TLS handshake broke off.',
      possible: [
        UNTRUSTED,
        OTHER_NAME,
        mayDemandCertificate(scene) && 'slapd demands a client certificate, by `TLSVerifyClient demand`.',
        'The client speaks plain LDAP to the `ldaps` port, or is a health check that only connects.',
      ],
      advice: `Try \`ldapwhoami\` from the client's machine. ${CLIENT_ADVICE}`,
    }),
  }),
  defineMessage({
    id: 'tls-library-error',
    wordings: ['TLS: error:'],
    follows: ['tls'],
    settings: FILES,
    account: {
      cause: 'The TLS library reports a failure. The line before says what slapd was doing.',
      advice: 'Paste that line too.',
    },
  }),
];

export const STARTTLS_FAILED = defineMessage({
  id: 'starttls-failed',
  results: [CLIENT_RESULT.connectError],
  follows: ['tls'],
  settings: FILES,
  account: {
    cause: 'The client reached the server, and then could not complete TLS.',
    possible: [UNTRUSTED, OTHER_NAME],
    advice: CLIENT_ADVICE,
  },
});
