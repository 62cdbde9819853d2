import { loadDataset } from '@/lib/ldap/dataset/dataset-load';
import type { Question } from '@/lib/simulator/questions';
import { type Simulator, createSimulator } from '@/lib/simulator/simulator';
import { LARGE_CONFIG, largeLdif, largePersonDn } from '@/testing/large-company';
import { configOf } from '@/testing/simulator/simulator';
import { elapsedMs, type Figure } from './measure';

const ROUNDS = 300;
const BASE = 'dc=example,dc=com';
const ADMIN = `cn=admin,${BASE}`;
const OVERLAYS = ['memberof', 'refint', 'unique'];
const CONFIG = `${OVERLAYS.map((name) => `moduleload ${name}\n`).join('')}${LARGE_CONFIG}index objectClass,uid eq
overlay memberof
overlay refint
refint_attributes member manager
overlay unique
unique_uri ldap:///?mail?sub
`;

/** Somebody joins, gets a new address, is looked up and leaves. */
function storyOf(number: number): Question[] {
  const dn = largePersonDn(1_000_000 + number);
  const change = (lines: string): Question => ({
    kind: 'change',
    as: ADMIN,
    ldif: `dn: ${dn}\nchangetype: ${lines}\n`,
  });
  return [
    change(`add\nobjectClass: inetOrgPerson\ncn: New\nsn: New\nmail: new${number}@example.com`),
    change(`modify\nreplace: mail\nmail: other${number}@example.com`),
    {
      kind: 'search',
      as: largePersonDn(1),
      base: `ou=people,${BASE}`,
      filter: `(mail=other${number}@example.com)`,
    },
    change('delete'),
  ];
}

function tell(simulator: Simulator, from: number, rounds: number): void {
  for (let number = from; number < from + rounds; number++) {
    for (const question of storyOf(number)) {
      const answer = simulator.answer(question, { trace: false });
      if (!('result' in answer) || answer.result !== 0) throw new Error(JSON.stringify(answer));
    }
  }
}

function heapBytes(): number {
  globalThis.gc?.();
  return process.memoryUsage().heapUsed;
}

async function perQuestion(entries: number): Promise<{ ms: number; kilobytes: number }> {
  const config = configOf(CONFIG);
  const { dataset } = loadDataset(largeLdif(entries), config.schema);
  const simulator = createSimulator(config, dataset, { keepsChanges: true });
  // These build the indexes.
  tell(simulator, 0, ROUNDS);
  const before = heapBytes();
  const ms = await elapsedMs(() => tell(simulator, ROUNDS, ROUNDS));
  const kilobytes = (heapBytes() - before) / 1024;
  const questions = ROUNDS * storyOf(simulator.server.dataset.size).length;
  return { ms: ms / questions, kilobytes: kilobytes / questions };
}

export async function measure(): Promise<Figure[]> {
  const small = await perQuestion(10_000);
  const large = await perQuestion(100_000);
  return [
    {
      name: 'A kept change or a lookup in 100,000 entries, under three overlays',
      value: large.ms,
      unit: 'ms',
      atMost: 1,
    },
    { name: 'The same against 10,000 entries', value: large.ms / small.ms, unit: 'times as long', atMost: 2 },
    { name: 'Memory that each keeps', value: large.kilobytes, unit: 'kB', atMost: 10 },
  ];
}
