// Random access rules for the directory in company.ts, in every form that slapd.access(5) describes.
import type { Random } from '../random';
import { ACCOUNTS, BRANCH, ENTRIES, GROUPS, OTHER_SUFFIX, PEOPLE, SUFFIX, group, person } from './company';

/** Each form has a name, so that a test can show that it covered them all. */
type Forms = Readonly<Record<string, (random: Random) => string>>;

/** Quotes for slapd.conf, which eats one backslash. */
export const quoted = (text: string): string => `"${text.replaceAll('\\', '\\\\')}"`;

const oneOf =
  (...texts: string[]) =>
  (random: Random): string =>
    random.pick(texts);
const withValue =
  (names: readonly string[], values: readonly string[]) =>
  (random: Random): string =>
    `${random.pick(names)}=${quoted(random.pick(values))}`;

const BASES = [
  SUFFIX,
  PEOPLE,
  PEOPLE,
  GROUPS,
  BRANCH,
  OTHER_SUFFIX,
  person('ann'),
  'OU=People, DC=Example,DC=com',
];

export const FILTERS = [
  '(objectClass=person)',
  '(objectClass=*)',
  '(ou=sales)',
  '(!(ou=it))',
  '(|(cn=staff)(uid=b*))',
  '(&(objectClass=inetOrgPerson)(!(manager=*)))',
  '(uidNumber>=1002)',
  '(name=anna)',
  '(cn;lang-de=*)',
  '(mail=*@EXAMPLE.com)',
  `(manager=UID=ann, ${PEOPLE})`,
  '(telephoneNumber=+1555-0100)',
  '(ou:dn:=people)',
  '(sn:caseExactMatch:=ann)',
  '(!(noSuchThing=1))',
  '(description=secret plan)',
  '(hasSubordinates=TRUE)',
  '(sn=ång)',
  `(entryDN:dnSubtreeMatch:=${PEOPLE})`,
  '(sn~=bop)',
  `(creatorsName=${person('ann')})`,
  '(structuralObjectClass=device)',
  '(member=*)',
];

const ENTRY_FORMS: Forms = {
  'any entry': oneOf('*', '*', '*', 'dn.subtree=""', 'dn.regex=".*"'),
  'dn.base': withValue(['dn', 'dn.base', 'dn.exact', 'dn.baseObject'], [...ENTRIES, '']),
  'dn.one': withValue(['dn.one', 'dn.onelevel'], [...BASES, '']),
  'dn.subtree': withValue(['dn.sub', 'dn.subtree', 'DN.Subtree'], BASES),
  'dn.children': withValue(['dn.children'], [...BASES, '']),
  'dn.regex': withValue(
    ['dn.regex'],
    [
      `^(.+,)?uid=([^,]+),${PEOPLE}$`,
      `uid=([^,]+), ou=(people|branch)`,
      '^cn=([^,]*),(ou=groups,.*)$',
      '^([^,]+),(.*)$',
      'OU=(P[a-z]+)',
      '\\\\2C',
      '(.*)',
      '^[[:alpha:]]{2}=([a-z]+)(,.*)?$',
    ],
  ),
};

const ATTRIBUTE_FORMS: Forms = {
  attrs: (random) =>
    `${random.pick(['attrs', 'attr'])}=${random.some(['cn', 'mail', 'userPassword', 'member', 'entry', 'children', 'surname', 'objectClass', 'uid', 'ou', 'entryDN', 'authzTo', 'authzFrom'], 1, 4).join(',')}`,
  supertype: oneOf('attrs=name', 'attrs=distinguishedName,entry', 'attrs=-name,-cn'),
  options: oneOf('attrs=cn;lang-de', 'attrs=name;lang-', 'attrs=sn;lang-en,mail'),
  '@class': oneOf(
    'attrs=@person',
    'attrs=posixAccount',
    'attrs=@groupOfNames,entry',
    'attrs=@extensibleObject',
    'attrs=+device',
  ),
  '!class': oneOf(
    'attrs=!person',
    'attrs=!posixAccount,cn',
    'attrs=cn,!organizationalPerson',
    'attrs=!extensibleObject',
  ),
  val: oneOf(
    'attrs=mail val=BOB@example.com',
    'attrs=objectClass val=person',
    'attrs=description val.exact="secret plan"',
    `attrs=member val=${quoted(person('ann'))}`,
    'attrs=name val="user ann"',
  ),
  'val/rule': oneOf(
    'attrs=description val/caseExactMatch=public',
    'attrs=uidNumber val/integerBitAndMatch=2',
    'attrs=sn val/caseExactMatch=Ann',
  ),
  'val.regex': oneOf(
    'attrs=mail val.regex="^([^@]+)@(.*)$"',
    'attrs=member val.regex="^uid=([^,]+),(.*)"',
    'attrs=telephoneNumber val.regex=0101$',
  ),
  'val.scope': (random) =>
    `attrs=${random.pick(['member', 'manager', 'seeAlso'])} ${withValue(['val.one', 'val.subtree', 'val.children', 'val.base'], BASES)(random)}`,
};

export const WHO_FORMS: Forms = {
  '*': oneOf('*', '*', 'dn.regex=".*"'),
  anonymous: oneOf('anonymous', 'anonymous', 'realanonymous'),
  users: oneOf('users', 'users', 'realusers'),
  self: oneOf('self', 'self', 'realself'),
  'self.level': (random) => `${random.pick(['self', 'realself'])}.level{${random.integer(-2, 2)}}`,
  dn: withValue(['dn', 'dn.exact', 'realdn.base'], ACCOUNTS),
  'dn scope': withValue(
    [
      'dn.one',
      'dn.subtree',
      'dn.children',
      'realdn.subtree',
      'dn.level{0}',
      'dn.level{1}',
      'dn.level{2}',
      'realdn.level{3}',
      'dn.expand',
    ],
    BASES,
  ),
  'dn pattern': withValue(
    ['dn.regex', 'realdn.regex'],
    [
      '^uid=[ab]',
      'ou=PEOPLE',
      `^uid=$2,${PEOPLE}$$`,
      '^$1,',
      '$0',
      '^$$',
      '.+',
      '',
      'uid=${2}|uid=cy',
      '^uid=${v1},',
      ',$1$',
    ],
  ),
  'dn expand': withValue(
    ['dn.exact,expand', 'dn.subtree,expand', 'dn.one,expand', 'dn.children,expand', 'realdn.base,expand'],
    [`uid=$2,${PEOPLE}`, `uid=\${d1},${PEOPLE}`, `uid=\${v1},${PEOPLE}`, `ou=\${1},${SUFFIX}`],
  ),
  'dn that is a capture': withValue(
    ['dn.exact,expand', 'dn.subtree,expand', 'dn.one,expand', 'dn.children,expand'],
    ['$0', '$1', '$2', '${v0}'],
  ),
  dnattr: withValue(
    ['dnattr', 'dnattr', 'realdnattr'],
    ['manager', 'member', 'owner', 'uniqueMember', 'distinguishedName', 'creatorsName'],
  ),
  group: withValue(
    ['group', 'group.exact', 'group/groupOfNames/member'],
    [group('staff'), group('it'), group('role'), group('none'), 'cn=x,o=nowhere'],
  ),
  'group elsewhere': oneOf(`group=cn=guests,${OTHER_SUFFIX}`),
  'group class': oneOf(
    `group/groupOfUniqueNames/uniqueMember=${group('unique')}`,
    `group/organizationalRole/roleOccupant=${group('role')}`,
    `group/extensibleObject=${group('role')}`,
    `group/groupOfNames/owner=${group('staff')}`,
    `group/person/seeAlso=${person('cy')}`,
  ),
  'dynamic group': oneOf(`group/groupOfURLs/memberURL=${group('dynamic')}`),
  'group.expand': withValue(
    ['group.expand', 'group.regex'],
    [`cn=$2,${GROUPS}`, `cn=$1,${GROUPS}`, '$0', `cn=staff,$1`, `cn=\${v1},${GROUPS}`],
  ),
  set: withValue(
    ['set', 'set.exact'],
    [
      'this/manager & user',
      'this/manager* & user',
      `[${group('staff')}]/member* & user`,
      `[${group('posix')}]/memberUid & user/uid`,
      'user/ou & this/ou',
      'user/title & [boss]',
      'this/-1 & user',
      'this/-* & user',
      'user/-1 & this/-1',
      `([uid=] + this/cn + [,${PEOPLE}]) & user`,
      '(this/owner | this/member) & user',
      'this/manager->secretary & user',
      'user | [x]',
      'this/mail',
      '((',
      'user/noSuchThing',
      'this/manager & user | this & user',
      '[]',
      'user/manager & this/manager',
      'this/seeAlso/member & user/entryDN',
      '(user/uid + [@example.com]) & this/mail',
    ],
  ),
  'set that searches': withValue(
    ['set'],
    [
      `[ldap:///${PEOPLE}??sub?(ou=it)]/entryDN & user`,
      `([ldap:///${GROUPS}??one?(member=] + user + [)])/cn & [staff]`,
    ],
  ),
  'set.expand': withValue(
    ['set.expand', 'set.regex'],
    [`[cn=$2,${GROUPS}]/member & user`, 'user/uid & [$2]', '[$0]/manager & user', '[$1] & user/-1'],
  ),
  ssf: (random) =>
    `${random.pick(['ssf', 'transport_ssf', 'tls_ssf', 'sasl_ssf'])}=${random.pick([1, 64, 128, 256])}`,
  peername: oneOf(
    'peername.ip=127.0.0.1',
    'peername.ip=10.0.0.0%255.0.0.0',
    'peername.ip=10.0.0.7%255.255.255.0',
    'peername.ip=10.0.0.7{40000}',
    'peername.ipv6=::1',
    'peername.ipv6=2001:db8::%ffff:ffff::',
    'peername.path=/run/ldapi',
    'peername="IP=10.0.0.7:40000"',
    'peername.regex="^IP=1[02]"',
    'peername=*',
  ),
  sockname: oneOf('sockname="PATH=/run/ldapi"', 'sockname.regex=":389$"', 'sockname.exact="ip=0.0.0.0:636"'),
  sockurl: oneOf('sockurl="ldapi:///"', 'sockurl.regex="^ldaps?:"', 'sockurl.expand="ldaps://$1"'),
  domain: oneOf(
    'domain=HOST.example.com',
    'domain.subtree=example.com',
    'domain.regex="^[^.]+\\\\.partner"',
    'domain.subtree,expand="$2.example.com"',
    'domain.subtree=ample.com',
  ),
};

// slapacl reads every look-up from the target's database, and gets only its first search right. The test against a
// running server covers these forms.
export const UNSUPPORTED_BY_SLAPACL = ['group elsewhere', 'set that searches'];

const ACCESS_FORMS: Forms = {
  level: oneOf(
    'none',
    'disclose',
    'auth',
    'compare',
    'search',
    'read',
    'Read',
    'add',
    'delete',
    'write',
    'write',
    'manage',
  ),
  privileges: (random) => random.pick(['=', '+', '+', '-']) + random.some([...'0dxcsrazwm'], 1, 4).join(''),
  'self modifier': oneOf('selfwrite', 'selfread', 'self+a', 'realselfwrite', 'selfdelete'),
  'no access': () => '',
};

const CONTROL_FORMS: Forms = {
  stop: oneOf('', '', '', 'stop'),
  continue: () => 'continue',
  break: () => 'break',
};

export const FORM_NAMES = [
  ...[ENTRY_FORMS, ATTRIBUTE_FORMS, WHO_FORMS, ACCESS_FORMS, CONTROL_FORMS].flatMap((forms) =>
    Object.keys(forms),
  ),
  'filter',
];

/** The kind of a term. A clause can have only one term of each kind. */
const kindOfTerm = (term: string): string =>
  /^(real)?(\*|anonymous|users|self|dn\b)/.exec(term) ? `${/^real/.test(term)}` : term.replace(/[./=].*/, '');

export class RuleGenerator {
  readonly formsUsed = new Set<string>();

  /** `writeShare` is the share of rules that end by letting everyone write, so that some operations succeed. */
  constructor(
    private readonly random: Random,
    private readonly who: readonly string[] = Object.keys(WHO_FORMS),
    private readonly writeShare = 0,
  ) {}

  rules(fewest: number, most: number): string[] {
    return this.random.times(fewest, most, () => this.rule());
  }

  rule(): string {
    const { random } = this;
    const target = [this.form(ENTRY_FORMS, random.chance(0.3) ? ['any entry'] : undefined)];
    if (random.chance(0.2)) target.push(this.form({ filter: withValue(['filter'], FILTERS) }));
    if (random.chance(0.55)) target.push(this.form(ATTRIBUTE_FORMS));
    const clauses = random.times(1, 4, () => this.clause());
    if (random.chance(this.writeShare)) clauses.push('by * write');
    else if (random.chance(0.4))
      clauses.push(`by * ${this.form(ACCESS_FORMS, ['level', 'privileges'])} break`);
    return [`access to ${target.join(' ')}`, ...clauses].join('\n  ');
  }

  private clause(): string {
    const { random } = this;
    const terms = random.times(1, random.chance(0.2) ? 3 : 1, () => this.form(WHO_FORMS, this.who));
    const distinct = new Map(terms.map((term) => [kindOfTerm(term), term]));
    const access = this.form(ACCESS_FORMS, random.chance(0.5) ? ['level'] : undefined);
    return [
      'by',
      ...distinct.values(),
      access,
      this.form(CONTROL_FORMS, random.chance(0.4) ? ['stop'] : undefined),
    ]
      .filter(Boolean)
      .join(' ');
  }

  private form(forms: Forms, among = Object.keys(forms) as readonly string[]): string {
    const name = this.random.pick(among);
    this.formsUsed.add(name);
    return forms[name]?.(this.random) ?? '';
  }
}

// The first crashes slapd on an anonymous request. The second can leave a transaction open, on which a later
// operation aborts it, so it gets a fresh server in a test of its own.
export const CRASH_SLAPD = ['dn that is a capture', 'set that searches'];
