import { describe, expect, it } from 'vitest';
import { finish } from '@/lib/base/steps';
import { GROUPS, PEOPLE, SUFFIX, group, person } from '@/testing/simulator/company';
import { companySimulator, oneDatabase, simulatorOf } from '@/testing/simulator/simulator';
import { computeImpact } from './impact';
import { impactAsMarkdown } from './report';

const BIND = 'access to attrs=userPassword by anonymous auth\n';
const READ = 'access to * by users read';

function impactOf(before, after, globals = []) {
  return finish(
    computeImpact({
      before: companySimulator(before, globals[0]),
      after: companySimulator(after, globals[1]),
    }),
  );
}

const sentences = (...sides) => impactOf(...sides).findings.map(({ sentence }) => sentence);

describe('impact', () => {
  it('says who gains what where, with the lines and an example', () => {
    const { findings } = impactOf(
      BIND + READ,
      `${BIND}access to dn.subtree="${PEOPLE}" attrs=mail by * read\n${READ}`,
    );
    expect(findings).toMatchObject([
      {
        risk: 'high',
        sentence: 'Anonymous gains read on mail in 6 entries under ou=people.',
        lines: [
          { side: 'before', line: 11 },
          { side: 'after', line: 11, text: 'by * read' },
        ],
        example: { before: { allowed: false }, after: { allowed: true } },
      },
    ]);
  });

  it('names a group whose members lose something', () => {
    const rule = (clause) => `access to dn.one="${PEOPLE}" attrs=userPassword ${clause} by * auth\n${READ}`;
    expect(sentences(rule(`by group="${group('staff')}" =xdw`), rule(''))).toEqual([
      '3 members of cn=staff can no longer change passwords in 6 entries under ou=people.',
    ]);
  });

  it('reports a right to add what an entry does not have yet', () => {
    const [first] = impactOf(
      BIND + READ,
      `${BIND}access to dn.one="${PEOPLE}" attrs=authzTo by self write by users read\n${READ}`,
    ).findings;
    expect(first).toMatchObject({
      risk: 'high',
      sentence:
        '6 identities under ou=people gain write on authzTo in their own entry, where it is not set yet.',
    });
  });

  it('does not take a secret that the dataset lacks for one that is not set', () => {
    const rule = (access) => `${BIND}access to dn.one="${PEOPLE}" attrs=userPKCS12 by * ${access}\n${READ}`;
    expect(impactOf(rule('none'), rule('read')).findings[0]).toMatchObject({
      risk: 'high',
      sentence: expect.stringContaining('where the dataset shows no value'),
    });
  });

  it('reports each kind of connection that the rules tell apart', () => {
    const rule = (who) =>
      `${BIND}access to dn.base="${SUFFIX}" attrs=o by ${who} read by users read\n${READ}`;
    expect(sentences(rule('anonymous'), rule('anonymous ssf=128'))).toEqual([
      `Anonymous loses read on o in ${SUFFIX}, where ssf is below 128.`,
    ]);
    expect(sentences(rule('users'), rule('peername.ip=10.1.0.0%255.255.0.0'))).toEqual([
      `Anonymous gains read on o in ${SUFFIX}, where the client is in 10.1.0.0/16.`,
    ]);
  });

  it('reports a change that concerns single values', () => {
    const rule = (access) =>
      `${BIND}access to dn.base="${group('it')}" attrs=member by dn="${person('ann')}" ${access} by users read\n${READ}`;
    expect(sentences(rule('read'), rule('selfwrite'))).toEqual([
      `${person('ann')} gains write on their own DN as member in ${group('it')}.`,
    ]);
    expect(
      sentences(
        BIND + READ,
        `${BIND}access to dn.base="${person('users')}" attrs=description val=public by * read\n${READ}`,
      ),
    ).toEqual([`Anonymous gains read on values such as "public" of description in ${person('users')}.`]);
  });

  it('puts those who can no longer bind first', () => {
    expect(sentences(BIND + READ, `access to attrs=userPassword by * none\n${READ}`)[0]).toMatch(
      /^10 accounts under dc=example,dc=com can no longer bind \(invalidCredentials\)/,
    );
  });

  it('reports limits', () => {
    expect(sentences(READ, `${READ}\nlimits group="${group('it')}" size.soft=9 size.hard=500`)).toEqual([
      `3 members of cn=it get size.soft 9 instead of 500 when searching ${SUFFIX}.`,
    ]);
  });

  it('reports mappings', () => {
    const mapping = (base) => `authz-regexp uid=([^,]*),cn=gssapi,cn=auth uid=$1,${base}\n`;
    expect(sentences(READ, READ, [mapping(PEOPLE), mapping(GROUPS)])).toContain(
      '4 GSSAPI logins, such as ann, no longer map to an entry.',
    );
  });

  it('says that no access changed where only the wording did', () => {
    const impact = impactOf(
      `access to dn="${PEOPLE}" attr=surname by users =rscxd\nindex cn,sn eq`,
      `# Tidied\nACCESS to dn.base="OU=People, ${SUFFIX}" attrs=sn\n  by users read stop\nindex cn eq\nindex sn eq`,
    );
    expect(impact).toMatchObject({
      summary: expect.stringContaining('No access changed'),
      directives: [],
      findings: [],
    });
  });

  it('says so too where rules moved without effect', () => {
    const [mail, phone] = [
      'access to attrs=mail by self read\n',
      'access to attrs=telephoneNumber by users read\n',
    ];
    expect(impactOf(mail + phone, phone + mail)).toMatchObject({
      summary: expect.stringContaining('No access changed'),
      directives: [{ kind: 'moved' }],
    });
  });

  it('names a side with errors and guesses nothing', () => {
    expect(impactOf(READ, 'access to * by users raed')).toMatchObject({
      refused: { side: 'after', reason: expect.stringContaining('slapd.conf:10') },
      findings: [],
    });
  });

  it('shows the directives where there is no dataset, without their secrets', () => {
    const impact = finish(
      computeImpact({
        before: simulatorOf(oneDatabase('rootpw hunter2'), ''),
        after: simulatorOf(oneDatabase('rootpw hunter3'), ''),
      }),
    );
    expect(impact).toMatchObject({
      summary: expect.stringContaining('With a dataset'),
      directives: [{ kind: 'changed', name: 'rootpw' }],
    });
    expect(JSON.stringify(impact)).not.toContain('hunter');
  });

  it('keeps markup in a DN from becoming markup in Markdown', () => {
    const ldif = `dn: ${SUFFIX}\nobjectClass: domain\n\ndn: cn=[a](b) *c* \`d\`,${SUFFIX}\nobjectClass: device\n`;
    const [before, after] = ['none', 'read'].map((level) =>
      simulatorOf(oneDatabase(`access to dn.one="${SUFFIX}" attrs=cn by anonymous ${level}`), ldif),
    );
    const markdown = impactAsMarkdown(finish(computeImpact({ before, after })));
    expect(markdown).toContain('in cn=&#91;a&#93;(b) &#42;c&#42; &#96;d&#96;,');
    expect(markdown).toContain('- Where: `` cn=[a](b) *c* `d`,');
  });
});
