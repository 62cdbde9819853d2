# Asks amavis's own modules. Reads one question a line as JSON, and prints what amavis makes of each.
use strict;
use JSON::PP;
# Debian's amavis depends on libidn. Where libidn2 happens to be installed too, amavis would prefer that.
BEGIN { $INC{'Net/LibIDN2.pm'} = undef }
use Amavis::Conf;
use Amavis::Util;
use Amavis::LDAP::Connection;
use Amavis::Lookup;
use Amavis::Lookup::LDAP;
use Amavis::Lookup::LDAPattr;
use Amavis::Lookup::Label;
use Amavis::SpamControl;
use Amavis::In::Message;
use Amavis::In::Message::PerRecip;
use Net::LDAP::Util qw(unescape_filter_value);

# Without `utf8` each byte is read as one character.
my $json = JSON::PP->new->canonical;
my (%connections, %sent);

{
  no warnings;
  my $search = \&Amavis::LDAP::Connection::do_search;
  *Amavis::LDAP::Connection::do_search = sub { @sent{qw(base scope filter)} = @_[1 .. 3]; goto &$search };
}

sub truth { $_[0] ? JSON::PP::true : JSON::PP::false }

sub sender_flags {
  my ($lookups, $address, $sender) = @_;
  my $recipient = Amavis::In::Message::PerRecip->new;
  $recipient->recip_addr($address);
  my $message = Amavis::In::Message->new;
  $message->sender($sender);
  $message->per_recip_data([$recipient]);
  Amavis::SpamControl::white_black_list($message, undef, undef, $lookups);
  return (white => truth($recipient->recip_whitelisted_sender), black => truth($recipient->recip_blacklisted_sender));
}

sub answer {
  my ($question) = @_;
  my ($address, $ldap) = @$question{qw(address ldap)};
  utf8::downgrade($_) for $address, $question->{sender}, @{ $question->{localDomains} };  # amavis gets bytes
  $Amavis::Conf::enable_ldap = 1;
  $Amavis::Conf::recipient_delimiter = $question->{recipientDelimiter};
  $Amavis::Conf::ldap_lookups_no_at_means_domain = $question->{noAtMeansDomain} ? 1 : 0;
  $Amavis::Conf::localpart_is_case_sensitive = $question->{localpartIsCaseSensitive} ? 1 : 0;
  Amavis::rfc2821_2822_Tools::clear_query_keys_cache();

  my $connection = $connections{ $json->encode([@$ldap{qw(hostname bind_dn deref)}]) } ||=
    Amavis::LDAP::Connection->new($ldap);
  my $lookups = $Amavis::ldap_lookups = Amavis::Lookup::LDAP->new($ldap, $connection);
  my $field = sub { Amavis::Lookup::LDAPattr->new($lookups, @_) };
  @Amavis::Conf::local_domains_maps = ($field->('amavisLocal', 'B1'), $question->{localDomains});

  my $entries = eval { scalar $lookups->lookup_ldap($address, 1) };
  die $@ if !$entries && $@ !~ /do_search/;
  my ($first_test) = $sent{filter} =~ /\(\|((?:\(\w+=[^()]*\))+)\)/;
  my %answer = (
    keys => [map { scalar unescape_filter_value($_) } $first_test =~ /=([^()]*)\)/g],
    base => $sent{base},
    filter => $sent{filter},
  );
  return { %answer, fails => JSON::PP::true } if !$entries;

  my %values;
  for my $name (@{ $question->{attributes} }) {
    my $value = $field->($name, $name =~ /Sender$/ ? 'L-' : 'S-')->lookup_ldap_attr($address, 0);
    $values{$name} = $value if defined $value;
  }
  my ($rule_lists) = Amavis::Lookup::lookup2(1, $address, [$field->('amavisBannedRuleNames', 'S-'), 'DEFAULT']);
  return {
    %answer,
    entries => [map { $_->{dn} } @$entries],
    values => \%values,
    local => truth(scalar Amavis::Lookup::lookup2(0, $address, \@Amavis::Conf::local_domains_maps)),
    rules => join(', ', @$rule_lists),
    sender_flags($lookups, $address, $question->{sender}),
  };
}

while (my $line = <STDIN>) {
  print $json->encode(answer($json->decode($line))), "\n";
}
