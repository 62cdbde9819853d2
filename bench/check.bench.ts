import { checkConfig } from '@/lib/check/check';
import { loadConfigFromText } from '@/lib/config/load';
import { runOrThrow } from '@/testing/process';
import { RELEASE, configPreamble, withSlapdFolder } from '@/testing/slapd';
import { type Figure, inTurns, median, medianMs } from './measure';

const ROUNDS = 15;

/** One tenant's database: 100 lines, most of them access rules. */
function database(index: number, directory: string): string {
  const suffix = `dc=tenant${index},dc=example`;
  const rules = Array.from(
    { length: 16 },
    (_, unit) => `access to dn.subtree="ou=unit${unit},${suffix}" attrs=mail,telephoneNumber
  by group.exact="cn=owners${unit},ou=groups,${suffix}" write
  by dn.regex="^uid=[^,]+,ou=unit${unit},${suffix}$" read
  by users search
  by * none`,
  );
  return `# Tenant ${index}
database mdb
suffix "${suffix}"
rootdn "cn=admin,${suffix}"
rootpw {SSHA}c2FtcGxlc2FtcGxlc2FtcGxlc2FtcGxl
directory ${directory}
maxsize 1073741824
index objectClass,entryCSN,entryUUID eq
index cn,sn,mail eq,sub
limits users size.soft=100 size.hard=500
syncrepl rid=${index} provider=ldaps://provider.example.com searchbase="${suffix}"
  type=refreshAndPersist retry="60 +" bindmethod=simple binddn="cn=sync,${suffix}" credentials=sample
access to attrs=userPassword
  by self =xw
  by anonymous auth
${rules.join('\n')}
access to *
  by users read
overlay syncprov
syncprov-checkpoint 100 10

`;
}

function configOf(lines: number, directory: string): string {
  const databases = Array.from({ length: lines / 100 }, (_, index) => database(index, directory));
  return configPreamble(undefined, ['back_mdb', 'syncprov']) + databases.join('');
}

function check(text: string): void {
  const error = checkConfig(loadConfigFromText(text, RELEASE)).find(({ severity }) => severity === 'error');
  if (error) throw new Error(`The benchmark's file has an error: ${error.message}`);
}

export function measure(): Promise<Figure[]> {
  return withSlapdFolder(async (folder) => {
    const [small, large] = [configOf(2000, folder.path), configOf(20_000, folder.path)];
    const path = folder.writeConfig(small);
    await medianMs(() => check(small), 1, 30);
    const checkSmall = (): Promise<number> => medianMs(() => check(small), 5, 1);
    const [slaptest, ours] = await inTurns(
      ROUNDS,
      median,
      () => medianMs(() => runOrThrow('slaptest', ['-u', '-f', path]), 5, 1),
      checkSmall,
    );
    const [oursSmall, oursLarge] = await inTurns(ROUNDS, median, checkSmall, () =>
      medianMs(() => check(large), 3, 1),
    );
    return [
      { name: 'Check 2,000 lines with all lints', value: ours, unit: 'ms', atMost: 30 },
      { name: 'slaptest -u on the same file', value: slaptest, unit: 'ms' },
      { name: 'Our time over that of slaptest', value: ours / slaptest, unit: '×', atMost: 1 },
      { name: '20,000 lines over 2,000', value: oursLarge / oursSmall, unit: '×', atMost: 12 },
    ];
  });
}
