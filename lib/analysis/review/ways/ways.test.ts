import { describe, expect, test } from 'vitest';
import { finish } from '@/lib/base/steps';
import { convertConfig } from '@/lib/config/convert/convert';
import { loadConfigFromText } from '@/lib/config/load';
import { createSimulator } from '@/lib/simulator/simulator';
import {
  BY_ADMINS,
  BY_HELPDESK,
  ENTRIES,
  MAIL,
  PASSWORDS,
  RESETS,
  REST,
  names,
  sentences,
  site,
} from '@/testing/review/help-desk-site';
import { textWithFix, waysOf } from '@/testing/review/ways';
import { GROUPS, PEOPLE, ROOT, SUFFIX, datasetOf, group, ldifOf, person } from '@/testing/simulator/company';
import { POLICY, account, policy, SMALL_SITE } from '@/testing/simulator/overlays/small-site';
import { oneDatabase, simulatorOf } from '@/testing/simulator/simulator';
import { mergeExpectations } from '../../expectations/merge';
import { readExpectations } from '../../expectations/read';
import { computeImpact } from '../../impact/impact';
import { impactAsText } from '../../impact/report';
import { openWays } from '../export/way-list';
import { acceptWay, withSensitive } from './accept';
import { findWays } from './search/find-ways';
import { TrustIndex } from './trusts/trust-index';

describe('ways', () => {
  test('those with the same way share a row, with the steps of one of them', () => {
    const [way, ...others] = waysOf(site([RESETS, MAIL])).paths;
    expect(others).toEqual([]);
    expect(way).toMatchObject({
      sentence:
        '2 members of cn=helpdesk can set the password of uid=boss (a member of cn=admins), and so write mail of uid=ann, among other things.',
      from: person('desk'),
      identities: [person('desk'), person('desk2')],
      steps: [
        {
          as: person('desk'),
          ldif: expect.stringMatching(
            /^dn: uid=boss,.*\nchangetype: modify\nreplace: userPassword\n/,
          ) as unknown,
        },
      ],
      gains: { as: person('boss'), entry: person('ann'), attribute: 'mail', level: 'write' },
    });
    expect(waysOf(site([RESETS, MAIL]), person('desk2')).paths).toMatchObject([
      { id: way?.id, from: person('desk2') },
    ]);
  });

  test('what everybody has on their own entry is no reason to take one over', () => {
    expect(sentences([`access to attrs=mail ${BY_HELPDESK} read by self write`, RESETS])).toEqual([]);
  });

  test('where anybody can set any password, it is', () => {
    const simulator = site([
      'access to attrs=userPassword by users =xw by anonymous auth',
      'access to attrs=mail by self read',
    ]);
    const [way, ...others] = waysOf(simulator).paths;
    expect([way?.identities.length, way?.gains.attribute, others]).toEqual([5, 'mail', []]);
    expect(way?.closing?.text).toBe(
      'access to attrs=userPassword\n  by self =xw\n  by users =x\n  by anonymous auth',
    );
  });

  test('who may no longer join a group may still leave it', () => {
    const joining = `access to dn.base="${group('admins')}" attrs=member by users selfwrite by * read`;
    expect(waysOf(site([PASSWORDS, joining, MAIL])).paths[0]?.closing?.text).toContain('by users selfdelete');
  });

  test('an overlay that refuses the step closes the way', () => {
    const rules = [
      PASSWORDS,
      'access to attrs=title by self write by * read',
      'access to attrs=mail by set="user/title & [chief]" write by * read',
    ];
    expect(sentences(rules)).toHaveLength(1);
    expect(
      waysOf(site(rules, {}, 'overlay constraint\nconstraint_attribute title regex ^clerk$')),
    ).toMatchObject({ paths: [], undeterminedPaths: [] });
    expect(sentences(rules, {}, 'readonly on')).toEqual([]);
  });

  test.each([
    ['a password', [RESETS, MAIL], 'userPassword regex ^[{]ARGON2[}]'],
    ['a password by a set', [RESETS, MAIL], 'userPassword set "this/userPassword & [x]"'],
    [
      'a sample of a pattern',
      [
        PASSWORDS,
        `access to dn.subtree="${PEOPLE}" attrs=entry,children ${BY_HELPDESK} add by * read`,
        `access to attrs=mail by dn.regex="^uid=adm-.*,${PEOPLE}$" write by * read`,
      ],
      'uid regex ^.{8}$',
    ],
    [
      'a sample of a filter',
      [
        PASSWORDS,
        'access to attrs=title by self write by * read',
        `access to attrs=mail by set="[ldap:///${PEOPLE}??one?(title=chief*)]/entryDN & user" write by * read`,
      ],
      'title regex ^.{9,}$',
    ],
  ])(
    'a constraint that refuses %s, where another might pass, leaves the way undetermined',
    (_name, rules, line) => {
      const { paths, undeterminedPaths } = waysOf(
        site(rules, {}, `overlay constraint\nconstraint_attribute ${line}`),
      );
      expect(paths).toEqual([]);
      expect(undeterminedPaths.join()).toContain('with another value than the review tried');
    },
  );

  test('an overlay that is not modelled leaves the way undetermined', () => {
    const { paths, undeterminedPaths } = waysOf(
      site([RESETS, MAIL], {}, 'overlay retcode\nretcode-indir on'),
    );
    expect(paths).toEqual([]);
    expect(undeterminedPaths.join()).toContain('retcode');
  });

  test('a password that must be changed after a reset takes a further step', () => {
    const resets = RESETS.replace('=xw', 'manage');
    const { paths } = waysOf(
      site(
        [resets, MAIL],
        policy({ cn: 'policy', pwdMustChange: 'TRUE' }),
        `overlay ppolicy\nppolicy_default ${POLICY}`,
      ),
    );
    expect(paths[0]?.steps.map(({ action }) => action)).toEqual([
      'sets the password of uid=boss',
      'changes their own password',
    ]);
  });

  test('leaving a group that is denied is a way', () => {
    const rules = [
      PASSWORDS,
      `access to attrs=mail ${BY_HELPDESK} none by users read`,
      `access to dn.base="${group('helpdesk')}" attrs=member by users selfwrite by * read`,
    ];
    expect(sentences(rules)).toEqual([
      expect.stringMatching(/^uid=desk and uid=desk2 can leave cn=helpdesk, and so read mail/),
    ]);
  });

  test('a clause that only passes on to later rules gives what they give', () => {
    const rules = [RESETS, `access to attrs=mail ${BY_ADMINS} break by * none`];
    expect(sentences(rules)).toEqual([expect.stringContaining('(a member of cn=admins), and so read mail')]);
  });

  test('a clause that asks for two groups takes two steps', () => {
    const rules = [
      PASSWORDS,
      `access to attrs=member by dn.exact="${person('ann')}" write by * read`,
      `access to attrs=mail ${BY_ADMINS} set="[${group('helpdesk')}]/member & user" write by * read`,
    ];
    expect(waysOf(site(rules), person('ann')).paths[0]?.steps).toHaveLength(2);
  });

  test('where SASL is required, one joins a group after a SASL bind, and a password that was set is of no use', () => {
    const joining = `access to dn.base="${group('admins')}" attrs=member by users selfwrite by * read`;
    const { paths } = waysOf(site([RESETS, joining, MAIL], {}, 'require SASL'));
    expect(paths.map(({ steps }) => steps.map(({ action, connection }) => [action, connection]))).toEqual([
      [['joins cn=admins', { bind: 'sasl' }]],
    ]);
  });

  test('a way over TLS says so', () => {
    const { paths } = waysOf(site([RESETS.replace('=xw', 'tls_ssf=128 =xw'), MAIL]));
    expect(paths[0]?.steps[0]?.connection).toEqual({ ssf: 128, tls_ssf: 128 });
  });

  test("an entry with the rootdn's DN leads on from an administrator's password", () => {
    const { paths } = waysOf(site([RESETS, `access to * ${BY_ADMINS} write by * break`]));
    const last = paths.find(({ from, gains }) => from === person('desk') && gains.as === ROOT);
    expect(last?.continues).toBe(
      paths.find(({ from, steps }) => from === person('desk') && steps.length === 1)?.id,
    );
    expect(openWays(paths)).not.toContain(last);
  });

  test('whoever writes everything already gains nothing as the rootdn, unless that opens another database', () => {
    const rules = [`access to * ${BY_ADMINS} write by * break`, PASSWORDS];
    expect(sentences(rules)).toEqual([]);
    const config = `database config\naccess to * by dn.exact="${ROOT}" manage`;
    expect(sentences(rules, {}, config)).toEqual([
      expect.stringMatching(/^uid=boss can add cn=root.* write the entry cn=config/),
    ]);
  });

  test('a new account may bring an authzTo that nobody could write, unless its contents are checked', () => {
    const simulatorWith = (line: string) =>
      simulatorOf(
        oneDatabase(
          [
            line,
            PASSWORDS,
            `access to dn.subtree="${PEOPLE}" attrs=entry,children ${BY_HELPDESK} add by * read`,
            REST,
          ].join('\n'),
          'authz-policy to\n',
        ),
        ldifOf({ ...SMALL_SITE, ...ENTRIES }),
      );
    const [way, ...others] = waysOf(simulatorWith('')).paths;
    expect([way?.sentence, others]).toEqual([
      expect.stringMatching(/an authzTo, act as cn=root .* They can act as cn=config in the same way\.$/),
      [],
    ]);
    expect(way?.closing?.text).toContain('filter="(authzTo=*)"');
    expect(waysOf(simulatorWith('add_content_acl on')).paths).toEqual([]);
    expect(waysOf(simulatorWith(way?.closing?.text ?? '')).undeterminedPaths.join()).not.toContain(
      'another value',
    );
  });

  test('a hand-written dataset, which shows no authzTo, still has the way of writing one', () => {
    const rules = [PASSWORDS, 'access to attrs=authzTo by self write by * auth', REST].join('\n');
    const { paths } = waysOf(simulatorOf(oneDatabase(rules, 'authz-policy to\n'), ldifOf(SMALL_SITE)));
    expect(paths.map(({ gains }) => gains.actingAs)).toEqual([ROOT]);
  });

  test.each([
    ['a dnattr', 'by dnattr=owner write'],
    ['a set', 'by set="this/seeAlso & user" write'],
    ['a filter', 'filter=(businessCategory=project) by users write'],
    ['a filter and a dnattr', 'filter=(businessCategory=project) by dnattr=owner write'],
  ])('a new entry brings the values by which %s lets one add it', (_name, admitting) => {
    const projects = `ou=projects,${SUFFIX}`;
    for (const trusted of [`group="cn=audit,${projects}"`, `dn.exact="uid=audit,${projects}"`]) {
      const rules = [
        PASSWORDS,
        `access to dn.base="${projects}" attrs=children by users write`,
        `access to dn.children="${projects}" ${admitting}`,
        `access to attrs=mail by ${trusted} read`,
      ];
      expect(sentences(rules, { [projects]: { objectClass: 'organizationalUnit' } })).toEqual([
        expect.stringMatching(/can add \w+=audit,.* read mail/),
      ]);
    }
  });

  test('who renames their entry to the rootdn knows no rootpw', () => {
    const renaming = `access to dn.subtree="${SUFFIX}" attrs=entry,children ${BY_HELPDESK} write by * read`;
    const rules = [`access to dn.base="${ROOT}" attrs=userPassword by * none`, PASSWORDS, renaming];
    const { paths } = waysOf(site(rules, {}, 'rootpw secret'));
    expect(paths.filter(({ gains }) => gains.as === ROOT)).toEqual([]);
  });

  test('a second new account has another name than the first', () => {
    const [outer, inner] = [`ou=outer,${SUFFIX}`, `ou=inner,${SUFFIX}`];
    const unit = { objectClass: 'organizationalUnit' };
    const rules = [
      PASSWORDS,
      `access to dn.subtree="${outer}" ${BY_HELPDESK} add by * read`,
      `access to dn.subtree="${inner}" by dn.children="${outer}" add by * read`,
      `access to attrs=mail by dn.children="${inner}" read`,
    ];
    const unique = 'overlay unique\nunique_uri ldap:///?uid?sub';
    const { paths, undeterminedPaths } = waysOf(site(rules, { [outer]: unit, [inner]: unit }, unique));
    expect([paths.map(({ gains }) => gains.attribute).includes('mail'), undeterminedPaths]).toEqual([
      true,
      [],
    ]);
  });

  test('an id stays when lines move and people come', () => {
    const [before] = waysOf(site([RESETS, MAIL])).paths;
    const [after] = waysOf(
      site(['# moved', MAIL, RESETS], { ...account('new'), ...names('admins', 'new') }),
    ).paths;
    expect(after?.id).toBe(before?.id);
  });

  test('a search that is cut short says so', () => {
    const { undetermined } = finish(findWays(finish(TrustIndex.of(site([RESETS, MAIL]))), { maxEffort: 5 }));
    expect(undetermined).toEqual([expect.stringMatching(/^The search reached its limit/)]);
  });

  test('searches that are shared, as on a large site, leave out those who have the gain already', () => {
    const simulator = site([
      PASSWORDS,
      `access to dn.base="${group('helpdesk')}" attrs=member by users selfwrite by * read`,
      `access to attrs=mail ${BY_HELPDESK} read ${BY_ADMINS} read by * none`,
    ]);
    const rowsOf = (isCoarse: boolean) =>
      finish(findWays(finish(TrustIndex.of(simulator)), { isCoarse })).rows.map(({ way }) =>
        way.identities.toSorted(),
      );
    expect(rowsOf(true)).toEqual([[person('ann'), person('bob')]]);
    expect(rowsOf(false)).toEqual(rowsOf(true));
  });
});

describe('the closing edit', () => {
  const CASES = {
    'a clause in place': [RESETS, MAIL],
    'a rule in front': [
      `access to dn.subtree="${GROUPS}" ${BY_HELPDESK} write by users read`,
      PASSWORDS,
      MAIL,
    ],
    'a first rule': [
      PASSWORDS,
      `access to dn.subtree="${SUFFIX}" attrs=entry,children ${BY_HELPDESK} add by * read`,
    ],
  };
  for (const format of ['slapd.conf', 'cn-config'] as const)
    test.each(Object.entries(CASES))(
      `puts %s into ${format}, and people keep their own password`,
      (_name, rules) => {
        const load = (text: string) => {
          const config = loadConfigFromText(text, '2.6');
          return createSimulator(config, datasetOf(ldifOf(Object.fromEntries(entries)), config.schema));
        };
        const { server } = site(rules);
        const entries = server.dataset.entries.map(
          ({ dn, attributes }) =>
            [
              dn,
              Object.fromEntries(
                attributes.map(({ description, values }) => [description.name, values.map(String)]),
              ),
            ] as const,
        );
        const before = load(convertConfig(server.config, format).text);
        const [way] = waysOf(before).paths;
        if (!way?.closing) expect.fail('There is no edit.');
        const after = load(textWithFix(before.server.config, way.closing.fix));
        expect(waysOf(after).paths.map(({ id }) => id)).not.toContain(way.id);
        for (const as of [person('boss'), person('desk')])
          expect(
            after.answer({ kind: 'access', as, entry: as, attribute: 'userPassword', level: 'write' }),
          ).toMatchObject({ allowed: true });
        const { findings } = finish(computeImpact({ before, after }));
        expect(findings.filter(({ direction }) => direction === 'gain')).toEqual([]);
      },
    );

  test('never names an entry that the way made up', () => {
    const rules = [
      `access to dn.subtree="${PEOPLE}" attrs=entry,children ${BY_HELPDESK} add by * read`,
      PASSWORDS,
      `access to dn.subtree="${PEOPLE}" attrs=l by dn.regex="^uid=review" write by * read`,
      'access to attrs=mail by set="user/l & [x]" write by * read',
      'add_content_acl off',
    ];
    const { paths } = waysOf(site(rules));
    expect(paths.length).toBeGreaterThan(0);
    expect(paths.filter(({ closing }) => !closing || /dn.base=.*review-proof/.test(closing.text))).toEqual(
      [],
    );
  });

  test('leaves the help desk the passwords of everybody else', () => {
    const before = site([RESETS, MAIL]);
    const fix = waysOf(before).paths[0]?.closing?.fix;
    const config = loadConfigFromText(fix ? textWithFix(before.server.config, fix) : '', '2.6');
    const after = createSimulator(config, before.exported);
    const mayReset = (uid: string) =>
      after.answer({
        kind: 'access',
        as: person('desk'),
        entry: person(uid),
        attribute: 'userPassword',
        level: 'write',
      });
    expect([mayReset('boss'), mayReset('ann')]).toMatchObject([{ allowed: false }, { allowed: true }]);
  });
});

describe('accepting a way', () => {
  const settingsOf = (text: string) => readExpectations(text).review;
  const [way] = waysOf(site([RESETS, MAIL])).paths;
  if (!way) throw new Error('The site should have a way.');
  const text = acceptWay('# Ours\nexpectations: []\n', way, 'They are trusted: fully.');

  test('holds for the group, and not for somebody who gets the way otherwise', () => {
    expect(text).toContain('# Ours');
    expect(waysOf(site([RESETS, MAIL]), undefined, settingsOf(text)).paths[0]?.accepted).toEqual({
      reason: 'They are trusted: fully.',
    });
    const wider = RESETS.replace('by self', `by dn.exact="${person('ann')}" =xw by self`);
    expect(
      openWays(waysOf(site([wider, MAIL]), undefined, settingsOf(text)).paths).map(({ from }) => from),
    ).toEqual([person('ann')]);
  });

  test('by a list of DNs ends when somebody else joins', () => {
    const settings = {
      sensitive: [],
      accepted: [{ way: way.id, who: [person('desk')], reason: 'Only this one.' }],
    };
    expect(waysOf(site([RESETS, MAIL]), undefined, settings).paths[0]?.accepted).toBeUndefined();
  });

  test('needs a reason, and says so if its group is gone', () => {
    expect(readExpectations('review:\n  accepted:\n    - way: a\n').problems).toMatchObject([{ line: 3 }]);
    const gone = settingsOf(text.replace('cn=helpdesk', 'cn=gone'));
    expect(waysOf(site([RESETS, MAIL]), undefined, gone).notes).toEqual([
      expect.stringContaining('no entry cn=gone'),
    ]);
  });

  test('says so if no way has its id', () => {
    const mistyped = settingsOf(text.replace(way.id, 'password-typo'));
    expect(waysOf(site([RESETS, MAIL]), undefined, mistyped).notes).toEqual([
      'No way was found for the accepted id password-typo.',
    ]);
  });

  test("survives a merge with a colleague's edit", () => {
    const base = '# Ours\nexpectations: []\n';
    const merged = mergeExpectations({ base, mine: text, theirs: withSensitive(base, ['homePhone']) });
    expect(settingsOf(merged ?? '')).toEqual({
      sensitive: ['homePhone'],
      accepted: settingsOf(text).accepted,
    });
  });
});

describe('impact', () => {
  const impactOf = (before: string[], after: string[]) =>
    finish(computeImpact({ before: site(before), after: site(after) }));

  test('reports a way that a change opens, also where no right changes', () => {
    const adding = `access to dn.subtree="${PEOPLE}" attrs=entry,children ${BY_HELPDESK} add by * read`;
    const impact = impactOf(
      [PASSWORDS, adding],
      [PASSWORDS, adding, `access to attrs=mail by dn.regex="^uid=adm-.*,${PEOPLE}$" write by * break`],
    );
    expect(impact.findings).toEqual([]);
    expect(impact.summary).toBe('1 directive changed. It opens 1 way to more rights.');
    expect(impactAsText(impact)).toContain(
      `It opens a way to more rights: 2 members of cn=helpdesk can add uid=adm-x,${PEOPLE}`,
    );
  });

  test('reports one that a wider level opens, and none for a narrower', () => {
    const [narrow, wide] = [
      [RESETS.replace('=xw', 'read'), MAIL],
      [RESETS, MAIL],
    ];
    expect(impactOf(narrow, wide).ways).toHaveLength(1);
    expect(impactOf(wide, narrow).ways).toBeUndefined();
  });

  test('leaves out a way that was there before, and those who had it', () => {
    expect(impactOf([RESETS, MAIL], [RESETS, MAIL, 'access to attrs=sn by * read']).ways).toBeUndefined();
    const { ways } = impactOf([RESETS, MAIL], [RESETS.replace(BY_HELPDESK, 'by users'), MAIL]);
    expect(ways?.map(({ identities }) => identities)).toEqual([[person('ann'), person('bob')]]);
  });
});

describe('Unix IDs', () => {
  const posix = account('unix', {
    objectClass: ['inetOrgPerson', 'posixAccount'],
    uidNumber: '1001',
    gidNumber: '100',
    homeDirectory: '/home/unix',
  });
  const warningsOf = (rule: string, overlays?: string) =>
    waysOf(site([PASSWORDS, rule], { ...posix, ...names('admins', 'unix') }, overlays)).warnings;

  test('that people can write themselves get a warning', () => {
    expect(warningsOf('access to * by self write by * break')).toMatchObject([
      {
        attribute: 'uidNumber',
        identities: [person('unix')],
        sentence: expect.stringContaining('also to 0') as unknown,
      },
      { attribute: 'gidNumber' },
    ]);
    const [bounded] = warningsOf(
      'access to attrs=uidNumber by self write',
      'overlay constraint\nconstraint_attribute uidNumber regex ^[1-9]',
    );
    expect(bounded?.sentence).toContain('be another user');
  });

  test('get none for administrators, or where only others write them', () => {
    expect(warningsOf(`access to * ${BY_ADMINS} write by * break`)).toEqual([]);
    expect(warningsOf(`access to attrs=uidNumber by self read ${BY_HELPDESK} write`)).toEqual([]);
  });
});
