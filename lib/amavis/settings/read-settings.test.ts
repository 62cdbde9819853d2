import { describe, expect, it } from 'vitest';
import { Random } from '@/testing/random';
import { checkSettings } from './check-settings';
import { connectionOf } from './endpoint';
import { maskSettings, printSettings } from './print-settings';
import { readSettings, readSettingsFile } from './read-settings';
import { DEFAULT_SETTINGS } from './settings';

const CONF = `use strict;
$mydomain = 'example.com';
$recipient_delimiter = '+';
@local_domains_maps = ( [qw(.example.com !old.example.com)] );
$default_ldap = {
  hostname => [qw( one two:1389 )],  # tried in order
  'base'   => "ou=%d," . 'dc=example',
  bind_dn  => q{cn=it's},
  bind_password => 'hunter2',
  tls => 'yes', port => undef,
};
$default_ldap->{scope} = 'ONE';
1;
`;

describe('reading', () => {
  it.each([CONF, CONF.replaceAll('\n', '\r\n'), `\ufeff${CONF}`])(
    'takes the plain data of a whole file',
    (text) => {
      expect(readSettings(text)).toEqual({
        problems: [],
        settings: {
          recipientDelimiter: '+',
          localDomains: ['.example.com', '!old.example.com'],
          ldap: {
            ...{ hostname: 'one two:1389', base: 'ou=%d,dc=example', scope: 'one', tls: '1' },
            ...{ bind_dn: "cn=it's", bind_password: 'hunter2' },
          },
        },
      });
    },
  );

  it.each(['{ timeout => 5 }', 'timeout => 5,', '$default_ldap = { timeout => 5'])(
    'takes the fragment %s',
    (text) => {
      expect(readSettings(text)).toEqual({ problems: [], settings: { ldap: { timeout: '5' } } });
    },
  );

  it.each([
    'bind_password => `cat secret`,',
    'bind_password => read_text("secret"),',
    'bind_password => "$secret",',
    'bind_password => $ENV{secret},',
    'bind_password => do { my $a = 1; "secret" },',
    "bind_password => 'secret,",
    "bind_password => lookup('secret',",
    "secret => 'a',",
    '%secret,',
  ])('reports %s by its line, quotes none of it, and reads the rest', (line) => {
    const { settings, problems } = readSettings(
      `$default_ldap = {\n  timeout => 5,\n  ${line}\n  base => 'o=a',\n};`,
    );
    expect(settings).toEqual({ ldap: { timeout: '5', base: 'o=a' } });
    expect(problems).toEqual([{ line: 3, message: expect.not.stringContaining('secret') }]);
  });

  it('does not take a setting out of a comment, a string or a condition', () => {
    const set = "$recipient_delimiter = '-';";
    const text = `# ${set}\n$a = <<END;\n${set}\nEND\nif ($b) {\n${set}\n}\n__END__\n${set}`;
    expect(readSettings(text)).toEqual({
      settings: {},
      problems: [{ line: 5, message: expect.any(String) }],
    });
  });

  it('reads what follows a block of code', () => {
    const { settings, problems } = readSettings(
      "if ($a) { b() }\n$default_ldap->{port} = 1;\n@local_domains_acl = ('a');",
    );
    expect(settings).toEqual({ ldap: { port: '1' }, localDomains: ['a'] });
    expect(problems.map(({ line }) => line)).toEqual([1]);
  });

  it.each([
    ["@local_domains_maps = (['a']);\n@local_domains_acl = ('b');", ['a']],
    ["@local_domains_maps = (['a'], \\@local_domains_acl);\n@local_domains_acl = ('b');", ['a', 'b']],
    [
      `@local_domains_acl = ('b');${'@local_domains_maps = (\\@local_domains_acl, \\@local_domains_acl);'.repeat(40)}`,
      ['b'],
    ],
    [`@local_domains_acl = qw(${'example.com\n'.repeat(5000)});`, Array(5000).fill('example.com')],
  ])('takes the local domains that amavis ends up with: %#', (text, localDomains) => {
    expect(readSettings(text)).toEqual({ settings: { localDomains }, problems: [] });
  });

  it.each([
    ['The text is larger than the limit of 1 MB.', 1, '#'.repeat(1_000_000)],
    ['Brackets are nested more than 100 deep.', 2, `$a = ${'['.repeat(10_000)}`],
    ['More than 50 quotes are not closed.', 52, 'q{\n'.repeat(10_000)],
    ['Variables add more than 1 MB of text.', 21, `$a = 'a';\n${'$a = "$a$a";\n'.repeat(40)}`],
  ])('refuses past a limit: %s', (reason, line, rest) => {
    const text = `$recipient_delimiter = '+';\n${rest}`;
    expect(readSettings(text)).toEqual({
      settings: {},
      problems: [{ line, message: `${reason} No setting is read.` }],
      isRefused: true,
    });
    expect(maskSettings(text)).toBeUndefined();
  });

  it('fills in a variable that the text sets to plain data', () => {
    const text = `$mydomain = 'example.com';
      @local_domains_acl = (".$mydomain", $mydomain, "a.\${mydomain}");
      $mydomain = hostname();
      $default_ldap = { base => "dc=$mydomain" };`;
    expect(readSettings(text)).toEqual({
      settings: { localDomains: ['.example.com', 'example.com', 'a.example.com'], ldap: {} },
      problems: [{ line: 4, message: expect.stringContaining('`base`') }],
    });
  });
});

describe('random texts', () => {
  const PIECES = [
    ...`'"\`\\{}[]();,.#$@%=<>/ \n\r\t\0é😀`,
    '=>',
    'qw',
    'q',
    's',
    '<<A',
    '\nA\n',
    '\n=pod',
    '\\x',
  ];

  it('come back whole from any value', () => {
    const random = new Random(82);
    const value = () => random.times(1, 8, () => random.pick(PIECES)).join('');
    for (let round = 0; round < 500; round++) {
      const settings = {
        ...DEFAULT_SETTINGS,
        ldap: { base: value(), bind_password: value(), port: value() },
        ...{ recipientDelimiter: value(), localDomains: [value(), value()], bannedRules: [value()] },
        noAtMeansDomain: random.chance(0.5),
      };
      expect(readSettingsFile(printSettings(settings))).toEqual({ settings, problems: [] });
    }
  });
});

it.each([
  CONF,
  `# bind_password => 'hunter2'\n$password = 'hunter2';`,
  "$default_ldap = { base => 'o=a, bind_password => hunter2', };",
  "$secret = 'hunter2'; $default_ldap = { bind_password => $secret };",
])("a viewer's copy has no password", (text) => {
  expect(maskSettings(text) ?? '').not.toContain('hunter2');
});

it.each([
  [{}, []],
  [{ verify: undefined }, ['warning verify']],
  [{ query_filter: '(mail=kim)' }, ['error query_filter']],
  [{ query_filter: '(mail=%m' }, ['error query_filter']],
  [{ query_filter: '(mail=*%m)' }, ['warning query_filter']],
  [{ port: '70000', timeout: 'soon', scope: 'all' }, ['error port', 'error timeout', 'error scope']],
  [{ base: 'people' }, ['error base']],
  [{ base: undefined }, ['warning base']],
  [{ hostname: 'ldap.example.com', bind_dn: 'cn=a', bind_password: 'b' }, ['warning tls']],
  [{ hostname: 'ldaps://ldap.example.com', tls: '1' }, ['warning tls']],
  [{ clientcert: 'a.pem' }, ['warning clientkey']],
])('the checks of %j find %j', (ldap, found) => {
  const settings = {
    ...DEFAULT_SETTINGS,
    ldap: { base: 'ou=%d,o=a', verify: 'require', cafile: 'ca.pem', ...ldap },
  };
  expect(checkSettings(settings).map(({ severity, setting }) => `${severity} ${setting}`)).toEqual(found);
});

it.each([
  [{}, undefined],
  [{ tls: '1' }, 256],
  [{ hostname: 'ldaps://a' }, 256],
  [{ hostname: 'ldapi:///' }, 71],
])('with %j the connection has the strength %s', (ldap, ssf) => {
  expect(connectionOf({ ...DEFAULT_SETTINGS, ldap }).ssf).toBe(ssf);
});
