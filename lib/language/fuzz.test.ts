// Damaged configurations, through all that reads one: the checker, the rewriters, the editor and the simulator.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { maskExpectations } from '@/lib/analysis/expectations/mask';
import { readExpectations } from '@/lib/analysis/expectations/read';
import { checkConfig } from '@/lib/check/check';
import { convertConfig } from '@/lib/config/convert/convert';
import { parseSet } from '@/lib/config/grammars/access/set-expression';
import { loadConfigFromText } from '@/lib/config/load';
import { RELEASES } from '@/lib/config/release';
import { maskSecrets } from '@/lib/config/secrets';
import { upgradeConfig } from '@/lib/config/upgrade/upgrade';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import { createSimulator } from '@/lib/simulator/simulator';
import { fuzz } from '@/testing/fuzz';
import { ACCOUNTS, COMPANY, SUFFIX, datasetOf, ldifOf } from '@/testing/simulator/company';
import { companySimulator, oneDatabase } from '@/testing/simulator/simulator';
import { REALISTIC_CONFIGS } from '@/testing/slaptest';
import { LanguageService } from './service';

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const CONFS = REALISTIC_CONFIGS.map((name) => `include core.schema\n${read(`testing/configs/${name}.conf`)}`);
const LDIFS = CONFS.map((text) => convertConfig(loadConfigFromText(text, '2.5'), 'cn-config').text).map(
  (ldif) => ldif.replace(/^olc(AttributeTypes|ObjectClasses):.*\n( .*\n)*/gm, ''),
);
const [SOMEONE] = ACCOUNTS;

test.each([
  ['slapd.conf', CONFS],
  ['cn=config', LDIFS],
])('a damaged %s gets diagnostics within its text', (_format, samples) => {
  fuzz(samples, 100, (text, random) => {
    const release = random.pick(RELEASES);
    const config = loadConfigFromText(text, release);
    for (const { span } of checkConfig(config))
      expect(0 <= span.start && span.start <= span.end && span.end <= text.length).toBe(true);
    convertConfig(config, random.pick(['cn-config', 'slapd.conf']));
    upgradeConfig(config, '2.7');
    const lines = text.split('\n').length;
    expect(maskSecrets(config.files[0]).text.split('\n')).toHaveLength(lines);

    const service = new LanguageService();
    service.update({ files: config.files, mainPath: 'slapd.conf', release });
    const at = { line: random.integer(0, lines), character: random.integer(0, 40) };
    for (const ask of ['hover', 'findDefinition', 'inspect', 'recipes']) service[ask]('slapd.conf', at);
    for (const ask of ['outline', 'foldingRanges', 'format']) service[ask]('slapd.conf');
  });
});

test('damaged rules are refused, or answer', () => {
  const samples = [
    `access to dn.regex="^uid=([^,]+),(.*)$" attrs=@person,!top val.regex="^a" by dn.exact,expand="uid=$1,$2" +rs continue by * break`,
    `access to dn.sub="${SUFFIX}" filter=(cn=a*) by group/groupOfNames/member.expand="cn=$0" self write by dnattr=manager peername.ip=10.0.0.0%255.0.0.0{389} ssf=128 read`,
    `limits dn.this.regex="^ou=" size.soft=2 size.pr=noEstimate time=unlimited\naccess to * by self.level{-1} write by * read`,
    `authz-regexp ^uid=([^,]*),cn=auth$ ldap:///${SUFFIX}??sub?(uid=$1)\nauthz-policy any`,
  ];
  const entries = ldifOf(COMPANY);
  fuzz(samples, 300, (text) => {
    const config = loadConfigFromText(oneDatabase(text), '2.5');
    checkConfig(config);
    if (whySlapdRefuses(config)) return;
    const simulator = createSimulator(config, datasetOf(entries, config.schema));
    for (const question of [
      { kind: 'access', as: SOMEONE, entry: SOMEONE, attribute: 'cn', value: 'a', level: 'read' },
      { kind: 'search', as: SOMEONE, base: SUFFIX },
      { kind: 'identity', mechanism: 'PLAIN', user: 'a' },
    ])
      expect(simulator.answer(question).summary).not.toBe('');
  });
});

test('a damaged set is refused at a place, or answers', () => {
  const { schema } = loadConfigFromText(oneDatabase(''), '2.5');
  const samples = [
    `([cn=staff,ou=groups,${SUFFIX}]/member* | this/manager/-1) & user`,
    `([uid=] + user/uid + [,${SUFFIX}]) & this/-* & [ldap:///${SUFFIX}??sub?(cn=*)]/entryDN`,
  ];
  fuzz(samples, 600, (text, random) => {
    const parsed = parseSet(text, schema);
    if (!parsed.ok) return expect(parsed.error.start).toBeLessThanOrEqual(text.length);
    if (/["\\\s](?<! )|[^ -~]/.test(text) || text.length > 1000 || !random.chance(0.3)) return;
    const question = { kind: 'access', as: SOMEONE, entry: SOMEONE, level: 'read' };
    expect(companySimulator(`access to * by set="${text}" read`).answer(question).summary).not.toBe('');
  });
});

test('damaged expectations are reported by line', () => {
  fuzz([read('sample/expectations.yaml')], 150, (text) => {
    for (const { line } of readExpectations(text).problems) expect(line).toBeGreaterThan(0);
  });
});

test('nesting that would overflow the stack is a problem in the text', () => {
  const deep = loadConfigFromText(`dn: ${'cn=a,'.repeat(20_000)}cn=schema,cn=config\ncn: a\n`, '2.5');
  expect(deep.diagnostics).toMatchObject([{ message: expect.stringContaining('more than 16 levels down') }]);
  const yaml = `expectations:\n  ${'- '.repeat(20_000)}a\nversion: 1\n`;
  expect(readExpectations(yaml).problems).toMatchObject([
    { line: 1, message: 'This is not valid YAML. The file is nested too deeply.' },
  ]);
  expect(maskExpectations(yaml)).toBeUndefined();
});
