import { describe, expect, it } from 'vitest';
import { configOf, oneDatabase } from '@/testing/simulator/simulator';
import { runLints } from '../lint';
import { LINTS } from './all';

const ACCESS_LINTS = LINTS.filter(({ topic }) => topic === 'access' || topic === 'values');

const PASSWORDS = 'access to attrs=userPassword by self =xw by anonymous auth by * none\n';
const SOUND = `${PASSWORDS}access to * by users read`;
const X = 'dc=example,dc=com';

function lint(text) {
  const config = configOf(text);
  expect(config.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  return runLints(ACCESS_LINTS, config).map(({ code, span, message, fixes }) => ({
    code,
    text: config.textOf(span),
    message,
    fixes,
  }));
}

const found = (lines, global) => lint(oneDatabase(lines, global)).map(({ code, text }) => [code, text]);
const after = (lines, global) => found(PASSWORDS + lines, global);

describe('sound rules draw nothing', () => {
  it.each([
    SOUND,
    `${PASSWORDS}access to * by self read by users read by anonymous auth by * none`,
    `access to * by dn.exact="cn=admin,${X}" write by * break\n${SOUND}`,
    `access to dn.base="${X}" by * read\n${SOUND}`,
    `${PASSWORDS}access to dn.regex="^(.+,)?uid=([^,]+),${X}$" by dn.exact,expand="uid=$2,${X}" read`,
    `${PASSWORDS}access to * by users =s continue by users +r`,
    `${PASSWORDS}access to * by sockurl="ldapi:///" write by dn="gidNumber=0+uidNumber=0,cn=peercred,cn=external,cn=auth" manage`,
    `${PASSWORDS}access to attrs=authzTo,uidNumber,gidNumber by users read\naccess to * by self write by users read`,
    `${PASSWORDS}access to filter=(businessCategory=club) attrs=member by users selfwrite by users read`,
    `${SOUND}\nlimits dn.exact="cn=a,${X}" size=5\nlimits users size=9\nlimits * size=1`,
  ])('%s', (lines) => expect(found(lines)).toEqual([]));

  it('with no database at all', () => expect(lint(SOUND)).toEqual([]));
});

describe('what can never be reached', () => {
  it.each([
    ['access to * by users read\naccess to attrs=mail by self read', 'access to attrs=mail'],
    [`access to dn.subtree="${X}" by users read\naccess to * by * none`, 'access to *'],
    [
      'access to attrs=name by users read\naccess to attrs=mail by * none\naccess to attrs=cn,mail by * none',
      'access to attrs=cn,mail',
    ],
    [
      `access to dn.children="ou=a,${X}" by users read\naccess to dn.regex="^uid=[^,]+,ou=a,${X}$" by * none`,
      `access to dn.regex="^uid=[^,]+,ou=a,${X}$"`,
    ],
    [
      `access to dn.regex="^.+,ou=a,${X}$" by users read\naccess to dn.regex="^uid=[a-c]+,ou=a,${X}$" by * none`,
      `access to dn.regex="^uid=[a-c]+,ou=a,${X}$"`,
    ],
  ])('a rule: %s', (lines, text) => expect(after(lines)).toEqual([['unreachable-rule', text]]));

  it('names the line that hides it', () => {
    expect(lint(oneDatabase(`${SOUND}\naccess to attrs=mail by self read`))[0].message).toContain('line 11');
  });

  it.each([
    ['access to * by users read by self search', 'by self search'],
    [`access to * by dn.subtree="${X}" read by dn="uid=a,${X}" write`, `by dn="uid=a,${X}" write`],
    ['access to * by users ssf=64 read by users ssf=128 search', 'by users ssf=128 search'],
    [
      'access to * by anonymous break by * none\naccess to * by users read by anonymous search',
      'by users read',
    ],
  ])('a clause: %s', (lines, text) => expect(after(lines)).toEqual([['unreachable-clause', text]]));

  it.each([
    ['limits users size=1', `limits dn.exact="cn=a,${X}" size=2`],
    [`limits dn.subtree="${X}" size=1`, `limits dn.onelevel="ou=a,${X}" size=2`],
    ['limits * size=1', `limits group="cn=g,${X}" size=2`],
    ['limits users size=1\nlimits anonymous size=1', 'limits * size=2'],
  ])('limits: %s', (first, second) =>
    expect(found(`${SOUND}\n${first}\n${second}`)).toEqual([['unreachable-limits', second]]),
  );

  it('a mapping', () => {
    const [wide, narrow] = [
      `authz-regexp uid=([^,]*),cn=[^,]*,cn=auth uid=$1,${X}`,
      `authz-regexp ^uid=([a-z]+),cn=gssapi,cn=auth cn=$1,${X}`,
    ];
    expect(found(SOUND, `${wide}\n${narrow}\n`)).toEqual([['unreachable-mapping', narrow]]);
    expect(found(SOUND, `${narrow}\n${wide}\n`)).toEqual([]);
    expect(found(SOUND, `authid-rewriteEngine on\n${wide}\n`)).toEqual([
      ['unreachable-mapping', 'authid-rewriteEngine on'],
    ]);
  });

  it('a break with no rule after it', () => {
    expect(after('access to * by users read break')).toEqual([['dangling-break', 'by users read break']]);
    expect(after('access to attrs=cn by users read break\naccess to attrs=mail by users read')).toEqual([
      ['dangling-break', 'by users read break'],
    ]);
    expect(after('access to * by users read break', 'access to * by users read\n')).toEqual([]);
  });
});

describe('what strangers can do', () => {
  it.each([
    ['access to * by * read', 'by * read', 'Anonymous can read'],
    ['access to * by anonymous auth by users search', 'by users search', 'Every user can search'],
    ['access to attrs=@person by * compare', 'by * compare', 'Anonymous can compare'],
    [
      'access to attrs=userPassword by anonymous auth by * break\naccess to * by users ssf=128 read',
      'by users ssf=128 read',
      'Every user can read',
    ],
    [`access to dn.subtree="ou=a,${X}" by * read\n${SOUND}`, 'by * read', `uid=someone,ou=a,${X}`],
    ['', 'database mdb', 'no access rule'],
  ])('passwords: %s', (lines, text, words) => {
    expect(lint(oneDatabase(lines))).toMatchObject([
      { code: 'exposed-passwords', text, message: expect.stringContaining(words) },
    ]);
  });

  it('a global rule for passwords that the database hides', () => {
    expect(found('access to * by * read', PASSWORDS)).toEqual([['exposed-passwords', 'by * read']]);
  });

  it.each([
    'access to attrs=userPassword by self write by users auth',
    'access to attrs=userPassword by anonymous auth break\naccess to * by self read',
  ])('nobody can bind: %s', (lines) =>
    expect(found(lines)).toEqual([['nobody-can-bind', 'access to attrs=userPassword']]),
  );

  it.each([
    ['access to attrs=description by * write', 'anonymous-write', 'by * write'],
    ['access to attrs=cn by anonymous =m', 'anonymous-write', 'by anonymous =m'],
    ['access to * by self write by users read', 'self-escalation', 'by self write'],
    ['access to attrs=authzTo by self =a', 'self-escalation', 'by self =a'],
    ['access to attrs=member by users selfwrite', 'self-escalation', 'by users selfwrite'],
    ['access to attrs=member by dnattr=member selfwrite', 'self-escalation', 'by dnattr=member selfwrite'],
    [`access to dn.one="ou=groups,${X}" attrs=memberUid by users write`, 'self-escalation', 'by users write'],
  ])('%s', (lines, code, text) => expect(after(lines)).toEqual([[code, text]]));
});

describe('what does not do as it seems to', () => {
  it.each([
    ['pattern-without-regex', `dn="uid=.*,${X}"`, 'access to % by users read'],
    ['pattern-without-regex', `dn.exact="uid=*,${X}"`, 'access to * by % read'],
    ['unanchored-pattern', `dn.regex="ou=a,${X}"`, 'access to % by users read'],
    ['unanchored-pattern', 'dn.regex="^uid=admin"', 'access to * by % read'],
    ['bad-reference', `dn.exact,expand="uid=$2,${X}"`, `access to dn.regex="^uid=([^,]+),${X}$" by % read`],
    ['bad-reference', `group="cn=$1,${X}"`, `access to dn.regex="^uid=([^,]+),${X}$" by % read`],
    ['undecidable-pattern', `dn.regex="^(a)\\\\1,${X}$"`, 'access to % by users read'],
    ['broken-set', 'set="this/manager & (user"', 'access to * by % read'],
    ['broken-set', 'set="user/noSuchThing"', 'access to * by % read'],
    ['ineffective-value', 'dn.regex=".+"', 'access to * by % read'],
    ['ineffective-value', 'peername.ip=10.0.0.7%255.0.0.0', 'access to * by % read'],
    ['unknown-attribute', 'filter=(colour=red)', 'access to % by users read'],
    ['outside-suffix', 'dn.subtree="dc=exmaple,dc=com"', 'access to % by users read'],
    ['outside-suffix', 'dn.base=""', 'access to % by * read'],
    ['outside-suffix', 'group="cn=admins,dc=other"', 'access to * by % read'],
  ])('%s: %s', (code, text, lines) =>
    expect(after(lines.replace(/ % /, () => ` ${text} `))).toEqual([[code, text]]),
  );

  it('a group that a mapping lacks', () => {
    expect(found(SOUND, `authz-regexp uid=([^,]*),cn=auth uid=$2,${X}\n`)).toEqual([['bad-reference', '$2']]);
  });

  it('offers the missing style', () => {
    expect(
      lint(oneDatabase(`${PASSWORDS}access to dn.base="uid=.*,${X}" by users read`))[0].fixes[0].edits[0]
        .text,
    ).toBe('dn.regex');
  });
});

describe('replication', () => {
  const account = `cn=peer,${X}`;
  const provider = (lines) =>
    lint(
      oneDatabase(
        `${lines}\nsyncrepl rid=1 provider=ldaps://peer searchbase=${X} bindmethod=simple binddn=${account} credentials=x\noverlay syncprov`,
      ),
    );

  it('is starved by limits and by rules', () => {
    expect(provider(SOUND).map(({ message }) => message)).toEqual([
      expect.stringContaining('after 500 entries'),
      expect.stringContaining('cannot read userPassword'),
    ]);
  });

  it('is content with both', () => {
    expect(
      provider(
        `limits dn.exact=${account} size=unlimited\naccess to * by dn=${account} read by * break\n${SOUND}`,
      ),
    ).toEqual([]);
  });
});
