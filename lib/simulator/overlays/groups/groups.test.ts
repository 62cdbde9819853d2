import { describe, expect, it } from 'vitest';
import { GROUPS, PEOPLE, SUFFIX, group, person } from '@/testing/simulator/company';
import { dynamicGroup, groupSite } from '@/testing/simulator/overlays/group-site';

const [ANN, BOB, CY] = ['ann', 'bob', 'cy'].map(person);
const [STAFF, ALL, SALES] = ['staff', 'all', 'Sales'].map(group);
const dynlist = (members) => `overlay dynlist\ndynlist-attrset groupOfURLs memberURL ${members}`;

const valuesOf = (site, base, attribute, as = '') =>
  site.answer({ kind: 'search', as, base, scope: 'base', attributes: [attribute] }).entries[0].attributes[
    attribute
  ];
const found = (site, filter) =>
  site.answer({ kind: 'search', as: '', base: SUFFIX, filter }).entries.map(({ dn }) => dn);
const compared = (site, entry, attribute, value) =>
  site.answer({ kind: 'compare', as: '', entry, attribute, value }).result;

describe('dynlist', () => {
  it.each(['2.4', '2.5', '2.6'])('fills a group and answers compares on %s', (release) => {
    const site = groupSite(dynlist('member'), { release });
    expect(valuesOf(site, SALES, 'member')).toEqual([CY, BOB]);
    expect([BOB, ANN].map((dn) => compared(site, SALES, 'member', dn))).toEqual([6, 5]);
    expect(site.answer({ kind: 'search', as: '', base: SALES }).trace).toContainEqual(
      expect.objectContaining({
        kind: 'overlay',
        reason: expect.stringContaining('fills it from 2 entries'),
      }),
    );
  });

  it.each([
    ['2.4', `(member=${CY})`, []],
    ['2.5', `(member=${CY})`, [SALES]],
    ['2.6', `(member=${CY})`, [SALES]],
    ['2.5', '(&(cn=sales)(member=*))', [SALES]],
    ['2.6', '(&(cn=sales)(member=*))', []],
  ])('on %s, %s finds %j', (release, filter, expected) => {
    expect(found(groupSite(dynlist('member'), { release }), filter)).toEqual(expected);
  });

  it.each([
    ['2.6', 'member', undefined],
    ['2.6', 'member+memberOf', [SALES]],
    ['2.5', 'member+memberOf', [SALES.toLowerCase()]],
    ['2.6', 'member+memberOf@groupOfNames', [SALES, STAFF]],
    ['2.6', 'member+memberOf@groupOfNames*', [SALES, STAFF, ALL]],
    ['2.6', 'member+memberOf\ndynlist-simple TRUE', undefined],
  ])('on %s, %s gives the memberOf %j', (release, members, expected) => {
    expect(valuesOf(groupSite(dynlist(members), { release }), BOB, 'memberOf')).toEqual(expected);
  });

  it('finds the members of nested groups', () => {
    expect(found(groupSite(dynlist('member+memberOf@groupOfNames')), `(memberOf=${ALL})`)).toEqual([ANN]);
    expect(found(groupSite(dynlist('member+memberOf@groupOfNames*')), `(memberOf=${ALL})`)).toEqual([
      ANN,
      BOB,
      STAFF,
    ]);
  });

  it('maps attributes, and lets valsort order them', () => {
    const entries = dynamicGroup('Sales', `ldap:///${PEOPLE}?uid?one?(ou=sales)`);
    const site = groupSite(
      `overlay valsort\nvalsort-attr description ${GROUPS} alpha-descend\n${dynlist('description:uid')}`,
      { entries },
    );
    expect(valuesOf(site, SALES, 'description')).toEqual(['cy', 'bob']);
  });

  it.each([
    ['2.4', undefined],
    ['2.5', [CY, BOB]],
    ['2.6', undefined],
  ])('on %s, a group outside the restricting URL has %j', (release, expected) => {
    const site = groupSite(
      `overlay dynlist\ndynlist-attrset groupOfURLs ldap:///${PEOPLE}??sub memberURL member`,
      { release },
    );
    expect(valuesOf(site, SALES, 'member')).toEqual(expected);
  });

  it('searches as the dgIdentity for those whom dgAuthz names', () => {
    const rules = `access to attrs=ou by dn=${ANN} read\naccess to * by * read`;
    const entries = dynamicGroup('Sales', undefined, { dgIdentity: ANN, dgAuthz: `dn:${BOB}` });
    expect(valuesOf(groupSite(dynlist('member'), { rules }), SALES, 'member', BOB)).toBeUndefined();
    const site = groupSite(dynlist('member'), { rules, entries });
    expect([BOB, CY].map((as) => valuesOf(site, SALES, 'member', as))).toEqual([[CY, BOB], undefined]);
  });

  it('cannot tell a dgAuthz on which slapd aborts', () => {
    const entries = dynamicGroup('Sales', undefined, { dgIdentity: ANN, dgAuthz: `group:${STAFF}` });
    const answer = groupSite(dynlist('member'), { entries }).answer({ kind: 'search', as: BOB, base: SALES });
    expect(answer.undetermined).toContain('may abort');
  });

  it('cannot tell a compare on 2.4 after a rule has asked about the same group', () => {
    const rules = `access to * by group/groupOfURLs/memberURL=${SALES} write by * read`;
    const site = groupSite(dynlist('member'), { rules, release: '2.4' });
    const ask = (value) =>
      site.answer({ kind: 'compare', as: BOB, entry: SALES, attribute: 'member', value });
    expect(ask(CY).result).toBe(6);
    expect(ask(ANN).undetermined).toContain('repeats that answer');
  });

  it("shows rules a result's memberOf, but not the requester's", () => {
    const rules = [
      `access to attrs=sn by set="user/memberOf & [${STAFF}]" read`,
      `access to filter=(memberOf=${SALES}) attrs=mail by * none`,
      'access to * by * read',
    ].join('\n');
    const site = groupSite(dynlist('member+memberOf@groupOfNames'), { rules });
    const read = (attributes) =>
      Object.keys(site.answer({ kind: 'search', as: BOB, base: CY, attributes }).entries[0].attributes);
    expect(read(['sn', 'mail'])).toEqual(['mail']);
    expect(read(['sn', 'mail', 'memberOf'])).toEqual(['memberOf']);
  });
});

it('dyngroup answers compares only', () => {
  const site = groupSite('overlay dyngroup\nattrpair member memberURL');
  expect([BOB, ANN].map((dn) => compared(site, SALES, 'member', dn))).toEqual([6, 5]);
  expect(valuesOf(site, SALES, 'member')).toBeUndefined();
});

it('nestgroup follows groups within groups, as its flags say', () => {
  const nesting = (flag) =>
    groupSite(`overlay memberof\noverlay nestgroup\nnestgroup-base ${GROUPS}\nnestgroup-flags ${flag}`, {
      isSeed: true,
    });
  expect(valuesOf(nesting('member-values'), ALL, 'member')).toEqual([ANN, STAFF, BOB]);
  expect(valuesOf(nesting('memberof-values'), BOB, 'memberOf')).toEqual([STAFF, ALL]);
  expect(valuesOf(nesting('member-values'), BOB, 'memberOf')).toEqual([STAFF]);
  expect(found(nesting('member-filter'), `(member=${BOB})`)).toEqual([STAFF, ALL]);
  expect(found(nesting('memberof-filter'), `(memberOf=${ALL})`)).toEqual([ANN, BOB, STAFF]);
});

describe('why dynlist gives no memberOf', () => {
  const STATIC = 'member+memberOf@groupOfNames';
  const ofBob = { base: BOB, attributes: ['memberOf'] };
  const inSales = { base: SUFFIX, filter: `(memberOf=${SALES})` };
  const denying = (attribute) => ({ rules: `access to attrs=${attribute} by * none\naccess to * by * read` });
  const hints = (members, options, search) =>
    groupSite(dynlist(members), options)
      .answer({ kind: 'search', as: '', ...search })
      .hints?.map(({ text }) => text);

  it.each([
    ['no dynlist-attrset has +memberOf', 'member', {}, ofBob],
    ['no dynlist-attrset has +memberOf', 'member', {}, inSales],
    ['Before OpenLDAP 2.5', 'member', { release: '2.4' }, inSales],
    ['dynlist-simple', `${STATIC}\ndynlist-simple TRUE`, {}, ofBob],
    ['It would count with member+memberOf@groupOfNames.', 'member+memberOf', {}, ofBob],
    ['is a group itself', STATIC, {}, { ...ofBob, base: STAFF }],
    ['memberOf is operational', STATIC, {}, { base: BOB }],
    ['only as a test for one group', STATIC, {}, { base: SUFFIX, filter: '(memberOf=*)' }],
    [
      `lack search on objectClass of ${STAFF}`,
      STATIC,
      { rules: `access to dn.one=${GROUPS} by * none\naccess to * by * read` },
      ofBob,
    ],
    [`lack search on ou of ${BOB}`, STATIC, denying('ou'), ofBob],
    [`lack search on entryDN of ${BOB}`, STATIC, denying('entryDN'), inSales],
    [`lack read on memberOf of ${BOB}`, STATIC, denying('memberOf'), ofBob],
  ])('says "%s"', (cause, members, options, search) => {
    expect(hints(members, options, search)).toContainEqual(expect.stringContaining(cause));
  });

  it('says nothing where all is there', () => {
    expect(hints(STATIC, {}, ofBob)).toBeUndefined();
    expect(hints(STATIC, {}, { ...inSales, attributes: ['cn'] })).toBeUndefined();
  });
});
