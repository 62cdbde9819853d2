import { expect, test } from 'vitest';
import { attributeInRelease } from '../catalog/catalog';
import { BACKENDS, OVERLAYS, classInRelease } from '../catalog/modules';
import { loadConfigFromText } from '../load';
import { allSettingsOf, hasSetting, isOn, lastSetting, settingsOf, valueIf } from './settings';

const REPLICA = `database mdb
suffix o=x
rootdn cn=root,o=x
syncrepl rid=1 provider=ldap://a searchbase=o=x`;
const databaseOf = (text, release = '2.6') => loadConfigFromText(text, release).databases[0];

test.each([
  ['2.4', 'mirrormode'],
  ['2.6', 'mirrormode'],
  ['2.6', 'multiprovider'],
])('on %s, a look-up of multiprovider finds %s', (release, keyword) => {
  const database = databaseOf(`${REPLICA}\n${keyword} on`, release);
  expect(isOn(database, 'multiprovider')).toBe(true);
  expect(hasSetting(database, 'multiprovider')).toBe(true);
  expect(lastSetting(database, 'multiprovider').directive.keyword.value).toBe(keyword);
});

test('the last line counts, under whichever keyword', () => {
  expect(isOn(databaseOf(`${REPLICA}\nmirrormode on\nmultiprovider off`), 'multiprovider')).toBe(false);
  const { global } = loadConfigFromText('authz-policy to\nsasl-authz-policy from', '2.6');
  expect(settingsOf(global, 'authz-policy').map(({ value }) => value)).toEqual(['to', 'from']);
});

test('only allSettingsOf and lastSetting give a line that could not be read', () => {
  const { global } = loadConfigFromText('threads 8\nthreads many', '2.6');
  expect(settingsOf(global, 'threads').map(({ value }) => value)).toEqual([8]);
  expect(allSettingsOf(global, 'threads').map(({ value }) => value)).toEqual([8, undefined]);
  expect(lastSetting(global, 'threads').value).toBeUndefined();
  expect(valueIf(global.settings[0], 'idletimeout', 'threads')).toBe(8);
  expect(valueIf(global.settings[0], 'idletimeout')).toBeUndefined();
});

test.each([
  ['olcMultiProvider', 'olcMirrorMode'],
  ['olcDynListAttrSet', 'olcDlAttrSet'],
  ['olcDynGroupAttrPair', 'olcDGAttrPair'],
  ['olcAutoGroupAttrSet', 'olcAGattrSet'],
  ['olcAutoGroupMemberOfAd', 'olcAGmemberOfAd'],
  ['olcSuffix', 'olcSuffix'],
])('%s is %s on 2.4', (current, former) => {
  for (const name of [current, former]) {
    expect(attributeInRelease(name, '2.4')).toBe(former);
    expect(attributeInRelease(name, '2.5')).toBe(current);
  }
});

test('a module has the class that its release shows', () => {
  const classes = (info) => ['2.4', '2.5'].map((release) => classInRelease(info, release));
  expect(classes(OVERLAYS.get('dynlist'))).toEqual(['olcDynamicList', 'olcDynListConfig']);
  expect(classes(BACKENDS.get('mdb'))).toEqual(['olcMdbConfig', 'olcMdbConfig']);
});
