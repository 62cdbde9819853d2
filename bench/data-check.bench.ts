import { runCli } from '@/testing/cli';
import { LARGE_DATABASE, largeLdif } from '@/testing/large-company';
import { runOrThrow } from '@/testing/process';
import { configPreamble, withSlapdFolder } from '@/testing/slapd';
import { type Figure, elapsedMs, inTurns } from './measure';

const ENTRIES = 100_000;
const ORPHAN = 'dn: cn=last,ou=lost,dc=example,dc=com\nobjectClass: device\ncn: last\n';

export function measure(): Promise<Figure[]> {
  return withSlapdFolder(async (folder) => {
    const config = folder.writeConfig(
      `${configPreamble()}${LARGE_DATABASE}directory ${folder.directory('data')}\n`,
    );
    // slapadd -u does not look for parents, so only the check finds the last record's fault.
    const data = folder.write('data.ldif', `${largeLdif(ENTRIES - 1)}\n${ORPHAN}`);
    const check = async (): Promise<void> => {
      const { stdout } = await runCli(['check', data, '--with', config]);
      if (!stdout.endsWith('1 error, 0 warnings\n')) throw new Error(`The check said: ${stdout.slice(-500)}`);
    };
    const [slapadd, ours] = await inTurns(
      5,
      (times) => Math.min(...times),
      () => elapsedMs(() => runOrThrow('slapadd', ['-u', '-o', 'value-check=yes', '-f', config, '-l', data])),
      () => elapsedMs(check),
    );
    return [
      { name: 'slapadd -u -o value-check=yes, 100,000 entries, best of five', value: slapadd, unit: 'ms' },
      { name: 'check --with, the same entries', value: ours, unit: 'ms', atMost: 2 * slapadd },
    ];
  });
}
