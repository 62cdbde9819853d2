import { describe, expect, it } from 'vitest';
import { finish } from '@/lib/base/steps';
import { COMPANY, GROUPS, PEOPLE, ROOT, SUFFIX, ldifOf, person } from '@/testing/simulator/company';
import { oneDatabase, simulatorOf } from '@/testing/simulator/simulator';
import { computeImpact } from './impact';
import { impactAsText } from './report';

const RULES = 'access to attrs=userPassword,authzTo by self write by * auth\naccess to * by * read\n';
const WIKI = `cn=wiki,${SUFFIX}`;
const DIRECTORY = {
  ...COMPANY,
  [WIKI]: {
    objectClass: ['device', 'simpleSecurityObject'],
    cn: 'wiki',
    userPassword: 'secret',
    authzTo: `dn.onelevel:${PEOPLE}`,
  },
};

/** Each side is its global lines and those of its database. */
function impactOf([globalBefore, before], [globalAfter, after], directory = DIRECTORY) {
  const side = (global, lines) => simulatorOf(oneDatabase(lines, `${global}\n`), ldifOf(directory));
  return finish(computeImpact({ before: side(globalBefore, before), after: side(globalAfter, after) }));
}

const sentencesOf = ({ findings }) => findings.map(({ sentence }) => sentence);
const adding = (global, lines) => impactOf(['', RULES], [global, RULES + lines]);
const META = 'database meta\nsuffix o=x\nuri ldap://a/o=x';
const WRITE = 'add, modify, rename or delete';

describe('the impact of settings', () => {
  it.each([
    ['', 'readonly on', `Signed-in clients can no longer ${WRITE} in ${SUFFIX} (unwillingToPerform).`],
    ['', 'restrict compare', `All clients can no longer compare in ${SUFFIX} (unwillingToPerform).`],
    ['require authc', '', 'Anonymous can no longer search in the root DSE (unwillingToPerform).'],
    ['', 'require bind', `Clients that send no bind can no longer search or compare in ${SUFFIX}`],
    ['', 'require SASL', `Clients that made a simple bind can no longer ${WRITE}`],
    [
      '',
      'security update_tls=128',
      `${WRITE} in ${SUFFIX} (confidentialityRequired), where tls_ssf is below 128.`,
    ],
    ['allow update_anon', '', `Anonymous may now ${WRITE} in ${SUFFIX}, as far as the access rules allow.`],
    ['disallow bind_anon', '', 'Anonymous can no longer bind'],
    [
      '',
      `updatedn ${WIKI}\nupdateref ldap://provider`,
      `Signed-in clients can no longer ${WRITE} in ${SUFFIX} (referral).`,
    ],
    ['', 'hidden on', `All clients can no longer search or compare in ${SUFFIX} (noSuchObject).`],
    ['', 'disabled on', `All clients can no longer search or compare in ${SUFFIX} (noSuchObject).`],
    ['', 'add_content_acl on', `Adding an entry to ${SUFFIX} now needs add on each of its attributes.`],
    [`defaultsearchbase ${SUFFIX}`, '', `A search with an empty base now starts at ${SUFFIX}.`],
    ['referral ldap://elsewhere', '', 'now referred to ldap://elsewhere'],
    ['access to * by * none', '', 'more attributes in the root DSE and the schema entry.'],
    ['', `database config\naccess to * by dn.exact="${WIKI}" manage`, `${WIKI} gains read, write and manage`],
    ['', 'database monitor\naccess to * by * read', 'in cn=monitor'],
    ['authz-policy to', '', `${WIKI} can now act as`],
  ])('tells what %j and %j do', (global, lines, sentence) => {
    const impact = adding(global, lines);
    expect(sentencesOf(impact)).toContainEqual(expect.stringContaining(sentence));
    expect(impact.summary).not.toContain('No access changed');
  });

  it('points at the line, and gives an example that changes', () => {
    expect(adding('', 'readonly on').findings).toMatchObject([
      {
        risk: 'high',
        lines: [{ side: 'after', text: 'readonly on' }],
        example: { before: { result: 0 }, after: { result: 53 } },
      },
    ]);
  });

  it('finds no gain in a database that is hidden', () => {
    expect(adding('', 'hidden on').findings.filter(({ direction }) => direction === 'gain')).toEqual([]);
  });

  it('cannot tell whom a policy affects if the dataset lacks authzTo', () => {
    expect(
      impactOf(['authz-policy to', RULES], ['authz-policy none', RULES], COMPANY).findings,
    ).toMatchObject([
      { kind: 'proxy', direction: 'undetermined', sentence: expect.stringContaining('lacks') },
    ]);
  });

  it.each([
    ['', 'moduleload ppolicy\noverlay ppolicy', 'overlay ppolicy'],
    ['allow bind_v2', '', 'allow'],
    ['localSSF 0', '', 'localSSF'],
    ['', 'restrict extended=1.3.6.1.4.1.4203.1.11.1', 'restrict'],
  ])('does not vouch for %j and %j', (global, lines, name) => {
    const { summary, notes } = adding(global, lines);
    expect(summary).toBe(
      `${summary.match(/^\d+ directives? changed/)}. Not all that this does to clients can be told.`,
    );
    expect(notes).toContainEqual(expect.stringContaining(name));
  });

  it('vouches for settings that no client notices', () => {
    expect(adding('loglevel stats sync\nthreads 8', 'index cn eq').summary).toContain('No access changed');
  });

  it('does not vouch for an index that a limit depends on', () => {
    const limit = 'sizelimit size.unchecked=3';
    expect(impactOf([limit, 'index objectClass,uid eq'], [limit, '']).notes).toEqual([
      expect.stringContaining('index'),
    ]);
  });

  it.each([
    [
      ['sizelimit 7', ''],
      ['', 'database frontend\nsizelimit 7'],
    ],
    [
      ['', `${META}\nsuffixmassage o=x o=y\nuri ldap://b/o=x`],
      ['', `${META}\nuri ldap://b/o=x\nsuffixmassage o=x o=y`],
    ],
  ])('sees a line that moved to where it does something else: %j', (before, after) => {
    expect(impactOf(before, after)).toMatchObject({
      directives: [{ kind: 'moved' }],
      summary: expect.not.stringMatching(/No access changed|errors/),
    });
  });

  it('sees that a limits line inherits only what stands above it', () => {
    const [limits, size] = ['limits anonymous time=9\n', 'sizelimit 7\n'];
    const impact = impactOf(['', size + limits], ['', limits + size]);
    expect(impact.directives).toMatchObject([{ kind: 'moved' }]);
    expect(sentencesOf(impact)).toEqual([expect.stringMatching(/^Anonymous gets .* 500 instead of 7 /)]);
    expect(
      impactOf(['', `${size}limits users size=1`], ['', `limits users size=1\n${size}`]).directives,
    ).toEqual([]);
  });

  it('names the realms that a pattern spells, and invents none', () => {
    const realms = (realm) => {
      const mapping = (base) => [
        `authz-regexp uid=([^,]*),cn=${realm},cn=gssapi,cn=auth uid=$1,${base}`,
        RULES,
      ];
      return sentencesOf(impactOf(mapping(PEOPLE), mapping(GROUPS))).map(
        (text) => /logins (.*?), such/.exec(text)[1],
      );
    };
    expect(new Set(realms('acme.org'))).toEqual(new Set(['in the realm acme.org']));
    expect(new Set(realms('[^,]+'))).toEqual(new Set(['in any realm that the pattern matches']));
  });
});

describe('the wording of an impact', () => {
  it.each([
    ['peername.ip=10.0.0.0%255.0.0.0', 'the client is in 10.0.0.0/8'],
    ['peername.ip=10.0.0.7', 'the client is 10.0.0.7'],
    ['peername.ip=10.0.0.0%255.0.0.0{636}', 'the client is in 10.0.0.0/8 with source port 636'],
    ['peername.ipv6=2001:db8::%ffff:ffff::', 'the client is in 2001:db8::/32'],
    ['peername.regex=^IP=10[.]', 'the client is in 10.0.0.0/8'],
    ['peername.regex=^IP=10[.].*7:', "the client's address matches ^IP=10[.].*7:"],
    ['peername.path=/run/ldapi', 'the client uses the socket /run/ldapi'],
    ['domain.subtree=acme.org', "the client's host name is within acme.org"],
    ['sockurl=ldaps://a/', "the listener's URL is ldaps://a/"],
    ['peername.ip=10.0.0.0%255.0.0.0 ssf=128', 'the client is in 10.0.0.0/8 and ssf is at least 128'],
    [
      'peername.ip=10.0.0.0%255.255.0.0 none by peername.ip=10.0.0.0%255.0.0.0',
      'the client is outside 10.0.0.0/16 and the client is in 10.0.0.0/8',
    ],
    [
      'peername.ip=10.0.0.0%255.0.0.0 read by peername.ip=192.168.0.0%255.255.0.0',
      'the client is in 10.0.0.0/8, or the client is in 192.168.0.0/16',
    ],
  ])('words %s as the rule does', (who, words) => {
    const rule = (clause) => ['', `access to dn.base="${SUFFIX}" attrs=o by users read ${clause}`];
    expect(sentencesOf(impactOf(rule(`by ${who} read`), rule('')))).toEqual([
      `Anonymous loses read on o in ${SUFFIX}, where ${words}.`,
    ]);
  });

  it('lists service accounts first, then people, and counts no group or unit', () => {
    const rule = (level) => ['', `access to dn.base="${SUFFIX}" attrs=o by users ${level}`];
    const impact = impactOf(rule('read'), rule('none'));
    const [{ sentence, identities, serviceAccounts }] = impact.findings;
    expect(sentence).toBe(`12 identities lose read on o in ${SUFFIX}.`);
    expect(serviceAccounts).toEqual([PEOPLE, WIKI]);
    expect(identities.slice(0, 3)).toEqual([PEOPLE, WIKI, person('ann')]);
    expect(identities.slice(12)).toContain(GROUPS);
    expect(identities).not.toContain(ROOT);
    expect(impactAsText(impact)).toContain(`\n    Service account: ${WIKI}\n    Who: ${person('ann')}; `);
  });
});
