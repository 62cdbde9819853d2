// Three people in a static, a nested and a dynamic group, for tests that state the right answer themselves.
import type { Config } from '@/lib/config/model/types';
import type { Release } from '@/lib/config/release';
import { seeded } from '@/lib/simulator/seed';
import { type Simulator, createSimulator } from '@/lib/simulator/simulator';
import { type Directory, GROUPS, PEOPLE, SUFFIX, datasetOf, group, ldifOf, person } from '../company';
import { configOf, oneDatabase } from '../simulator';
import { account } from './small-site';

export function dynamicGroup(
  name: string,
  memberURL = `ldap:///${PEOPLE}??one?(ou=sales)`,
  more: Directory[string] = {},
): Directory {
  return { [group(name)]: { objectClass: ['groupOfURLs', 'dgIdentityAux'], memberURL, ...more } };
}

export const GROUP_SITE: Directory = {
  [SUFFIX]: { objectClass: 'domain', entryUUID: '597ae2f6-16a6-1027-98f4-d28b5365dc14' },
  [PEOPLE]: { objectClass: 'organizationalUnit' },
  [GROUPS]: { objectClass: 'organizationalUnit' },
  ...account('ann'),
  ...account('bob', { ou: 'sales' }),
  ...account('cy', { ou: 'sales' }),
  [group('staff')]: { objectClass: 'groupOfNames', member: person('bob') },
  [group('all')]: { objectClass: 'groupOfNames', member: [person('ann'), group('staff')] },
  ...dynamicGroup('Sales'),
};

interface GroupSiteOptions {
  readonly entries?: Directory;
  readonly rules?: string;
  readonly release?: Release;
  readonly isSeed?: boolean;
}

export function groupConfig(
  overlays: string,
  { rules = 'access to * by * read', release = '2.6' }: GroupSiteOptions = {},
): Config {
  const modules = new Set(['memberof', ...(overlays.match(/(?<=^overlay )\w+/gm) ?? [])]);
  const global = [...modules].map((name) => `moduleload ${name}\n`).join('');
  return configOf(oneDatabase(`${rules}\n${overlays}`, global), release);
}

export function groupSite(overlays: string, options: GroupSiteOptions = {}): Simulator {
  const config = groupConfig(overlays, options);
  const dataset = datasetOf(ldifOf({ ...GROUP_SITE, ...options.entries }), config.schema);
  return createSimulator(config, options.isSeed ? seeded(config, dataset) : dataset);
}
