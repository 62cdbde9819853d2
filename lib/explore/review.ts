// The Review view's queries.
import { EXPECTATIONS_FILE } from '@/lib/analysis/expectations/file';
import { type YamlProblem, readExpectations } from '@/lib/analysis/expectations/read';
import { type ReviewFormat, exportReview } from '@/lib/analysis/review/export/formats';
import type { Origin } from '@/lib/analysis/review/export/provenance';
import { readEarlierReview } from '@/lib/analysis/review/export/read-json';
import { type WayList, listWays } from '@/lib/analysis/review/export/way-list';
import { reviewDirectory } from '@/lib/analysis/review/review';
import { type ComparedReview, type ReviewChanges, changesSince } from '@/lib/analysis/review/since';
import type { Review } from '@/lib/analysis/review/types';
import { acceptWay, withSensitive } from '@/lib/analysis/review/ways/accept';
import type { Way } from '@/lib/analysis/review/ways/types';
import type { Simulator } from '@/lib/simulator/simulator';
import { type ConfigFiles, loadWithFix } from './config-files';
import type { WithTraffic } from './traffic';

export interface ShownReview {
  readonly review: Review;
  readonly ways: WayList;
  /** The attributes that the workspace names as sensitive. */
  readonly sensitive: readonly string[];
  /** Mistakes in the expectations, for which a way may not count as accepted. */
  readonly problems: readonly YamlProblem[];
}

export function* reviewDraft(
  simulator: Simulator,
  { draft, about, as }: { draft: ConfigFiles; about: Origin; as?: string },
  { traffic }: WithTraffic,
): Generator<number, ShownReview> {
  const expectations = draft.files.find(({ path }) => path === EXPECTATIONS_FILE);
  const { review: settings, problems } = readExpectations(expectations?.text ?? '');
  const review = yield* reviewDirectory(simulator, {
    about,
    as,
    traffic,
    settings,
    withFix: (fix) => loadWithFix(draft, fix),
  });
  // The screen shows these by themselves, but an export has only its notes.
  const mistakes = problems
    .slice(0, 1)
    .map(
      ({ line, message }) =>
        `${EXPECTATIONS_FILE} has a mistake on line ${line}, so accepted ways and sensitive attributes may be missing. ${message}`,
    );
  return {
    review: { ...review, notes: [...mistakes, ...review.notes] },
    ways: listWays(review.paths),
    sensitive: settings.sensitive,
    problems,
  };
}

interface Expectations {
  readonly text: string | undefined;
}

export const REVIEW_QUERIES = {
  reviewChanges: (
    simulator: Simulator,
    { review, name, text }: { review: Review; name: string; text: string },
  ): ReviewChanges => changesSince(readEarlierReview(name, text), review, simulator),
  exportReview: (_simulator: Simulator, input: { review: ComparedReview; format: ReviewFormat }): string =>
    exportReview(input.review, input.format),
  acceptWays: (
    _simulator: Simulator,
    { text = '', ways, reason }: Expectations & { ways: readonly Way[]; reason: string },
  ): string => ways.reduce((edited, way) => acceptWay(edited, way, reason), text),
  /** Throws for a name that the schema lacks. */
  withSensitive: ({ resolver }: Simulator, input: Expectations & { attributes: readonly string[] }): string =>
    withSensitive(input.text, [...new Set(input.attributes.map((name) => resolver.attribute(name).name))]),
};
