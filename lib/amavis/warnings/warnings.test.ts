import { expect, it } from 'vitest';
import { accounts, lookUp, mailDn } from '@/testing/amavis/accounts';

const address = 'kim@example.com';
const kim = { mail: address, amavisSpamKillLevel: '5' };
const domain = { mail: '@example.com', amavisSpamKillLevel: '9' };
const INDEX = 'index mail eq\n';
const codes = ({ warnings }) => warnings.map(({ code }) => code);

it('an ordinary lookup has none, and FALSE and 0 do not fall through', () => {
  const ldif = accounts({
    domain: { ...domain, amavisSpamLover: 'TRUE', amavisSpamTagLevel: '6.50' },
    kim: { mail: address, amavisSpamKillLevel: '0', amavisSpamLover: 'FALSE' },
  });
  expect(lookUp(ldif, { address })).toMatchObject({
    entries: [mailDn('kim'), mailDn('domain')],
    values: { amavisSpamKillLevel: '0', amavisSpamLover: 'FALSE', amavisSpamTagLevel: '6.50' },
    warnings: [],
  });
});

it.each([
  [['info@example.com', '@example.com'], 'its first address, `info@example.com`, is no key'],
  ['@Example.com', "the capitals of `@Example.com` differ from the key's"],
])('the ranking trap lets %j beat the user', (mail, why) => {
  const answer = lookUp(accounts({ kim, domain: { ...domain, mail } }), {
    address: 'kim+a@example.com',
    recipientDelimiter: '+',
  });
  expect(answer.values.amavisSpamKillLevel).toBe('9');
  expect(answer.warnings).toEqual([
    {
      code: 'ranking-trap',
      message: `\`${mailDn('domain')}\` wins amavisSpamKillLevel only through the ranking trap: ${why}, and such an entry ranks first.`,
    },
  ]);
});

it('an entry with two addresses that would win anyway is no trap', () => {
  const ldif = accounts({ kim: { ...kim, mail: ['k@example.com', address] }, domain });
  expect(codes(lookUp(ldif, { address }))).toEqual([]);
});

it('a tie names what is at stake', () => {
  const { warnings } = lookUp(accounts({ kim, twin: { ...kim, amavisSpamKillLevel: '7' } }), { address });
  expect(warnings).toEqual([
    { code: 'tie', message: expect.stringContaining('differ in amavisSpamKillLevel') },
  ]);
});

it('the white list wins, and a closer list replaces a wider one', () => {
  const ldif = accounts({
    kim: { ...kim, amavisWhitelistSender: '@.example.net' },
    domain: { ...domain, amavisWhitelistSender: '@example.org', amavisBlacklistSender: '@.' },
  });
  expect(lookUp(ldif, { address, sender: 'a@example.net' })).toMatchObject({
    ...{ whitelisted: true, whitelistMatch: { dn: mailDn('kim'), value: '@.example.net' } },
    ...{ blacklisted: false, blacklistMatch: { dn: mailDn('domain'), value: '@.' } },
  });
  expect(lookUp(ldif, { address, sender: 'a@example.org' })).toMatchObject({
    whitelisted: false,
    blacklisted: true,
  });
});

it('rule names add up, and one that the settings lack is skipped', () => {
  const ldif = accounts({
    domain: { ...domain, amavisBannedRuleNames: 'STRICT' },
    kim: { ...kim, amavisBannedRuleNames: 'TYPO,ZIP' },
  });
  expect(lookUp(ldif, { address, bannedRules: ['ZIP', 'STRICT', 'DEFAULT'] })).toMatchObject({
    bannedRuleNames: ['ZIP', 'STRICT', 'DEFAULT'],
    warnings: [{ code: 'unknown-rule', message: expect.stringContaining('`TYPO`') }],
  });
});

it.each([
  ['index mail sub', 'no-index', undefined],
  [
    `${INDEX}access to dn.base="${mailDn('kim')}" by * none\naccess to * by * read`,
    'hidden-entry',
    { entry: mailDn('kim'), attribute: 'entry', level: 'read' },
  ],
  [
    `${INDEX}access to filter=(cn=kim) attrs=mail by * none\naccess to * by * read`,
    'hidden-entry',
    { entry: mailDn('kim'), attribute: 'mail', level: 'search' },
  ],
  [
    `${INDEX}access to filter=(cn=kim) attrs=amavisSpamKillLevel by * search\naccess to * by * read`,
    'hidden-attribute',
    { entry: mailDn('kim'), attribute: 'amavisSpamKillLevel', level: 'read' },
  ],
  [`${INDEX}limits anonymous size=1`, 'search-fails', 'search'],
])('%j gives %s', (lines, code, trace) => {
  expect(lookUp(accounts({ kim, domain }), { address }, lines).warnings).toEqual([
    { code, trace, message: expect.any(String) },
  ]);
});

it('a number that Perl cuts short is pointed out', () => {
  const { warnings } = lookUp(accounts({ kim: { ...kim, amavisSpamKillLevel: '5,5' } }), { address });
  expect(warnings).toEqual([{ code: 'not-a-number', message: expect.stringMatching(/`5,5` .* as 5\.$/) }]);
});

it('an address stays text in the filter and in the base', () => {
  const answer = lookUp(accounts({ kim }), { address: '*)(mail=*@a,b', base: 'ou=%d,dc=example,dc=com' });
  expect(answer.base).toBe('ou=a\\,b,dc=example,dc=com');
  expect(answer.filter).toContain('(mail=\\2a\\29\\28mail=\\2a@a,b)');
  expect(lookUp(accounts({ kim }), { address: '*@example.com' }).entries).toEqual([]);
});
