import { LEVELS } from '@/lib/config/grammars/access/privileges';
import { decideAccess } from '@/lib/simulator/access/evaluate';
import { requesterOf } from '@/lib/simulator/access/request';
import { CLI_PATH } from '@/testing/cli';
import { runOrThrow } from '@/testing/process';
import { Random } from '@/testing/random';
import {
  BENCH_ATTRIBUTES,
  TWENTY_RULES,
  organisationConfig,
  organisationLdif,
} from '@/testing/simulator/organisation';
import { simulatorOf } from '@/testing/simulator/simulator';
import { askSlapacl } from '@/testing/simulator/slapacl';
import { withSlapdFolder } from '@/testing/slapd';
import { type Figure, elapsedMs, medianMs } from './measure';

const ENTRIES = 5000;
const DECISIONS = 200_000;
const SIMULATED_PAIRS = 200_000;
const SLAPACL_PAIRS = 100;

export function measure(): Promise<Figure[]> {
  return withSlapdFolder(async (folder) => {
    const random = new Random(1);
    const ldif = organisationLdif(ENTRIES);
    const text = organisationConfig(TWENTY_RULES, folder.directory('db'));
    const { server } = simulatorOf(text, ldif);
    const { entries } = server.dataset;
    const requests = Array.from({ length: DECISIONS }, () => ({
      requester: requesterOf(random.pick(entries).normalDn),
      entry: random.pick(entries),
      attribute: server.schema.describe(random.pick(BENCH_ATTRIBUTES)) ?? server.schema.builtIn('entry'),
      value: undefined,
    }));
    const deciding = await medianMs(
      () =>
        requests.filter((request) =>
          decideAccess(server.accessDatabaseOf(request.entry.normalDn), request).allows('read'),
        ),
      7,
      2,
    );

    const questions = requests.slice(0, SIMULATED_PAIRS).map(({ requester, entry, attribute }) => ({
      kind: 'access',
      as: requester.dn,
      entry: entry.dn,
      attribute: attribute.name,
      level: random.pick(LEVELS),
    }));
    const input = questions.map((question) => `${JSON.stringify(question)}\n`).join('');
    const command = [
      CLI_PATH,
      'simulate',
      '--no-trace',
      '--config',
      folder.writeConfig(text),
      '--data',
      folder.write('data.ldif', ldif),
    ];
    const simulating = await elapsedMs(() => runOrThrow(process.execPath, command, { input }));
    await folder.load(ldif);
    const asking = await elapsedMs(async () => {
      for (const question of questions.slice(0, SLAPACL_PAIRS))
        await askSlapacl(folder, question.as, question.entry, [question]);
    });
    const [ours, theirs] = [(1000 * SIMULATED_PAIRS) / simulating, (1000 * SLAPACL_PAIRS) / asking];
    return [
      {
        name: 'Decisions without trace, 20 rules',
        value: (1000 * DECISIONS) / deciding,
        unit: 'a second',
        atLeast: 500_000,
      },
      { name: '`simulate --no-trace`, whole process', value: ours, unit: 'pairs a second' },
      { name: 'slapacl', value: theirs, unit: 'pairs a second' },
      { name: '`simulate` against slapacl', value: ours / theirs, unit: 'times as fast', atLeast: 200 },
    ];
  });
}
