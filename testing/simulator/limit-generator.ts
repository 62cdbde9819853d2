// Random limits for the directory in company.ts.
import type { Random } from '../random';
import { BRANCH, GROUPS, PEOPLE, SUFFIX, group, person } from './company';

const SELECTORS = [
  'anonymous',
  'users',
  '*',
  `dn="${person('ann')}"`,
  `dn.self.exact="${person('bob')}"`,
  `dn.onelevel="${PEOPLE}"`,
  `dn.sub="${person('ann')}"`,
  `dn.children="${BRANCH}"`,
  'dn.regex="^uid=[bc]"',
  `dn.this="${PEOPLE}"`,
  `dn.this.subtree="${GROUPS}"`,
  `dn.this.one="${SUFFIX}"`,
  'dn.this.regex="^dc="',
  'dn.subtree=""',
  `group="${group('staff')}"`,
  `group/groupOfURLs/memberURL="${group('dynamic')}"`,
  `group/groupOfUniqueNames/uniqueMember="${group('unique')}"`,
  `"${person('cy')}"`,
];

export function randomSizes(random: Random): string {
  const size = (...words: string[]): string | number =>
    random.chance(0.25) ? random.pick(['unlimited', '-1', ...words]) : random.integer(0, 14);
  const makers = [
    () => `size=${size()}`,
    () => `size.soft=${size()}`,
    () => `size.hard=${size('soft')}`,
    () => `size.pr=${size('noEstimate')}`,
    () => `size.prtotal=${size('hard', 'disabled')}`,
    () => `size.unchecked=${random.pick([2, 5, 9, 20, 25, 'unlimited', 'disabled'])}`,
  ];
  return random
    .some(makers, 1, 3)
    .map((make) => make())
    .join(' ');
}

export function randomLimits(random: Random): string {
  const lines = random
    .some(SELECTORS, 0, 4)
    .map((selector) => `limits ${selector} ${randomSizes(random)}${random.chance(0.2) ? ' time=100' : ''}`);
  if (random.chance(0.5))
    lines.push(`sizelimit ${random.chance(0.5) ? random.integer(1, 12) : randomSizes(random)}`);
  return random.shuffle(lines).join('\n');
}
