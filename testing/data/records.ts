// Sound entries and changes, and the many ways in which people damage them.
import { formatLdifLine } from '@/lib/ldap/ldif/write';
import type { Random } from '../random';
import { VALUE_SAMPLES } from '../value-samples';
import { GROUPS, PEOPLE, SUFFIX } from './site';

export const PASSWORD = 'hunter2hunter2';

/** The outline of a certificate, with nearly every field empty. */
const CERTIFICATE = btoa(
  '\x30\x20\x30\x19\x02\x01\x01\x30\x00\x30\x0c\x31\x0a\x30\x08\x06\x03\x55\x04\x03\x0c\x01a\x30\x00\x30\x00\x30\x00\x30\x00\x03\x01\x00',
);

type Damage = (lines: string[], random: Random) => string[];

function line(name: string, value: string): string {
  return formatLdifLine(name, value, { fold: false }).replace(/\n$/, '');
}

/** Changes one of the lines that match. */
function onLine(pattern: RegExp, change: (line: string, random: Random) => string | string[]): Damage {
  return (lines, random) => {
    const matching = lines.flatMap((each, at) => (pattern.test(each) ? at : []));
    if (matching.length === 0) return lines;
    const chosen = random.pick(matching);
    return lines.flatMap((each, at) => (at === chosen ? change(each, random) : each));
  };
}

function oneMore(...choices: string[]): Damage {
  return (lines, random) => [...lines, random.pick(choices)];
}

function folded(between: string): Damage {
  return onLine(/.{4}/, (each, random) => {
    const at = random.integer(1, each.length - 1);
    return each.slice(0, at) + between + each.slice(at);
  });
}

function sampleLine(random: Random): string {
  const { attribute, valid, invalid } = random.pick(VALUE_SAMPLES);
  return line(attribute, random.pick([...valid.slice(0, 6), ...invalid]));
}

/** An entry whose first line has no name. No record after it would get a verdict. */
const CRASHES_LDAPMODIFY = /^\s*(?:dn|changetype|control):.*(?:\r?\n[ #].*)*\r?\n(?:-$|\t?:)/im;
const ANY = /^/;
const ATTRIBUTE = /^(?!dn:|changetype:|-)/;

const TEXT_DAMAGE: readonly Damage[] = [
  onLine(ANY, (each, random) => each + random.pick([' ', '  ', '\t', '\u00a0', '\u200b'])),
  onLine(ANY, (each, random) => random.pick([' ', '  ', '\t']) + each),
  onLine(ANY, (each, random) => [each, random.pick(['', ' ', '  ', '\t', '-', '# note', ' # note', 'EOF'])]),
  onLine(ANY, (each, random) => [random.pick([' ', '# note', 'version: 1', '17']), each]),
  onLine(/:/, (each, random) =>
    each.replace(/:+ ?/, random.pick([' : ', ':', ' ', '=', ':: ', '::', ':\t', ':  '])),
  ),
  onLine(/:/, (each) => each.replace(/:.*/, ':')),
  onLine(/: /, (each) => each.replace(/: (.*)/, ': "$1"')),
  onLine(/: [ -~]*$/, (each, random) =>
    each.replace(/:+ (.*)/, (_, value: string) => `:: ${btoa(value)}${random.pick(['', ' ', '=', 'A'])}`),
  ),
  onLine(ANY, (each) => each.toUpperCase()),
  onLine(ANY, () => []),
  onLine(ANY, (each) => [each, each]),
  onLine(/^-$/, (_, random) => random.pick([['- '], [' -'], ['--'], [], ['-', '-'], ['']])),
  ...['\n ', '\n  ', '\n\t', '\n'].map(folded),
  (lines, random) => {
    const indentation = random.pick([' ', '    ', '\t']);
    return lines.map((each) => indentation + each);
  },
  (lines) => lines.map((each) => `${each}\r`),
  (lines, random) => [lines[0] ?? '', ...random.shuffle(lines.slice(1))],
  onLine(/^dn:/, (each, random) => [
    each,
    random.pick(['control: x', 'changetype: add', 'changetype: modify', 'changetype: update']),
  ]),
];

const DN_DAMAGE: readonly Damage[] = [
  onLine(/^dn:/, (each, random) =>
    each.replace(
      ',',
      random.pick([
        ', ',
        ' ,',
        ';',
        ',,',
        '',
        '.',
        '\\,',
        '+',
        ', Jr,',
        '+sn=x,',
        '+cn=a+cn=b,',
        '"x",',
        '<x>,',
        '\\q,',
        '\\20,',
        'é,',
      ]),
    ),
  ),
  onLine(/^dn:/, (each, random) =>
    each.replace(
      /\w+=/,
      random.pick([
        'cn=',
        'sn=',
        'mail=',
        'nope=',
        'uidNumber=',
        'jpegPhoto=',
        'entryUUID=',
        'c=',
        '=',
        '',
        'uid=#',
        'userid=',
        'objectClass=',
        'dc=',
        'userPassword=',
      ]),
    ),
  ),
  onLine(/^dn:/, (each, random) =>
    each.replace(/,ou=\w+/, random.pick([',ou=users', '', ',ou=a,ou=people', ',cn=people'])),
  ),
  onLine(/^dn:/, (each, random) =>
    each.replace(
      SUFFIX,
      random.pick([
        'dc=example,dc=org',
        'dc=com',
        'DC=Example, DC=Com',
        `${SUFFIX},`,
        '${BASE}',
        '{{ base }}',
      ]),
    ),
  ),
  onLine(/^dn:/, (_, random) => `dn: ${random.pick(['', SUFFIX, PEOPLE, 'dc=com', 'cn=Subschema'])}`),
];

const CLASSES =
  `top person account posixGroup groupOfNames groupOfUniqueNames shadowAccount organizationalUnit dcObject alias
  referral pwdPolicy sambaSamAccount inetOrgPersn extensibleObject simpleSecurityObject subentry 2.5.6.6 ipHost`.split(
    /\s+/,
  );

const CONTENT_DAMAGE: readonly Damage[] = [
  onLine(/^objectClass/, (each, random) => [
    ...(random.chance(0.6) ? [each] : []),
    `objectClass: ${random.pick(CLASSES)}`,
  ]),
  onLine(/^objectClass/, () => []),
  onLine(ATTRIBUTE, (each, random) =>
    each.replace(':', `${random.pick(['x', ';binary', ';lang-de', ';lang-', ';x-y', '_1', ';'])}:`),
  ),
  onLine(ATTRIBUTE, (each, random) => [
    each,
    each.replace(/: .*/, (value) => random.pick([value.toUpperCase(), `${value}1`, `${value} `])),
  ]),
  onLine(ATTRIBUTE, (each, random) =>
    line(
      each.replace(/:.*/, ''),
      random.pick(['é', '007', '-1', ' ', 'a_b', 'x\n', 'a@b.org', 'far too long for a title']),
    ),
  ),
];

const ENTRY_DAMAGE: readonly Damage[] = [
  (lines, random) => [...lines, 'objectClass: extensibleObject', sampleLine(random)],
  (lines, random) => [...lines, 'objectClass: extensibleObject', sampleLine(random), sampleLine(random)],
  (lines, random) => [...lines, sampleLine(random)],
  oneMore(
    'commonName: Other',
    'surname: Other',
    '2.5.4.3: Other',
    'gn: Other',
    'host: a',
    'dc: a',
    'ref: ldap://a/',
    'aliasedObjectName: cn=a',
  ),
  oneMore(
    `memberOf: cn=a,${GROUPS}`,
    'createTimestamp: 20200101000000Z',
    'structuralObjectClass: person',
    'entryDN: cn=a',
    'hasSubordinates: FALSE',
    'pwdChangedTime: 20200101000000Z',
    'pwdReset: TRUE',
    'pwdAccountLockedTime: 000001010000Z',
    `pwdPolicySubentry: cn=policy,${SUFFIX}`,
    'entry: a',
    'children: a',
  ),
  oneMore(
    'userCertificate: x',
    'userCertificate;binary: x',
    'userCertificate;binary:: MAMCAQE=',
    'userSMIMECertificate: x',
    `userCertificate;binary:: ${CERTIFICATE}`,
    `userCertificate;binary:: ${CERTIFICATE.slice(0, -8)}`,
    'jpegPhoto:: /9j/',
    'sn:: 6Q==',
    'userPassword: other',
    'userPassword: {SSHA512}abcd',
  ),
  oneMore(
    'mail: u1@example.com',
    'mail: a@example.org',
    'telephoneNumber: 1\ntelephoneNumber: 2\ntelephoneNumber: 3',
    `member: uid=nobody,${PEOPLE}`,
    'member:',
    'member: ann',
  ),
];

export class RecordGenerator {
  private count = 0;

  constructor(private readonly random: Random) {}

  sound(): string {
    return this.entry().join('\n');
  }

  damaged(): string {
    const { random } = this;
    const isEntry = random.chance(0.65);
    const sound = isEntry ? this.entry() : this.change();
    const kinds = [
      TEXT_DAMAGE,
      TEXT_DAMAGE,
      DN_DAMAGE,
      CONTENT_DAMAGE,
      CONTENT_DAMAGE,
      ...(isEntry ? [ENTRY_DAMAGE, ENTRY_DAMAGE, ENTRY_DAMAGE] : []),
    ];
    for (let lines = sound; ;) {
      for (let times = random.pick([1, 1, 1, 2]); times > 0; times--)
        lines = random.pick(random.pick(kinds))(lines, random);
      const text = lines.join('\n');
      if (CRASHES_LDAPMODIFY.test(text)) return this.damaged();
      if (random.chance(0.03)) return `${text}${random.pick(['\n', '\n \n'])}${this.sound()}`;
      if (text !== sound.join('\n')) return text;
    }
  }

  /** Many of these fail as they are, since the entry or the value may be missing. */
  change(): string[] {
    const { random } = this;
    const dn = `dn: ${random.pick([this.somebody(), this.somebody(), `cn=g${this.earlier()},${GROUPS}`, random.chance(0.1) ? PEOPLE : this.somebody()])}`;
    if (random.chance(0.1)) return [dn, 'changetype: delete'];
    if (random.chance(0.2)) {
      const rdn = `${random.pick(['uid=u', 'uid=new', 'cn=g', 'uidNumber=', 'host=h'])}${this.earlier()}`;
      const superior = random.chance(0.3)
        ? [`newsuperior: ${random.pick([GROUPS, SUFFIX, `ou=gone,${SUFFIX}`, 'dc=org', this.somebody()])}`]
        : [];
      return [
        dn,
        `changetype: ${random.pick(['modrdn', 'moddn'])}`,
        `newrdn: ${rdn}`,
        `deleteoldrdn: ${random.pick(['0', '1', '1', 'false'])}`,
        ...superior,
      ];
    }
    const modifications = random.times(1, 3, () => {
      const [name, value] = random.pick([
        ['mail', `u${this.earlier()}@example.com`],
        ['description', 'Text'],
        ['description', 'Other text'],
        ['title', 'Chief'],
        ['sn', 'Park'],
        ['uid', 'other'],
        ['uidNumber', '1'],
        ['member', this.somebody()],
        ['userPassword', PASSWORD],
        ['facsimileTelephoneNumber', '1'],
        ['objectClass', random.pick(CLASSES)],
      ]);
      const operation = random.pick([
        'add',
        'add',
        'replace',
        'replace',
        'replace',
        'delete',
        name === 'uidNumber' ? 'increment' : 'replace',
      ]);
      return [`${operation}: ${name}`, ...(random.chance(0.85) ? [`${name}: ${value}`] : []), '-'];
    });
    return [dn, 'changetype: modify', ...modifications.flat().slice(0, random.chance(0.5) ? -1 : undefined)];
  }

  /** The first entries are sound, so changes mostly find theirs. */
  private earlier(): number {
    return this.random.integer(1, this.random.chance(0.8) ? Math.min(this.count, 30) : this.count);
  }

  private somebody(): string {
    return `uid=u${this.earlier()},${PEOPLE}`;
  }

  private entry(): string[] {
    const { random } = this;
    const number = ++this.count > 40 && random.chance(0.03) ? this.earlier() : this.count;
    if (number % 4 === 0)
      return [
        `dn: cn=g${number},${GROUPS}`,
        'objectClass: groupOfNames',
        `cn: g${number}`,
        ...new Set(random.times(1, 3, () => `member: ${this.somebody()}`)),
      ];
    return [
      `dn: uid=u${number},${PEOPLE}`,
      ...(random.chance(0.2) ? ['changetype: add'] : []),
      'objectClass: inetOrgPerson',
      `uid: u${number}`,
      'cn: Kim Park',
      'sn: Park',
      `mail: u${number}@example.com`,
      ...random.some(
        [
          `userPassword: ${PASSWORD}`,
          'telephoneNumber: +1 555 0100',
          'title: Clerk',
          `manager: ${this.somebody()}`,
        ],
        0,
        3,
      ),
      ...(random.chance(0.5)
        ? [
            'objectClass: posixAccount',
            `uidNumber: ${number}`,
            'gidNumber: 100',
            `homeDirectory: /home/u${number}`,
          ]
        : []),
    ];
  }
}
