// Writes sample/slapd.log.gz from a real slapd: `npx tsx scripts/sample-traffic.ts`.
// Only the times, the addresses and the socket's path are changed afterwards.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { makeCertificate } from '@/testing/certificates';
import { readSample, writeSampleConfig } from '@/testing/sample-company';
import { withSlapdFolder, type RunningSlapd, type SlapdFolder } from '@/testing/slapd';
import { SampleClient } from './sample-traffic/client';
import { visitsOfTheDay, type Visit } from './sample-traffic/day';

const MIDNIGHT = Date.UTC(2026, 9, 6);
/** The harness takes connection 1000 to see whether slapd is up. */
const FIRST_CONNECTION = 1001;
const STATS_LINE = /^([0-9a-f]{8})\.([0-9a-f]{8}) 0x[0-9a-f]+ (conn=(\d+) .*)$/gm;

async function serve(folder: SlapdFolder, visits: readonly Visit[]): Promise<RunningSlapd> {
  const ca = await makeCertificate(folder, 'ca');
  const { path, keyPath } = await makeCertificate(folder, 'server', ca, 'IP:127.0.0.1');
  writeSampleConfig(folder, `TLSCertificateFile ${path}\nTLSCertificateKeyFile ${keyPath}`);
  await folder.load(readSample('directory.ldif'));
  const slapd = await folder.start(['-f', folder.configPath, '-d', 'stats']);
  try {
    for (const { origin, run } of visits) {
      const client = await SampleClient.open(slapd, origin, ca.pem);
      await run(client);
      client.close();
      await once(client.socket, 'close');
    }
  } finally {
    await slapd.stop();
  }
  return slapd;
}

/** Each connection moves to the time of its visit, and keeps its own pace. */
function spreadOverDay(log: string, visits: readonly Visit[]): string {
  const shifts = new Map<Visit, number>();
  const lines: { time: number; message: string }[] = [];
  let earliest = 0;
  for (const [, seconds = '', nanoseconds = '', message = '', conn] of log.matchAll(STATS_LINE)) {
    const visit = visits[Number(conn) - FIRST_CONNECTION];
    if (!visit) continue;
    const logged = parseInt(seconds, 16) * 1000 + parseInt(nanoseconds, 16) / 1e6;
    const shift = shifts.get(visit) ?? Math.max(MIDNIGHT + visit.second * 1000, earliest) - logged;
    shifts.set(visit, shift);
    lines.push({ time: logged + shift, message });
    earliest = Math.max(earliest, logged + shift);
  }
  return lines
    .sort((a, b) => a.time - b.time)
    .map(
      ({ time, message }) =>
        `${new Date(time).toISOString().replace('Z', '+00:00')} ldap1 slapd[812]: ${message}\n`,
    )
    .join('');
}

const visits = visitsOfTheDay();
const slapd = await withSlapdFolder((folder) => serve(folder, visits));
const log = spreadOverDay(slapd.log(), visits)
  .replaceAll(slapd.socketPath, '/run/slapd/ldapi')
  .replaceAll(`(IP=127.0.0.1:${slapd.port})`, '(IP=0.0.0.0:389)')
  .replace(/IP=127\.0\.(?=[1-9])/g, 'IP=10.0.');
if (log === '') throw new Error('No line was recognised. This needs slapd 2.5 or later.');
writeFileSync(new URL('../sample/slapd.log.gz', import.meta.url), gzipSync(log, { level: 9 }));
