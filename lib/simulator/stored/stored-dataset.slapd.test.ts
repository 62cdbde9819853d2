import { expect, it } from 'vitest';
import { snapshotHead } from '@/lib/ldap/dataset/dataset-load';
import { Connection } from '@/lib/slapd/connection/connection';
import { LDIF_FORMAT, formatPage } from '@/lib/slapd/entries/export';
import { snapshotPages } from '@/lib/slapd/entries/snapshot';
import { runOrThrow } from '@/testing/process';
import {
  COMPANY,
  GROUPS,
  PASSWORD,
  PEOPLE,
  ROOT,
  SUFFIX,
  companyConfig,
  datasetOf,
  group,
  loadCompany,
  person,
} from '@/testing/simulator/company';
import { storedLines } from '@/testing/simulator/overlays/series';
import { configOf } from '@/testing/simulator/simulator';
import { RELEASE, withSlapdFolder } from '@/testing/slapd';
import { createSimulator } from '../simulator';

const SALES = `ldap:///${PEOPLE}??one?(ou=sales)`;
const DIRECTORY = {
  ...COMPANY,
  [group('it')]: { ...COMPANY[group('it')], member: [person('cy'), person('users')] },
  [group('staff')]: { ...COMPANY[group('staff')], member: [person('users'), group('it'), person('ann')] },
  [group('mixed')]: {
    objectClass: ['groupOfURLs', 'extensibleObject'],
    cn: 'mixed',
    memberURL: SALES,
    member: [person('bob'), person('cy')],
  },
  [person('list')]: {
    objectClass: 'inetOrgPerson',
    cn: 'l',
    sn: 'l',
    mail: 'list@example.com',
    labeledURI: `ldap:///${PEOPLE}?mail?one?(ou=sales)`,
  },
  // A memberof overlay has left these values behind.
  [person('cy')]: {
    ...COMPANY[person('cy')],
    memberOf: [group('gone'), group('unique')],
    ou: ['IT', 'people'],
  },
  [person('heavy')]: { objectClass: 'inetOrgPerson', cn: 'h', sn: 'h', title: ['{2}b', '{1}a'] },
};

const memberOf = RELEASE === '2.4' ? '' : '+memberOf@groupOfNames*';
const DYNLIST = `overlay dynlist\ndynlist-attrset groupOfURLs memberURL member${memberOf}\ndynlist-attrset person labeledURI`;
const STACKS = {
  dynlist: DYNLIST,
  'memberof and dynlist': `overlay memberof\n${DYNLIST}`,
  collect: `overlay collect\ncollectinfo ${PEOPLE} ou\ncollectinfo ${person('ann')} ou,title`,
  ...(RELEASE === '2.6' && {
    nestgroup: `overlay memberof\noverlay nestgroup\nnestgroup-base ${GROUPS}\nnestgroup-flags member-values memberof-values`,
  }),
};

/** With what the memberof overlay stores. */
function withMemberOf(directory) {
  const groups = Object.keys(directory).filter(
    (dn) => dn.endsWith(SUFFIX) && directory[dn].objectClass === 'groupOfNames',
  );
  return Object.fromEntries(
    Object.entries(directory).map(([dn, attributes]) => [
      dn,
      { ...attributes, memberOf: groups.filter((each) => directory[each].member.includes(dn)) },
    ]),
  );
}

/** The directory as slapcat, a snapshot and ldapsearch give it, and as the simulator then holds it. */
function exportsUnder(overlays, directory) {
  const modules = new Set(['memberof', ...overlays.matchAll(/(?<=^overlay )\w+/gm)].map(String));
  const sections = {
    global: [...modules].map((name) => `moduleload ${name}`).join('\n'),
    branch: false,
    main: overlays,
  };
  return withSlapdFolder(async (folder) => {
    const slapcat = await loadCompany(
      folder,
      Object.fromEntries(Object.entries(directory).filter(([dn]) => dn.endsWith(SUFFIX))),
      sections,
    );
    const config = configOf(companyConfig(folder, sections), RELEASE);
    const server = await folder.start();
    try {
      const connection = await Connection.open(server, { kind: 'simple', dn: ROOT, password: PASSWORD });
      let snapshot = snapshotHead(ROOT);
      for await (const page of snapshotPages(connection, {
        base: SUFFIX,
        scope: 'sub',
        filter: '(objectClass=*)',
      }))
        snapshot += formatPage(page, LDIF_FORMAT);
      connection.close();
      const { stdout: search } = await runOrThrow('ldapsearch', [
        '-xLLL',
        '-H',
        server.url,
        '-D',
        ROOT,
        '-w',
        PASSWORD,
        '-b',
        SUFFIX,
        '*',
        '+',
      ]);
      const read = (ldif) => {
        const dataset = datasetOf(ldif, config.schema);
        return {
          given: storedLines(dataset),
          held: storedLines(createSimulator(config, dataset).server.dataset),
        };
      };
      return { slapcat: read(slapcat), snapshot: read(snapshot), search: read(search) };
    } finally {
      await server.stop();
    }
  });
}

it.each(Object.entries(STACKS))(
  'holds only what is stored of an export under %s',
  async (_name, overlays) => {
    const directory = overlays.includes('overlay memberof') ? withMemberOf(DIRECTORY) : DIRECTORY;
    const { slapcat, snapshot, search } = await exportsUnder(overlays, directory);
    const withoutReferral = slapcat.given.filter((line) => !line.startsWith('ou=away'));
    expect(slapcat.held).toEqual(slapcat.given);
    expect(snapshot.held).toEqual(slapcat.given);
    expect(search.given).not.toEqual(withoutReferral);
    expect(search.held).toEqual(withoutReferral);
  },
);

it('takes a snapshot past dynlist and valsort', async () => {
  const { slapcat, snapshot } = await exportsUnder(
    `${DYNLIST}\noverlay valsort\nvalsort-attr title ${person('heavy')} weighted`,
    DIRECTORY,
  );
  expect(snapshot.given).toEqual(slapcat.given);
});
