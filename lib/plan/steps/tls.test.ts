import { expect, test } from 'vitest';
import { linesOfWrite, planBetween, serverWith, stepLines } from '@/testing/deploy/model';
import { changesTls, certificateRemovalWorkaround, tlsRepair } from './tls';

const TLS = { global: 'TLSCertificateFile /a.pem\nTLSCertificateKeyFile /a.key' };

test('a certificate and its key change in one write, apart from other settings', () => {
  const plan = planBetween({}, { global: `threads 4\n${TLS.global}` }, { release: '2.5' });
  expect(stepLines(plan)).toEqual([
    ['add olcTLSCertificateFile: /a.pem', 'add olcTLSCertificateKeyFile: /a.key'],
    ['add olcThreads: 4'],
  ]);
  expect(plan.steps.map(({ write }) => changesTls(write))).toEqual([true, false]);
});

test('the repair of a failed change writes each of its attributes again, also an absent one', () => {
  const [{ write }] = planBetween(TLS, {
    global: `${TLS.global.replace('a.pem', 'b.pem')}\nTLSCipherSuite BAD`,
  }).steps;
  expect(linesOfWrite(tlsRepair(serverWith(TLS), write))).toEqual([
    'replace olcTLSCertificateFile: /a.pem',
    'add olcTLSCipherSuite: BAD',
    'delete olcTLSCipherSuite:',
  ]);
});

test('before 2.6, the last certificate is removed while a placeholder is in memory', () => {
  const [{ write }] = planBetween(TLS, {}, { release: '2.5' }).steps;
  expect(certificateRemovalWorkaround(serverWith(TLS, '2.5'), write).map(linesOfWrite)).toEqual([
    ['add olcTLSCACertificatePath: /nonexistent', 'replace olcTLSCipherSuite: NO-SUCH-CIPHER'],
    [...linesOfWrite(write), 'add olcTLSCipherSuite: 0', 'delete olcTLSCipherSuite:'],
    ['add olcTLSCACertificatePath: 0', 'delete olcTLSCACertificatePath:'],
  ]);
  expect(certificateRemovalWorkaround(serverWith(TLS), write)).toBeUndefined();
});

test('on 2.6, TLS cannot be switched off again', () => {
  expect(planBetween({}, TLS)).toMatchObject({
    steps: [{ flags: ['irreversible', 'tls'], undo: [] }],
    warnings: [expect.stringContaining('cannot switch TLS off again')],
  });
  expect(planBetween(TLS, {})).toMatchObject({
    steps: [],
    leftovers: [
      expect.stringContaining('TLSCertificateFile stays'),
      expect.stringContaining('TLSCertificateKeyFile stays'),
    ],
  });
});
