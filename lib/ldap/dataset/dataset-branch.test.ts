import { expect, it } from 'vitest';
import { Random } from '@/testing/random';
import { ROOT_DN, inScope, parentDn } from '../dn/normal-dn';
import { createEntry } from '../entry';
import { parseFilter } from '../filter/filter';
import { compileFilter } from '../filter/filter-match';
import { schemaWith } from '../schema/builtin';
import { Dataset } from './dataset';
import { DatasetBranch } from './dataset-branch';
import { likelyEntries } from './filter-pool';

const schema = schemaWith('inetorgperson');
const NAMES = ['Ann Smith', 'Anne Smyth', 'Jo', 'Joan Miller'];
const FILTERS = [
  ...[
    '(cn=jo)',
    '(name=Ann Smith)',
    '(cn=*smi*)',
    '(cn=j*)',
    '(cn~=an smith)',
    '(cn=*)',
    '(objectClass=person)',
  ],
  ...['(&(objectClass=top)(cn=*n))', '(|(cn=jo)(cn=*ller))', '(!(cn=jo))', '(entryDN=ou=1,o=top)'],
].map((text) => parseFilter(text).value);

const entryAt = (dn, cn = []) =>
  createEntry(dn, cn.length > 0 ? { objectClass: 'inetOrgPerson', cn } : { objectClass: 'device' }, schema)
    .value;
const contents = (entries) =>
  entries.map(({ dn, attributes }) => [dn, ...attributes.flatMap(({ values }) => values)].join());

/** Makes one change to a branch and to a plain list of its entries. */
function change(random, branch, list) {
  const { normalDn } = random.pick(list);
  const at = list.findIndex((entry) => entry.normalDn === normalDn);
  const isLeaf = at > 0 && !list.some((entry) => parentDn(entry.normalDn) === normalDn);
  const fresh = (parent) => entryAt(`ou=${random.integer(0, 30)},${parent}`, random.some(NAMES, 0, 3));
  const kind = random.pick(isLeaf ? ['add', 'add', 'replace', 'remove', 'move'] : ['add', 'replace']);
  if (kind === 'remove') return branch.remove(list.splice(at, 1)[0].normalDn);
  if (kind === 'replace') return branch.put((list[at] = entryAt(normalDn, random.some(NAMES, 0, 3))));
  const entry = fresh(kind === 'add' ? normalDn : parentDn(normalDn));
  if (list.some((other) => other.normalDn === entry.normalDn)) return;
  if (kind === 'move') return branch.move(normalDn, (list[at] = entry));
  list.push(entry);
  branch.put(entry);
}

function expectToHold(random, dataset, list) {
  expect(contents(dataset.entries)).toEqual(contents(list));
  expect(dataset.size).toBe(list.length);
  const base = random.pick([ROOT_DN, 'o=top', random.pick(list).normalDn]);
  const scope = random.pick(['sub', 'sub', 'one', 'children', 'base']);
  const within = list.filter(({ normalDn }) => inScope(normalDn, base, scope));
  expect(dataset.count(base, scope)).toBe(within.length);
  for (const { normalDn, hasSubordinates } of dataset.walk(base, scope))
    expect(hasSubordinates).toBe(list.some((entry) => parentDn(entry.normalDn) === normalDn));
  for (const filter of random.some(FILTERS, 3, 3)) {
    const matches = compileFilter(filter, schema);
    const found = (entries) => contents(entries.filter((entry) => matches(entry)));
    expect(found(likelyEntries(dataset, base, scope, filter))).toEqual(found(within));
  }
}

it('a branch holds and finds what a plain list would after the same changes, and leaves its origin alone', () => {
  const random = new Random(7);
  for (let round = 0; round < 5; round++) {
    const first = [
      entryAt('o=top'),
      ...random.times(20, 20, (at) => entryAt(`ou=${at},o=top`, random.some(NAMES, 0, 2))),
    ];
    const origin = new Dataset(schema, first);
    const kept = new DatasetBranch(origin);
    let list = first;
    for (let step = 0; step < 30; step++) {
      const [branch, changed] = [new DatasetBranch(kept), [...list]];
      random.times(1, 4, () => {
        change(random, branch, changed);
        expectToHold(random, branch, changed);
      });
      if (random.chance(0.7)) {
        kept.merge(branch);
        list = changed;
      }
      expectToHold(random, kept, list);
    }
    expectToHold(random, origin, first);
  }
});

it('a change copies only the entry, and its parent where that gains a child', () => {
  const origin = new Dataset(
    schema,
    ['o=top', 'ou=1,o=top', 'ou=2,o=top'].map((dn) => entryAt(dn)),
  );
  const branch = new DatasetBranch(origin);
  branch.put(entryAt('ou=3,ou=1,o=top'));
  const shared = branch.entries.filter((entry) => entry === origin.get(entry.normalDn));
  expect(shared.map(({ dn }) => dn)).toEqual(['o=top', 'ou=2,o=top']);
  expect(branch.revision).not.toBe(origin.revision);
});
