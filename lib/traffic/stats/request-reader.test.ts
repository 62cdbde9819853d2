import { expect, test } from 'vitest';
import { RequestReader } from './request-reader';
import { readStatsLine } from './stats-line';

function requestsIn(log) {
  const reader = new RequestReader();
  return log.split('\n').flatMap((text, index) => {
    const line = readStatsLine(text);
    return (line && reader.read(line, index + 1)) ?? [];
  });
}

const bind = (conn, dn, prefix = '') =>
  [
    `op=0 BIND dn="${dn}" method=128`,
    `op=0 BIND dn="${dn}" mech=SIMPLE ssf=0`,
    'op=0 RESULT tag=97 err=0 text=',
  ]
    .map((line) => `${prefix}conn=${conn} ${line}`)
    .join('\n');

test('a search has its client, also where ACCEPT comes late and its attributes take two lines', () => {
  const [, search] = requestsIn(`${bind(1000, 'uid=ann,o=x')}
conn=1000 fd=11 ACCEPT from IP=10.0.0.7:41124 (IP=0.0.0.0:389)
conn=1000 op=1 SRCH base="o=x" scope=1 deref=0 filter="(cn=a b)"
another program's line
conn=1000 op=1 SRCH attr=cn mail
conn=1000 op=1 SRCH attr=+
conn=1000 fd=11 closed
conn=1000 op=1 SEARCH RESULT tag=101 err=4 qtime=0.000019 etime=0.000205 nentries=2 text=`);
  expect(search).toMatchObject({
    kind: 'search',
    dn: 'o=x',
    scope: 'one',
    filter: '(cn=a b)',
    attributes: ['cn', 'mail', '+'],
    client: { boundDn: 'uid=ann,o=x', addresses: { peername: 'IP=10.0.0.7:41124' } },
    result: { code: 4, entries: 2, text: '' },
    lines: [5, 7, 8, 10],
  });
});

test.each([
  ['the first request', 'conn=1 op=0 DEL dn="o=x"', ''],
  ['a request after lines that are missing', 'conn=1 op=1 DEL dn="o=x"', undefined],
  [
    'one after a failed bind',
    `${bind(1, 'cn=a')}\nconn=1 op=1 BIND dn="cn=b" method=128\nconn=1 op=2 DEL dn="o=x"`,
    '',
  ],
  [
    'one after a restart',
    `conn=1 fd=9 ACCEPT from PATH=/a (PATH=/a)\n${bind(1, 'cn=a')}\nconn=1 fd=9 ACCEPT from PATH=/a (PATH=/a)\nconn=1 op=0 DEL dn="o=x"`,
    '',
  ],
  [
    'one on another host',
    `${bind(1, 'cn=a', 'Jan  2 09:00:00 one slapd[7]: ')}\nJan  2 09:00:00 two slapd[7]: conn=1 op=1 DEL dn="o=x"`,
    undefined,
  ],
  [
    'one in the same container',
    `${bind(1, 'cn=a', 'ldap-1  | ')}\n${bind(1, 'cn=b', 'ldap-2  | ')}\nldap-1  | conn=1 op=1 DEL dn="o=x"`,
    'cn=a',
  ],
])('who asks %s', (_, log, boundDn) => {
  const result = log
    .split('\n')
    .at(-1)
    .replace(/DEL .*/, 'RESULT tag=107 err=50 text=');
  expect(requestsIn(`${log}\n${result}`).at(-1).client.boundDn).toBe(boundDn);
});

test('a filter that was cut is left out', () => {
  expect(
    readStatsLine('conn=1 op=1 SRCH base="o=x" scope=2 deref=0 filter="(|(uid=a)(ui').event.facts,
  ).toEqual({
    kind: 'search',
    dn: 'o=x',
    scope: 'sub',
    deref: 'never',
  });
});
