import { expectAccessible } from '../support/accessibility';
import { expect, test } from '../support/fixtures';
import { choose, enter, person, service, SUFFIX, verdict } from '../support/simulation';

test('a login goes through the patterns and the search to its DN', async ({ page, openWorkspace }) => {
  await openWorkspace('identity');
  const stage = (name: string) => page.getByRole('listitem', { name, exact: true });
  await enter(page, 'User name', 'Kim');
  await expect(stage('As a DN')).toContainText('uid=kim,cn=digest-md5,cn=auth');
  await expect(stage('Patterns').locator('mark').first()).toHaveText('kim');
  await expect(stage('Final DN')).toContainText(person('kim'));
  await expectAccessible(page);

  await enter(page, 'User name', 'nobody');
  await expect(stage('Search')).toContainText('finds 0 entries');
  await choose(page, 'Client certificate');
  await expect(stage('Final DN')).toContainText(service('wiki'));
  await choose(page, 'Local user');
  await expect(stage('Final DN')).toContainText(`cn=admin,${SUFFIX}`);
});

test('the graph shows who may act as whom, and an arrow opens its path', async ({ page, openWorkspace }) => {
  await openWorkspace('identity?view=proxy');
  await expect(verdict(page)).toContainText('Allowed');
  await expectAccessible(page);
  await page.getByRole('button', { name: `${person('amara')} as ${person('tomas')}: authzFrom` }).click();
  await expect(verdict(page)).toContainText(`${person('amara')} may act as ${person('tomas')}`);
  await enter(page, 'Or as the login name', 'kim');
  await expect(verdict(page)).toContainText(`may not act as ${person('kim')}`);
});
