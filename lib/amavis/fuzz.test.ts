import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseDn } from '@/lib/ldap/dn/dn';
import { filterItems } from '@/lib/ldap/filter/filter';
import { fuzz } from '@/testing/fuzz';
import { filterOf } from './lookup/dataset-search';
import { queryFor } from './lookup/query';
import { lookupSchema } from './question';
import { checkSettings } from './settings/check-settings';
import { printSettings } from './settings/print-settings';
import { readSettingsFile } from './settings/read-settings';

const SAMPLE = readFileSync(new URL('../../sample/amavis-ldap.conf', import.meta.url), 'utf8');
const WITH_CODE = String.raw`use strict;
my $mydomain = 'example.com';
@local_domains_maps = ( [".$mydomain", qw(a.example !b.example)], \@local_domains_acl, read_hash("/x") );
$notice = <<"END";
It's text
END

=pod

=cut
if ($a =~ /[{]/) { $b =~ s{'}{"}g }
$default_ldap = {
  hostname => [qw( one two:1389 )],  # tried in order
  'base'   => "ou=%d,\x41" . q{dc=example},
  timeout => 1_0, port => undef, 'tls', 1,
};
$default_ldap->{scope} = 'ONE';
%banned_rules = ( 'NO-EXE' => new_RE( [qr'^\.exe$'i => 0] ), DEFAULT => $banned_filename_re );
__END__
`;

test('damaged Perl is reported by line, and what is read prints back to the same', () => {
  fuzz([SAMPLE, WITH_CODE], 400, (text) => {
    const { settings, problems } = readSettingsFile(text);
    const lines = text.split(/\r\n?|\n/).length;
    expect(problems.filter(({ line }) => line < 1 || line > lines)).toEqual([]);
    expect(() => checkSettings(settings)).not.toThrow();
    const printed = printSettings(settings);
    const again = readSettingsFile(printed);
    expect([printSettings(again.settings), again.problems]).toEqual([printed, []]);
  });
});

test('a damaged address stays a value in the filter and in the base', () => {
  fuzz(['kim+news@sub.bücher.example', '"a b"@[192.0.2.1]', 'a*)(uid=*@b,ou=c'], 300, (text) => {
    const question = lookupSchema.parse({
      address: text.replace(/(?<=^.{400}).*/su, ''),
      queryFilter: '(mail=%m)',
    });
    const query = queryFor(question, 'ou=x%d,o=a');
    expect(filterItems(filterOf(query))).toMatchObject(
      query.keys.map(({ text: value }) => ({ kind: 'equality', attribute: 'mail', value })),
    );
    expect(parseDn(query.base)).toMatchObject({ ok: true, value: [{ length: 1 }, { length: 1 }] });
  });
});
