import { test } from '../support/fixtures';
import { walkJourney } from '../support/journey';

test.use({ role: 'stranger' });

test("edit, simulate, browse and roll back, on a user's own files and across a restart", async ({
  page,
  ownServer,
}) => {
  test.slow();
  await walkJourney(page, ownServer);
});
