import { reviewDirectory } from '@/lib/analysis/review/review';
import type { Review } from '@/lib/analysis/review/types';
import { finish } from '@/lib/base/steps';
import type { Simulator } from '@/lib/simulator/simulator';
import { COMPANY, ldifOf } from '../simulator/company';
import { configOf, oneDatabase, simulatorOf } from '../simulator/simulator';
import { textWithFix } from './ways';

const ABOUT = { revision: 'revision 4', dataset: 'company.ldif', date: '2030-01-31T09:00:00.000Z' };

/** Reviews the small company, or other entries, under some rules. */
export function reviewOfCompany(
  rules: string,
  { entries = COMPANY, as }: { entries?: typeof COMPANY; as?: string } = {},
): { review: Review; simulator: Simulator } {
  const simulator = simulatorOf(oneDatabase(rules), ldifOf(entries));
  const { config } = simulator.server;
  const steps = reviewDirectory(simulator, {
    about: ABOUT,
    as,
    withFix: (fix) => configOf(textWithFix(config, fix)),
  });
  return { review: finish(steps), simulator };
}
