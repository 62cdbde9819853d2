// A small site with an administrator and a help desk, and the rules that tests of ways combine.
import type { Simulator } from '@/lib/simulator/simulator';
import { type Directory, group, person } from '../simulator/company';
import { account, smallSite } from '../simulator/overlays/small-site';
import { waysOf } from './ways';

export const names = (cn: string, ...uids: string[]): Directory => ({
  [group(cn)]: { objectClass: 'groupOfNames', cn, member: uids.map(person) },
});
export const ENTRIES = {
  ...account('boss'),
  ...account('desk'),
  ...account('desk2'),
  ...names('admins', 'boss'),
  ...names('helpdesk', 'desk', 'desk2'),
};
export const BY_ADMINS = `by group="${group('admins')}"`;
export const BY_HELPDESK = `by group="${group('helpdesk')}"`;
export const PASSWORDS = 'access to attrs=userPassword by self =xw by anonymous auth by * none';
export const RESETS = `access to attrs=userPassword ${BY_HELPDESK} =xw by self =xw by anonymous auth by * none`;
export const MAIL = `access to attrs=mail ${BY_ADMINS} write by users read`;
export const REST = 'access to * by users read';

export function site(rules: string[], entries: Directory = {}, overlays = ''): Simulator {
  return smallSite(overlays, {
    rules: [...rules, REST].join('\n'),
    entries: { ...ENTRIES, ...entries },
    release: '2.6',
  });
}
export const sentences = (...given: Parameters<typeof site>): string[] =>
  waysOf(site(...given)).paths.map(({ sentence }) => sentence);
