import { expect, it } from 'vitest';
import { run, runOrThrow } from '@/testing/process';
import { Random, caseCount } from '@/testing/random';
import { ACCOUNTS, PASSWORD, ROOT, companyConfig, loadCompany, person } from '@/testing/simulator/company';
import { expectAgreement } from '@/testing/simulator/disagreement';
import { askSlapd, withSlapd } from '@/testing/simulator/live';
import {
  USERS,
  randomAuthRules,
  randomMappings,
  withRandomPermissions,
} from '@/testing/simulator/mapping-generator';
import { simulatorOf } from '@/testing/simulator/simulator';
import { RELEASE, withSlapdFolder } from '@/testing/slapd';

it('permits proxy authorization as a running slapd does', async () => {
  const random = new Random(6);
  const tally = { allowed: 0, denied: 0 };
  for (let data = 0; data < caseCount(2, 10); data++) {
    await withSlapdFolder(async (folder) => {
      const ldif = await loadCompany(folder, withRandomPermissions(random));
      for (const policy of random.some(['none', 'to', 'from', 'any', 'both', 'all'], caseCount(3, 6), 6)) {
        const anonymous = random.chance(0.3) ? 'allow proxy_authz_anon' : '';
        const text = companyConfig(folder, {
          global: [`authz-policy ${policy}`, anonymous, randomMappings(random), randomAuthRules(random)].join(
            '\n',
          ),
        });
        const simulator = simulatorOf(text, ldif, RELEASE);
        await withSlapd(folder, text, async (server) => {
          for (let count = 0; count < 25; count++) {
            const to = random.chance(0.6)
              ? `dn:${random.pick([...ACCOUNTS, ROOT, person('nobody'), ''])}`
              : `u:${random.pick(USERS)}`;
            const question = { kind: 'proxy', as: random.pick([...ACCOUNTS, ROOT, '']), to };
            const verdict = await askSlapd(server, question);
            expectAgreement(simulator, question, verdict);
            tally[verdict.allowed ? 'allowed' : 'denied']++;
          }
        });
      }
    });
  }
  console.log('Proxy requests that agree with slapd:', tally);
  expect(Math.min(tally.allowed, tally.denied)).toBeGreaterThanOrEqual(caseCount(20, 250));
});

/** One self-signed certificate is the server's, the client's and the authority. */
async function makeCertificate(folder, subject = '/O=Certs/CN=Bob') {
  const [certificate, key] = [folder.write('certificate.pem', ''), folder.write('key.pem', '')];
  const request = [
    'req',
    '-x509',
    '-newkey',
    'rsa:2048',
    '-nodes',
    '-days',
    '2',
    '-subj',
    subject,
    '-utf8',
    '-addext',
    'subjectAltName=IP:127.0.0.1',
  ];
  await runOrThrow('openssl', [...request, '-out', certificate, '-keyout', key]);
  return {
    certificate,
    lines: `TLSCACertificateFile ${certificate}\nTLSCertificateFile ${certificate}\nTLSCertificateKeyFile ${key}\nTLSVerifyClient try`,
    env: { LDAPTLS_CACERT: certificate, LDAPTLS_CERT: certificate, LDAPTLS_KEY: key },
  };
}

it('takes a certificate’s subject in each form that openssl prints', async () => {
  await withSlapdFolder(async (folder) => {
    const subject = String.raw`/C=DE/O=MÜller, Inc./OU=R\/D \+ "Q"/CN=x+UID=y/emailAddress=x@example.com`;
    const tls = await makeCertificate(folder, subject);
    const styles = [
      'oneline',
      'oneline,-esc_msb',
      'compat',
      'RFC2253',
      'utf8,sep_comma_plus_space',
      'multiline',
    ];
    const printed = await Promise.all(
      styles.map((style) =>
        runOrThrow('openssl', ['x509', '-in', tls.certificate, '-noout', '-subject', '-nameopt', style]),
      ),
    );
    for (const mapping of ['', 'authz-regexp o=müller cn=plain', 'authz-regexp o=m.C3.BCller cn=escaped']) {
      const text = companyConfig(folder, { global: `${tls.lines}\n${mapping}` });
      const { stdout } = await withSlapd(folder, text, ({ url }) =>
        run('ldapwhoami', ['-Q', '-Y', 'EXTERNAL', '-H', url, '-ZZ'], { env: tls.env }),
      );
      const simulator = simulatorOf(text, '', RELEASE);
      for (const { stdout: user } of printed) {
        const { dn } = simulator.answer({ kind: 'identity', mechanism: 'EXTERNAL', user });
        expect(`dn:${dn}`, user + mapping).toBe(stdout.trim());
      }
    }
  });
});

// The SASL modules that go with Debian's 2.4 have no SCRAM.
const CHALLENGES = RELEASE === '2.4' ? ['DIGEST-MD5'] : ['DIGEST-MD5', 'SCRAM-SHA-256'];

it('ends a SASL bind in the identity that a running slapd does', async () => {
  const random = new Random(8);
  const tally = {};
  await withSlapdFolder(async (folder) => {
    const ldif = await loadCompany(folder);
    const tls = await makeCertificate(folder);
    const peer = `gidNumber=${process.getgid()}+uidNumber=${process.getuid()},cn=peercred,cn=external,cn=auth`;
    for (let round = 0; round < caseCount(24, 150); round++) {
      const realm = random.chance(0.3) ? 'sasl-realm Example.com' : '';
      const text = companyConfig(folder, {
        global: [
          tls.lines,
          'sasl-secprops none\nsasl-auxprops slapd\nsasl-host localhost',
          realm,
          randomMappings(random),
          randomAuthRules(random),
        ].join('\n'),
      });
      const simulator = simulatorOf(text, ldif, RELEASE);
      // With a realm, Cyrus SASL looks for PLAIN's password under a second name, user@realm.
      const mechanisms = [...CHALLENGES, ...(realm ? [] : ['PLAIN'])];
      await withSlapd(folder, text, async (server) => {
        const logins = [
          { mechanism: 'EXTERNAL', user: peer, args: ['-H', server.ldapiUrl] },
          { mechanism: 'EXTERNAL', user: 'CN=Bob,O=Certs', args: ['-H', server.url, '-ZZ'] },
          ...random.some(USERS, 5, 5).map((user) => ({
            mechanism: random.pick(mechanisms),
            user,
            args: ['-H', server.url, '-U', user, '-w', PASSWORD],
          })),
        ];
        for (const { args, ...login } of logins) {
          const { status, stdout } = await run(
            'ldapwhoami',
            ['-Q', '-N', '-O', 'none', '-Y', login.mechanism, ...args],
            { env: tls.env },
          );
          const question = { kind: 'identity', ...login };
          // slapd checks a password against the mapped entry, so the bind fails exactly where there is none.
          const mapped = simulator.answer(question).dn;
          // It finds that entry with a search, which needs auth on more than a simple bind does.
          const mayUse = (attribute) =>
            simulator.answer({ kind: 'access', entry: mapped, attribute, level: 'auth' }).allowed;
          const hasPassword =
            login.mechanism === 'EXTERNAL' ||
            (simulator.answer({ kind: 'bind', entry: mapped }).result === 0 &&
              ['entry', 'objectClass'].every(mayUse));
          expectAgreement(simulator, question, {
            dn: status === 0 ? stdout.trim().slice('dn:'.length) : hasPassword ? 'the bind fails' : mapped,
          });
          const outcome = status === 0 ? login.mechanism : 'refused';
          tally[outcome] = (tally[outcome] ?? 0) + 1;
        }
      });
    }
  });
  console.log('SASL binds that agree with slapd:', tally);
  expect(Object.keys(tally).sort()).toEqual([...CHALLENGES, 'EXTERNAL', 'PLAIN', 'refused'].sort());
});
