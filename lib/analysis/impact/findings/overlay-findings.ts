import { scaled } from '@/lib/base/steps';
import type { Comparison } from '../comparison';
import { overlayChanges } from '../overlay-changes';
import type { ImpactFinding } from '../types';
import type { GroupNamer } from './group-namer';
import { policyFindings } from './policy-findings';
import { referenceFindings } from './reference-findings';
import { refusalFindings } from './refusal-findings';
import { resultFindings } from './result-findings';

export function* overlayFindings(
  comparison: Comparison,
  wording: GroupNamer,
): Generator<number, ImpactFinding[]> {
  const findings: ImpactFinding[] = [];
  const edited = overlayChanges(comparison);
  for (const [at, changes] of edited.entries()) {
    findings.push(
      ...(yield* scaled(refusalFindings(comparison, changes), at / edited.length, (at + 1) / edited.length)),
      ...referenceFindings(comparison, changes),
      ...resultFindings(comparison, changes),
      ...policyFindings(comparison, wording, changes),
    );
  }
  return findings;
}
