// A few people and groups, for tests that state the right answer themselves.
import type { Release } from '@/lib/config/release';
import { seeded } from '@/lib/simulator/seed';
import { type Simulator, type SimulatorOptions, createSimulator } from '@/lib/simulator/simulator';
import { type Directory, GROUPS, PEOPLE, SUFFIX, datasetOf, group, ldifOf, person } from '../company';
import { configOf, oneDatabase } from '../simulator';

export const POLICY = `cn=policy,${SUFFIX}`;

export function account(uid: string, more: Directory[string] = {}): Directory {
  const attributes = { objectClass: 'inetOrgPerson', uid, cn: uid, sn: uid, mail: `${uid}@example.com` };
  return { [person(uid)]: { ...attributes, userPassword: 'secret', ...more } };
}

export function policy(rules: Directory[string], dn = POLICY): Directory {
  return { [dn]: { objectClass: ['device', 'pwdPolicy'], pwdAttribute: 'userPassword', ...rules } };
}

export const SMALL_SITE: Directory = {
  [SUFFIX]: { objectClass: 'domain' },
  [PEOPLE]: { objectClass: 'organizationalUnit' },
  [GROUPS]: { objectClass: 'organizationalUnit' },
  ...account('ann'),
  ...account('bob', { manager: person('ann') }),
  [group('staff')]: { objectClass: 'groupOfNames', member: [person('ann'), person('bob')] },
  [group('it')]: { objectClass: 'groupOfNames', member: [person('ann'), person('bob')] },
};

const MODULES = [
  'memberof',
  'refint',
  'unique',
  'constraint',
  'ppolicy',
  'valsort',
  'collect',
  'dynlist',
  'retcode',
  'syncprov',
];

export interface SiteOptions extends SimulatorOptions {
  readonly entries?: Directory;
  /** `seed` goes through the overlays, `slapcat` has only entryUUID besides, and `written` is as it is. */
  readonly data?: 'seed' | 'slapcat' | 'written';
  readonly rules?: string;
  readonly release?: Release;
}

export function smallSite(
  overlays: string,
  { entries, data = 'slapcat', rules, release, ...options }: SiteOptions = {},
): Simulator {
  const schema = release === '2.4' ? 'include ppolicy.schema\n' : '';
  const global = schema + MODULES.map((name) => `moduleload ${name}\n`).join('');
  const config = configOf(oneDatabase(`${rules ?? 'access to * by * write'}\n${overlays}`, global), release);
  const exported: Directory =
    data === 'slapcat'
      ? { [SUFFIX]: { ...SMALL_SITE[SUFFIX], entryUUID: '597ae2f6-16a6-1027-98f4-d28b5365dc14' } }
      : {};
  const dataset = datasetOf(ldifOf({ ...SMALL_SITE, ...exported, ...entries }), config.schema);
  return createSimulator(config, data === 'seed' ? seeded(config, dataset) : dataset, options);
}
