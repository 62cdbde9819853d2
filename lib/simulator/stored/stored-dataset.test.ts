import { expect, it } from 'vitest';
import { computeImpact } from '@/lib/analysis/impact/impact';
import { finish } from '@/lib/base/steps';
import { SUFFIX, datasetOf, group, ldifOf, person } from '@/testing/simulator/company';
import { GROUP_SITE, groupConfig } from '@/testing/simulator/overlays/group-site';
import { valuesIn } from '@/testing/simulator/overlays/series-generator';
import { createSimulator } from '../simulator';

const [ANN, BOB, CY] = ['ann', 'bob', 'cy'].map(person);
const [STAFF, ALL, SALES] = ['staff', 'all', 'Sales'].map(group);
const DYNLIST = 'overlay dynlist\ndynlist-attrset groupOfURLs memberURL member+memberOf@groupOfNames';
const RULES = `access to attrs=sn by set="user/memberOf & [${STAFF}]" read\naccess to * by * read`;

const COMPUTED = {
  [ANN]: { memberOf: ALL },
  [BOB]: { memberOf: [SALES, STAFF] },
  [CY]: { memberOf: SALES },
  [SALES]: { member: [BOB, CY] },
};
const SEARCHED = { ...COMPUTED, [SUFFIX]: { entryDN: SUFFIX } };

const exportWith = (more) =>
  ldifOf(
    Object.fromEntries(
      Object.entries(GROUP_SITE).map(([dn, attributes]) => [dn, { ...attributes, ...more[dn] }]),
    ),
  );

function simulate(ldif, overlays = DYNLIST) {
  const config = groupConfig(overlays, { rules: RULES });
  return createSimulator(config, datasetOf(ldif, config.schema));
}

const stored = ({ server }, dn, name) => valuesIn(server.dataset.get(dn.toLowerCase()), name);

it('hides the memberOf of a search from the rules, and says so', () => {
  const answer = simulate(exportWith(SEARCHED)).answer({
    kind: 'search',
    as: BOB,
    base: CY,
    attributes: ['sn', 'memberOf'],
  });
  expect(answer.entries[0].attributes).toEqual({ memberOf: [SALES] });
  expect(answer.assumptions).toEqual([expect.stringContaining('values of member and memberOf')]);
});

it('knows that a seed without memberOf stores none', () => {
  const site = simulate(exportWith({}).replace(/^entryUUID.*\n/m, ''));
  const answer = site.answer({ kind: 'search', as: BOB, base: CY, attributes: ['sn', 'memberOf'] });
  expect(answer.entries[0].attributes).toEqual({ memberOf: [SALES] });
  expect(answer.assumptions).toBeUndefined();
});

it.each([
  ['slapcat', exportWith(COMPUTED), DYNLIST, [SALES, STAFF]],
  [
    'a search with ManageDsaIT',
    `# with manageDSAit control\n\n${exportWith(SEARCHED)}`,
    DYNLIST,
    [SALES, STAFF],
  ],
  [
    'a search before dynlist came',
    exportWith({ [SUFFIX]: SEARCHED[SUFFIX], [BOB]: { memberOf: STAFF } }),
    DYNLIST,
    [STAFF],
  ],
  [
    'a search under memberof too',
    exportWith({ ...SEARCHED, [BOB]: { memberOf: [STAFF, SALES] } }),
    `overlay memberof\n${DYNLIST}`,
    [STAFF],
  ],
  [
    'a search with a value left over',
    exportWith({ ...SEARCHED, [BOB]: { memberOf: [ALL, SALES, STAFF] } }),
    DYNLIST,
    [ALL],
  ],
  ['a search for * and memberOf', exportWith(COMPUTED).replace(/^entryUUID.*\n/m, ''), DYNLIST, []],
])('keeps the stored memberOf of %s', (_source, ldif, overlays, expected) => {
  expect(stored(simulate(ldif, overlays), BOB, 'memberOf')).toEqual(expected);
});

it('drops the members that the class of a dynamic group does not allow, even those that the export lacks', () => {
  const ldif = exportWith({ [SALES]: { member: [BOB, person('hidden')] } }).replace(/^entryUUID.*\n/m, '');
  expect(stored(simulate(ldif), SALES, 'member')).toEqual([]);
});

it('reads both sides of a change as an export of the server before it', () => {
  const ldif = exportWith(SEARCHED);
  const [withDynlist, without] = [simulate(ldif), simulate(ldif, '')];
  const accessFindings = (before, after) =>
    finish(computeImpact({ before, after })).findings.filter((finding) =>
      JSON.stringify(finding).includes('"sn"'),
    );
  expect(stored(without.succeeding(withDynlist), BOB, 'memberOf')).toEqual([]);
  expect(stored(withDynlist.succeeding(without), BOB, 'memberOf')).toEqual([SALES, STAFF]);
  expect(accessFindings(withDynlist, without)).toEqual([]);
  expect(accessFindings(without, withDynlist)).toEqual([]);
});
