import { answerAmavis } from '@/lib/amavis/answer';
import { accounts, mailConfig } from '@/testing/amavis/accounts';
import { SUFFIX } from '@/testing/amavis/generator';
import { simulatorOf } from '@/testing/simulator/simulator';
import { elapsedMs, medianMs, type Figure } from './measure';

const ENTRIES = 100_000;
const DOMAINS = 1000;
const POLICY = `index objectClass,mail eq
limits anonymous size.unchecked=5000
access to attrs=userPassword by anonymous auth
access to * by * read`;

const addressOf = (number: number): string => `user${number}@d${number % DOMAINS}.example.com`;

function account(number: number): Record<string, string> {
  const mail = number < DOMAINS ? `@d${number}.example.com` : addressOf(number);
  return { mail, amavisSpamKillLevel: String(number % 10), amavisWhitelistSender: '@example.net' };
}

export async function measure(): Promise<Figure[]> {
  const byName = Object.fromEntries(Array.from({ length: ENTRIES }, (_, at) => [`n${at}`, account(at)]));
  // The last accounts repeat the address of an earlier one, so that they tie.
  for (let at = 0; at < DOMAINS; at++) byName[`n${ENTRIES - 1 - at}`] = account(DOMAINS + at);
  const simulator = simulatorOf(mailConfig(POLICY), accounts(byName));
  const lookUpFrom = (first: number, expected: number) => {
    let number = first;
    return (): void => {
      const question = {
        kind: 'amavis',
        address: addressOf(number++),
        sender: 'a@example.net',
        base: SUFFIX,
      };
      const answer = answerAmavis(simulator, question);
      if (!('entries' in answer) || answer.entries.length !== expected)
        throw new Error('The lookup is wrong.');
    };
  };
  const plain = lookUpFrom(ENTRIES / 2, 2);
  return [
    {
      name: 'First amavis lookup in 100,000 entries, which indexes them',
      value: await elapsedMs(plain),
      unit: 'ms',
    },
    { name: 'Each further lookup, with its trace', value: await medianMs(plain), unit: 'ms', atMost: 50 },
    {
      name: 'The same, where entries tie',
      value: await medianMs(lookUpFrom(DOMAINS, 3)),
      unit: 'ms',
      atMost: 50,
    },
  ];
}
