import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { bindDnOf } from '@/lib/amavis/lookup/simulate';
import { readSettingsFile } from '@/lib/amavis/settings/read-settings';
import { lookupRulesOf } from '@/lib/amavis/settings/settings';
import { loadConfigFromFiles } from '@/lib/config/load';
import { sourceFromText } from '@/lib/config/source';
import { loadDataset } from '@/lib/ldap/dataset/dataset-load';
import { createSimulator } from '@/lib/simulator/simulator';
import { mailExamples, mailLookup } from './mail';

const read = (path) => readFileSync(new URL(`../../sample/${path}`, import.meta.url), 'utf8');
const files = ['slapd.conf', 'schema/mail.schema'].map((path) => sourceFromText(path, read(path)));
const config = loadConfigFromFiles(files, 'slapd.conf', '2.6');
const sample = createSimulator(config, loadDataset(read('directory.ldif'), config.schema).dataset);
const { settings } = readSettingsFile(read('amavis-ldap.conf'));
const rules = lookupRulesOf(settings);

it("the sample's example recipients show each case", () => {
  const lookups = mailExamples(sample, rules).map((address) =>
    mailLookup(sample, { ...rules, address, as: bindDnOf(sample, settings) }),
  );
  const codes = lookups.flatMap(({ warnings }) => warnings.map(({ code }) => code));
  expect(new Set(codes)).toEqual(new Set(['ranking-trap', 'tie', 'unknown-rule', 'hidden-entry']));
  expect(new Set(lookups.map(({ local }) => local.isLocal))).toEqual(new Set([true, false]));
});

it('without entries there is no verdict, but still the search', () => {
  expect(mailLookup(createSimulator(config), { ...rules, address: 'a@b', as: '' })).toMatchObject({
    undetermined: 'There are no entries to search.',
    query: { base: 'dc=example,dc=com', filter: expect.stringContaining('(mail=a@b)') },
  });
});

it('a SASL login searches as the DN that slapd maps it to', () => {
  const ldap = { ...settings.ldap, sasl: '1', sasl_mech: 'DIGEST-MD5 PLAIN', sasl_auth_id: 'mei' };
  expect(bindDnOf(sample, { ldap })).toBe('uid=mei,ou=people,dc=example,dc=com');
});
