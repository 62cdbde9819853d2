import { expect, test } from 'vitest';
import { exportReview } from '@/lib/analysis/review/export/formats';
import { finish } from '@/lib/base/steps';
import { sourceFromText } from '@/lib/config/source';
import { MAIL, RESETS, site } from '@/testing/review/help-desk-site';
import { reviewDraft } from './review';

test('an export says that the expectations have a mistake', () => {
  const simulator = site([RESETS, MAIL]);
  const { files, release } = simulator.server.config;
  const draft = {
    files: [...files, sourceFromText('expectations.yaml', 'review:\n  sensitve: homePhone\n')],
    mainPath: files[0]?.path ?? '',
    release,
  };
  const about = { revision: 'revision 1', dataset: 'site.ldif', date: '2030-01-31T09:00:00.000Z' };
  const { review } = finish(reviewDraft(simulator, { draft, about }, {}));
  for (const format of ['html', 'csv', 'json'] as const)
    expect(exportReview(review, format)).toContain('expectations.yaml has a mistake on line 2');
});
