import { expect, test } from 'vitest';
import { directiveChanges } from '@/lib/analysis/impact/directives';
import { loadConfigFromText } from '@/lib/config/load';
import { fromConfig } from './model/server-config';
import { planConfig } from './plan';

/** A text whose global section, database or overlay ends with the given lines. */
const TEXTS = {
  global: (lines) => `${lines}\n${DATABASE}`,
  database: (lines) => `sizelimit 100\nsecurity ssf=1\n${DATABASE}\n${lines}`,
  accesslog: (lines) => `${DATABASE}\noverlay accesslog\nlogdb o=log\n${lines}`,
};
const DATABASE = `include core.schema
database mdb
suffix o=log
directory /log
database mdb
suffix o=x
rootdn cn=root,o=x
directory /x`;
const SYNCREPL = 'syncrepl rid=1 provider=ldap://a searchbase=o=x';

function differences(place, ...lines) {
  const [before, after] = lines.map((each) => loadConfigFromText(TEXTS[place](each), '2.6'));
  expect(
    [...before.diagnostics, ...after.diagnostics].filter(({ severity }) => severity === 'error'),
  ).toEqual([]);
  const { steps, refusals } = planConfig(fromConfig(before).server, after);
  expect(refusals).toEqual([]);
  return { impact: directiveChanges({ before, after }).map(({ name }) => name), steps };
}

test.each([
  ['global', 'loglevel stats sync', 'loglevel 16640'],
  ['global', '', 'sizelimit 500\nthreads 0x10\ngentlehup no'],
  ['global', 'threads 4\nthreads 8', 'threads 8'],
  ['global', 'sasl-authz-policy both', 'authz-policy any'],
  ['global', 'sasl-regexp a o=x', 'authz-regexp a o=x'],
  ['global', 'disallow bind_anon tls_authc', 'disallow tls_authc\ndisallow bind_anon'],
  ['global', 'TLSVerifyClient hard', 'TLSVerifyClient demand'],
  ['database', 'index cn,sn eq,sub', 'index sn substr,eq\nindex commonName eq,subinitial,subany,subfinal'],
  ['database', 'sizelimit 100\nsecurity ssf=1', ''],
  ['database', 'limits users time=5', 'limits users size=100 time.soft=5'],
  ['database', 'restrict write', 'restrict add delete modify modrdn'],
  ['database', 'mode 0640', 'mode -rw-r-----'],
  ['database', 'access to dn="O=X" by * read', 'access to dn.base=o=x by * read'],
  ['database', SYNCREPL, 'syncrepl searchbase=O=X rid=001 provider=ldap://A:389 scope=subtree'],
  ['database', `${SYNCREPL}\nmirrormode on`, `${SYNCREPL}\nmultiprovider TRUE`],
  [
    'accesslog',
    'logops writes\nlogpurge 1+00:00 01:00',
    'logops add delete modify modrdn\nlogpurge 24:00 01:00:00',
  ],
])('neither impact nor a plan sees a change in the %s from %j to %j', (place, before, after) => {
  expect(differences(place, before, after)).toEqual({ impact: [], steps: [] });
});

test.each([
  ['global', 'loglevel stats', 'loglevel stats sync', 'loglevel'],
  ['global', '', 'sizelimit 501', 'sizelimit'],
  ['global', 'threads 4\nthreads 8', 'threads 8\nthreads 4', 'threads'],
  ['global', 'sasl-authz-policy to', 'authz-policy from', 'authz-policy'],
  ['database', 'index cn eq', 'index cn eq,sub', 'index'],
  ['database', '', 'sizelimit 500', 'sizelimit'],
  ['database', '', 'security ssf=0', 'security'],
  ['database', 'sizelimit 9\nlimits users time=5', 'sizelimit 9\nlimits users size=100 time=5', 'limits'],
  [
    'database',
    'access to * by * read\naccess to dn=o=x by * none',
    'access to dn=o=x by * none\naccess to * by * read',
    'access',
  ],
  ['database', SYNCREPL, `${SYNCREPL} scope=one`, 'syncrepl'],
  ['database', `${SYNCREPL}\nmirrormode on`, SYNCREPL, 'mirrormode'],
  ['accesslog', 'logops writes', 'logops add delete modify', 'logops'],
])('both see a change in the %s from %j to %j', (place, before, after, name) => {
  const { impact, steps } = differences(place, before, after);
  expect(impact).toEqual([name]);
  expect(steps).not.toEqual([]);
});
