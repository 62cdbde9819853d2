// The examples of amavis's README.ldap. Where amavis 2.13 itself differs, the test says so and follows amavis.
import { describe, expect, it } from 'vitest';
import { accounts, lookUp, mailDn } from '@/testing/amavis/accounts';
import { urlsOf } from './settings/endpoint';
import { PARAMETER_NAMES } from './settings/parameters';
import { readSettingsFile } from './settings/read-settings';
import { DEFAULT_SETTINGS, parameterOf } from './settings/settings';

describe('keys', () => {
  const plus = { address: 'user+foo@example.com', recipientDelimiter: '+', localDomains: ['example.com'] };
  const keysOf = (question) => lookUp('', question).keys.join(' ');

  it('go from the address to the catch-all', () => {
    expect(keysOf(plus)).toBe(
      'user+foo@example.com user@example.com user+foo user @example.com @.example.com @.com @.',
    );
  });

  it('give users the @ under no_at_means_domain', () => {
    expect(keysOf({ ...plus, noAtMeansDomain: true })).toBe(
      'user+foo@example.com user@example.com user+foo@ user@ example.com .example.com .com .',
    );
  });

  it('keep the extension without a delimiter', () => {
    expect(keysOf({ ...plus, recipientDelimiter: '' })).toBe(
      'user+foo@example.com user+foo @example.com @.example.com @.com @.',
    );
  });

  it('have no bare user outside the local domains', () => {
    expect(keysOf({ ...plus, localDomains: [] })).toBe(
      'user+foo@example.com user@example.com @example.com @.example.com @.com @.',
    );
  });

  it('of the null address are the empty one, @ and @., and amavis puts <> before them', () => {
    expect(lookUp('', { address: '' }).keys).toEqual(['<>', '', '@', '@.']);
    expect(lookUp('', { address: '<>' }).keys).toEqual(['<>', '', '@', '@.']);
    expect(lookUp('', { address: '@' }).keys).toEqual(['@', '@.']);
  });
});

describe('parameters', () => {
  it('have their defaults', () => {
    const unset = 'port scheme localaddr inet6 base bind_dn bind_password sasl_mech sasl_auth_id';
    const files = 'cafile capath clientcert clientkey';
    const defaults = PARAMETER_NAMES.map((name) => [name, parameterOf(DEFAULT_SETTINGS, name)]);
    expect(Object.fromEntries(defaults)).toStrictEqual({
      ...Object.fromEntries(`${unset} ${files}`.split(' ').map((name) => [name, undefined])),
      ...{ hostname: 'localhost', version: '3', timeout: '120', scope: 'sub', deref: 'find' },
      ...{ sasl: '0', tls: '0', sslversion: 'tlsv1', verify: 'none' },
      query_filter: '(&(objectClass=amavisAccount)(mail=%m))',
    });
  });

  it('are read from a block with two hosts', () => {
    const { settings, problems } = readSettingsFile(`$enable_ldap = 1;
      $default_ldap = { hostname => [ 'localhost', 'ldap2.example.com' ], timeout => 5, tls => 0,
        base => 'ou=People,dc=example,dc=com', query_filter => '(&(objectClass=amavisAccount)(mail=%m))', };`);
    expect(problems).toEqual([]);
    expect(settings.ldap).toEqual({
      ...{ hostname: 'localhost ldap2.example.com', timeout: '5', tls: '0' },
      ...{ base: 'ou=People,dc=example,dc=com', query_filter: '(&(objectClass=amavisAccount)(mail=%m))' },
    });
    expect(urlsOf(settings)).toEqual(['ldap://localhost', 'ldap://ldap2.example.com']);
  });

  it.each([
    [{ hostname: 'localhost:389', port: '1389' }, 'ldap://localhost:389'],
    [{ hostname: 'localhost', port: '1389' }, 'ldap://localhost:1389'],
    [{ hostname: 'ldaps://127.0.0.1:636' }, 'ldaps://127.0.0.1:636'],
    [{ hostname: 'ldapi://%2Fvar%2Frun%2Fopenldap%2Fldapi/' }, 'ldapi://%2Fvar%2Frun%2Fopenldap%2Fldapi'],
    [{ hostname: '/run/ldapi', scheme: 'ldapi' }, 'ldapi://%2Frun%2Fldapi'],
    [{ hostname: 'ldaps.example.com' }, 'ldaps://ldaps.example.com'],
  ])('%j lead to %s', (ldap, url) => {
    expect(urlsOf({ ...DEFAULT_SETTINGS, ldap })).toEqual([url]);
  });

  it('take the domain for %d, and each key for %m', () => {
    expect(lookUp('', { address: 'a@Example', base: 'ou=%d,dc=example,dc=com' })).toMatchObject({
      base: 'ou=example,dc=example,dc=com',
      filter:
        '(&(objectClass=amavisAccount)(|(mail=a@Example)(mail=a@example)(mail=@example)(mail=@.example)(mail=@.)))',
    });
  });
});

it.each([
  ['user@example.com', 'user@example.com', true],
  ['user@example.com', 'other@example.com', false],
  ['@example.com', 'other@example.com', true],
  ['@example.com', 'other@sub.example.com', false],
  ['@.example.com', 'other@example.com', true],
  ['@.example.com', 'other@sub.example.com', true],
  ['@.example.com', 'other@notexample.com', false],
])('a list with %s covers %s: %s', (value, sender, isListed) => {
  const ask = (list) =>
    lookUp(accounts({ kim: { mail: 'kim@example.org', [list]: ['x@example.net', value] } }), {
      address: 'kim@example.org',
      sender,
    });
  expect(ask('amavisBlacklistSender')).toMatchObject({ blacklisted: isListed, whitelisted: false });
  expect(ask('amavisWhitelistSender')).toMatchObject({ blacklisted: false, whitelisted: isListed });
});

it('banned rule names go through %banned_rules, and amavis adds DEFAULT', () => {
  const { settings, problems } = readSettingsFile(String.raw`%banned_rules = (
    'NO-MS-EXEC'=> new_RE( qr'^\.(exe-ms)$' ),
    'PASSALL' => new_RE( [qr'^' => 0] ),
    'ALLOW_EXE' => new_RE( qr'.\.(vbs|pif|scr|bat)$'i, [qr'^\.exe$' => 0] ),
    'ALLOW_VBS' => new_RE( [qr'.\.vbs$' => 0] ),
    'DEFAULT' => $banned_filename_re,
  );`);
  const { bannedRules } = settings;
  expect([problems, bannedRules]).toEqual([
    [],
    ['NO-MS-EXEC', 'PASSALL', 'ALLOW_EXE', 'ALLOW_VBS', 'DEFAULT'],
  ]);
  const ldif = accounts({ kim: { mail: 'kim@example.com', amavisBannedRuleNames: 'ALLOW_EXE, DEFAULT' } });
  expect(lookUp(ldif, { address: 'kim@example.com', bannedRules })).toMatchObject({
    bannedRuleNames: ['ALLOW_EXE', 'DEFAULT', 'DEFAULT'],
    warnings: [],
  });
});

describe('a recipient', () => {
  const ldif = accounts({
    hosted: { mail: '@hosted.example' },
    stated: { mail: '@stated.example', amavisLocal: 'TRUE' },
    foreign: { mail: '@foreign.example', amavisLocal: 'FALSE' },
  });

  it.each([
    ['hosted', [], true],
    ['stated', [], true],
    ['foreign', ['foreign.example'], false],
  ])('of the %s domain, with the local domains %j, is local: %s', (name, localDomains, local) => {
    expect(lookUp(ldif, { address: `a@${name}.example`, localDomains })).toMatchObject({
      entries: [mailDn(name)],
      local,
    });
  });

  it('without a match has no values, and is local only by the static list', () => {
    const address = 'a@other.example';
    expect(lookUp(ldif, { address })).toMatchObject({ entries: [], local: false });
    expect(lookUp(ldif, { address }).values).toEqual({});
    expect(lookUp(ldif, { address, localDomains: ['.example'] }).local).toBe(true);
  });
});
