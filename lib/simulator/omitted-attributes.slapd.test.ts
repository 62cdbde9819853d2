import { expect, it } from 'vitest';
import { runOrThrow } from '@/testing/process';
import {
  COMPANY,
  PASSWORD,
  PEOPLE,
  ROOT,
  SUFFIX,
  companyConfig,
  group,
  loadCompany,
  person,
} from '@/testing/simulator/company';
import { askSlapd, comparable, withSlapd } from '@/testing/simulator/live';
import { simulatorOf } from '@/testing/simulator/simulator';
import { RELEASE, withSlapdFolder } from '@/testing/slapd';

const [ann, bob, cy] = ['ann', 'bob', 'cy'].map(person);
const DIRECTORY = {
  ...COMPANY,
  [ann]: { ...COMPANY[ann], authzTo: `dn:${bob}`, creatorsName: bob },
  [cy]: { ...COMPANY[cy], authzFrom: `dn:${bob}` },
  [group('dynamic')]: { ...COMPANY[group('dynamic')], memberURL: `ldap:///${PEOPLE}??one?(authzTo=*)` },
};
const RULES = `access to attrs=mail by dnattr=creatorsName read
access to attrs=sn filter=(creatorsName=${bob}) by users read
access to attrs=title by set="this/creatorsName & user" read
access to attrs=uid by group/groupOfURLs/memberURL="${group('dynamic')}" read
access to attrs=sn by * none
access to * by users write by * auth`;

const compare = (as, attribute, value) => ({ kind: 'compare', as, entry: ann, attribute, value });
const search = (filter) => ({ kind: 'search', as: bob, base: PEOPLE, filter, attributes: ['1.1'] });
const NEED_THEM = [
  { kind: 'proxy', as: ann, to: `dn:${bob}` },
  { kind: 'proxy', as: bob, to: `dn:${cy}` },
  compare(bob, 'mail', 'ann@example.com'),
  compare(bob, 'sn', 'ann'),
  compare(bob, 'title', 'Boss'),
  compare(ann, 'uid', 'ann'),
  compare(bob, 'creatorsName', bob),
  search('(authzTo=*)'),
  search('(&(cn=User ann)(!(createTimestamp<=20000101000000Z)))'),
  { kind: 'change', as: bob, ldif: `dn: ${ann}\nchangetype: modify\ndelete: authzTo\n` },
];
const DO_WITHOUT = [
  { kind: 'proxy', as: ROOT, to: `dn:${bob}` },
  search('(&(cn=nobody)(authzTo=*))'),
  search('(|(objectClass=*)(authzTo=*))'),
  search('(structuralObjectClass=device)'),
];

it('cannot tell what depends on attributes that a plain ldapsearch leaves out', async () => {
  await withSlapdFolder(async (folder) => {
    const whole = await loadCompany(folder, DIRECTORY);
    const text = companyConfig(folder, { global: 'authz-policy any', main: RULES });
    await withSlapd(folder, text, async (server) => {
      const login = ['-x', '-LLL', '-H', server.url, '-D', ROOT, '-w', PASSWORD];
      const { stdout: plain } = await runOrThrow('ldapsearch', [...login, '-b', SUFFIX]);
      const [fromSlapcat, fromSearch] = [whole, plain].map((ldif) => simulatorOf(text, ldif, RELEASE));
      for (const question of [...NEED_THEM, ...DO_WITHOUT]) {
        const [label, verdict] = [JSON.stringify(question), comparable(await askSlapd(server, question))];
        expect.soft(comparable(fromSlapcat.answer(question)), label).toBe(verdict);
        const answer = fromSearch.answer(question);
        if (NEED_THEM.includes(question))
          expect.soft(answer.undetermined, label).toMatch(/^The dataset lacks \w+/);
        else expect.soft(comparable(answer), label).toBe(verdict);
      }
    });
  });
});
