import { describe, expect, it } from 'vitest';
import { finish } from '@/lib/base/steps';
import { maskTraffic } from '@/lib/traffic/mask';
import { byTeam, teamsConfig, teamsLdif } from '@/testing/growing-sites';
import { bindLines, entryRequestLines, logOf, searchLines, trafficOf } from '@/testing/log-text';
import { COMPANY, GROUPS, PEOPLE, SUFFIX, group, ldifOf, person } from '@/testing/simulator/company';
import { companySimulator, oneDatabase, simulatorOf } from '@/testing/simulator/simulator';
import { grantTable } from './grant-table';

const [ANN, BOB] = [person('ann'), person('bob')];
const tableOf = (rules, options, global) => finish(grantTable(companySimulator(rules, global), options));

function grantsOn({ columns, grants }, attribute, branch = SUFFIX) {
  const column = columns.find((each) => each.branch === branch && each.attributes.includes(attribute));
  return grants.filter((grant) => grant.column === column.id);
}

/** Each right on an attribute as a line, without the rootdn's. */
function cell(table, attribute, branch) {
  return grantsOn(table, attribute, branch)
    .map((grant) => ({ ...grant, row: table.rows.find(({ id }) => id === grant.row) }))
    .filter(({ row }) => row.kind !== 'rootdn')
    .map(({ row, access, conditions }) => `${row.label}: ${[access, ...conditions].join('; ')}`)
    .sort();
}

describe('rows', () => {
  it('show a group only where it differs from everybody signed in, also where it has less', () => {
    const table =
      tableOf(`access to attrs=mail by group="${group('it')}" none by group="${group('staff')}" read by users read
access to * by users search`);
    expect(cell(table, 'mail')).toEqual(['Everybody signed in: read', 'cn=it: none']);
    expect(table.rows.map(({ id }) => id)).not.toContain(`group:${group('staff')}`);
  });

  it('name the members whom an earlier clause gives less', () => {
    const table = tableOf(
      `access to attrs=mail by dn.exact="${BOB}" read by group="${group('staff')}" write`,
    );
    expect(cell(table, 'mail')).toEqual(['cn=staff: write; not for uid=bob', 'uid=bob: read']);
  });

  it('are few where one rule gives each of many groups its own', () => {
    const config = teamsConfig([
      `access to dn.regex="^uid=[^,]+,ou=([^,]+),${PEOPLE}$" by group.expand="cn=$1,${GROUPS}" write by users read`,
      'access to attrs=member by dnattr=owner write by users read',
    ]);
    const table = finish(grantTable(simulatorOf(config, teamsLdif(50, 20))));
    expect(table.rows.map(({ kind }) => kind)).toEqual(['anonymous', 'users', 'self', 'self', 'rootdn']);
    expect(cell(table, 'member')).toContainEqual(expect.stringMatching(/^The entry’s owner: write/));
  });

  it('keep to one identity, with all that it has', () => {
    const rules = `access to attrs=mail by self write by group="${group('it')}" write by users read`;
    expect(cell(tableOf(rules, { as: ANN }), 'mail')).toEqual(['Everybody signed in: read', 'Self: write']);
    expect(cell(tableOf(rules, { as: '' }), 'mail')).toEqual([]);
  });
});

describe('conditions', () => {
  it('name halves of write, the own DN and the connection', () => {
    const by = (uid) => `by dn.exact="${person(uid)}"`;
    const table = tableOf(
      `access to attrs=member ${by('ann')} add ${by('bob')} delete ${by('cy')} tls_ssf=1 write by users selfwrite`,
    );
    expect(cell(table, 'member')).toEqual([
      'Everybody signed in: write; own DN only',
      'uid=ann: add; add only',
      'uid=bob: delete; remove only',
      'uid=cy: write; over TLS',
    ]);
  });

  it('name the subtree where there are too many for a branch each', () => {
    const rules = Array.from(
      { length: 12 },
      (_, team) => `access to dn.subtree="ou=t${team},${PEOPLE}" ${byTeam(team)} write`,
    );
    const table = finish(grantTable(simulatorOf(teamsConfig(rules), teamsLdif(12, 3))));
    expect(cell(table, 'mail', PEOPLE)).toContain('cn=t7: write; under ou=t7');
  });

  it('leave out what slapd refuses before the rules', () => {
    expect(cell(tableOf('security update_tls=1\naccess to * by users write'), 'mail')).toEqual([
      'Everybody signed in: read',
      'Everybody signed in: write; over TLS',
    ]);
    expect(cell(tableOf('require SASL\naccess to * by users =r'), 'mail')).toEqual([
      'Everybody signed in: =r; after a SASL bind',
    ]);
  });

  it('say "by acting as", unless a rule asks who authenticated', () => {
    const ldif = ldifOf({ ...COMPANY, [BOB]: { ...COMPANY[BOB], authzTo: `dn.exact:${ANN}` } });
    const mailFor = (who) => {
      const config = oneDatabase(
        `access to attrs=mail by ${who}="${ANN}" write\naccess to * by * auth`,
        'authz-policy to\n',
      );
      return cell(finish(grantTable(simulatorOf(config, ldif))), 'mail');
    };
    expect(mailFor('dn.exact')).toEqual(['uid=ann: write', 'uid=bob: write; by acting as another']);
    expect(mailFor('realdn.exact')).toEqual(['uid=ann: write']);
  });

  it('never show a secret that a rule or an entry has', () => {
    const table = tableOf('access to attrs=userPassword val.regex=^sec by users read');
    expect(cell(table, 'userPassword')).toEqual(['Everybody signed in: read; the values on line 10 only']);
    expect(JSON.stringify(table)).not.toContain('"secret"');
  });
});

it('lists what cannot be told as undetermined', () => {
  const [grant] = grantsOn(
    tableOf('access to attrs=mail by group="cn=x,cn=config" write by users read'),
    'mail',
  ).filter(({ row }) => row === 'users');
  expect(grant).toMatchObject({
    access: 'undetermined',
    undetermined: expect.stringContaining('cn=x,cn=config'),
  });
});

it('puts the sensitive columns first, with cn=config and those that were named', () => {
  const global = `database config\naccess to * by dn.exact="${ANN}" manage\n`;
  const table = tableOf('access to * by users read', { sensitive: ['title', 'noSuch'] }, global);
  const labels = table.columns.map(({ label, isSensitive }) => (isSensitive ? label : ''));
  expect([labels[0], ...labels.slice(labels.indexOf('') - 2, labels.indexOf(''))]).toEqual([
    'Passwords and keys',
    'Server configuration',
    'title',
  ]);
  expect(cell(table, 'olcAccess', 'cn=config')).toEqual(['uid=ann: manage']);
  expect(table.notes).toContainEqual(expect.stringContaining('no noSuch'));
});

describe('with traffic', () => {
  const RULES = `access to attrs=userPassword by self write by anonymous auth
access to attrs=mail by group="${group('staff')}" write by group="${group('it')}" read
access to * by users read`;
  const search = searchLines(PEOPLE, '(uid=bob)', { attributes: 'mail' });
  const unused = (table, attribute, row) =>
    grantsOn(table, attribute).find((grant) => grant.row === row).unusedLevels;
  const [staff, support] = ['staff', 'it'].map((name) => `group:${group(name)}`);

  it('marks the levels that no request needed', async () => {
    const table = tableOf(RULES, { traffic: await trafficOf(logOf([bindLines(ANN), search])) });
    expect(unused(table, 'mail', staff)).toEqual(['add', 'delete', 'write']);
    expect(unused(table, 'mail', support)).toContain('read');
    expect(unused(table, 'userPassword', 'anonymous')).toEqual([]);
  });

  it('counts a change whose values the log lacks', async () => {
    const table = tableOf(RULES, {
      traffic: await trafficOf(logOf([bindLines(ANN), entryRequestLines('MOD', BOB, 'mail')])),
    });
    expect(unused(table, 'mail', staff)).not.toContain('write');
  });

  it('claims nothing where the log cannot tell', async () => {
    const traffic = await trafficOf(
      logOf([bindLines(ANN), searchLines(PEOPLE, '(uid=gone)', { attributes: 'mail' })]),
    );
    expect(unused(tableOf(RULES, { traffic }), 'mail', staff)).not.toContain('read');
    const masked = tableOf(RULES, { traffic: maskTraffic(traffic) });
    expect(masked.grants.filter(({ unusedLevels }) => unusedLevels)).toEqual([]);
    expect(masked.notes).toContainEqual(expect.stringContaining('cannot tell which rights are unused'));
  });
});
