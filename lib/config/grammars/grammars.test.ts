import { describe, expect, it } from 'vitest';
import { configOf, oneDatabase } from '@/testing/simulator/simulator';

function underlined(lines, release = '2.5') {
  const config = configOf(oneDatabase(lines), release);
  return config.diagnostics
    .filter(({ severity }) => severity === 'error')
    .map(({ span }) => config.textOf(span));
}

describe('what slapd refuses is underlined exactly', () => {
  it.each([
    ['access to * by users raed', ['raed']],
    ['access to attrs=cn,mial,sn by slef write by * none # note', ['mial', 'slef', '# note']],
    ['access to dn.subtre="dc=a" by dn.exact="cn=a,,dc=b" read', ['subtre', ',']],
    ['access to dn.regex="^(a, b" by * read', ['(']],
    ['access to * by dn.regex="^(a$)" read', ['^(a$)']],
    ['access to attrs=cn,sn val=a by * read', ['val=a']],
    ['access to attrs=uidNumber val=a by * read', ['a']],
    ['access to * by users anonymous read', ['anonymous']],
    ['access to * by dnattr=cn read by group/person=cn=a read', ['cn', 'group/person']],
    ['access to * by dn.exact,expand="cn=a" read by ssf=0 read', ['cn=a', '0']],
    ['access to * by peername.ipv6=1::2::3 read by', ['1::2::3', 'by']],
    ['access to *', ['access to *']],
    ['access * by * read', ['*']],
    ['limits user size=1 size.sof=2 time=x', ['user', 'size.sof=2', 'x']],
    ['limits users size=1\nlimits users size=2', ['users']],
    ['sizelimit none\nsecurity ssf=a\nrequire bind none', ['none', 'a', 'require bind none']],
  ])('%s', (lines, texts) => expect(underlined(lines)).toEqual(texts));
});

describe('what it accepts is no error', () => {
  it.each([
    'access to attr=cn by Users Read',
    'access to * by set="((" read by read',
    'access to filter=(colour=red) by peername.ip=10..0.0 realselfwrite',
    'limits dn.this.one="dc=a" size=none size.hard=0x10 time=-1 ignored',
  ])('%s', (lines) => expect(underlined(lines)).toEqual([]));

  it('depends on the release', () => {
    const rule = 'access to op=search by * increment';
    expect([underlined(rule, '2.6'), underlined(rule, '2.7')]).toEqual([['op', 'increment'], []]);
  });
});
