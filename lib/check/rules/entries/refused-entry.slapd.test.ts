import { existsSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { OVERLAYS } from '@/lib/config/catalog/modules';
import { loadConfigFromText } from '@/lib/config/load';
import { run, runOrThrow } from '@/testing/process';
import { Random, caseCount } from '@/testing/random';
import { MODULE_DIR, RELEASE, SCHEMA_DIR, SlapdFolder } from '@/testing/slapd';
import {
  PREAMBLE,
  REALISTIC_CONFIGS,
  realisticConfig,
  compareWithSlaptest,
  forEachInParallel,
} from '@/testing/slaptest';
import { checkConfig } from '../../check';

const folder = new SlapdFolder();
afterAll(() => folder.remove());

const entry = (rdns, classes, ...lines) =>
  [`dn: ${rdns}cn=config`, ...classes.split(' ').map((name) => `objectClass: ${name}`), ...lines, ''].join(
    '\n',
  );
const mdb = (number, data, ...lines) =>
  entry(
    `olcDatabase={${number}}mdb,`,
    'olcDatabaseConfig olcMdbConfig',
    `olcSuffix: cn=${number}`,
    `olcDbDirectory: ${data}`,
    ...lines,
  );
const entriesOf = (data) => [
  entry('', 'olcGlobal'),
  entry('cn=module{0},', 'olcModuleList', `olcModulePath: ${MODULE_DIR}`, 'olcModuleLoad: back_mdb'),
  entry('cn=module{1},', 'olcModuleList', `olcModuleLoad: ${MODULE_DIR}/refint`),
  entry('cn=schema,', 'olcSchemaConfig'),
  `include: file://${SCHEMA_DIR}/core.ldif\n`,
  entry('cn=own,cn=schema,', 'olcSchemaConfig', "olcAttributeTypes: ( 1.2.3 NAME 'own' SUP name )"),
  entry('olcDatabase={-1}frontend,', 'olcDatabaseConfig olcFrontendConfig', 'olcPasswordHash: {SSHA}'),
  entry('olcDatabase={0}config,', 'olcDatabaseConfig'),
  mdb(1, data, 'olcDbIndex: own eq'),
  entry(
    'olcOverlay={0}refint,olcDatabase={1}mdb,',
    'olcOverlayConfig olcRefintConfig',
    'olcRefintAttribute: member',
  ),
  mdb(2, data),
];

/** An entry is moved or left out, or loses a class, its folder or a number. */
function damaged(entries, random) {
  const at = random.integer(1, entries.length - 1);
  const others = entries.toSpliced(at, 1);
  return random.pick([
    () => others.toSpliced(random.integer(0, others.length), 0, entries[at]),
    () => others.toSpliced(random.integer(0, others.length), 0, entries[at]),
    () => (entries[at].includes('olcModuleLoad') ? entries : others),
    () =>
      entries.with(
        at,
        entries[at].replace(random.pick([/objectClass.*\n/, /objectClass.*\n(?!object)/]), ''),
      ),
    () => entries.with(at, entries[at].replace(/olcDbDirectory.*\n/, '')),
    () => entries.with(at, entries[at].replace(/\{\d\}(?=.*\n)/g, '')),
  ])();
}

test('a problem is reported for just those LDIFs that slapadd -n0 refuses', async () => {
  const random = new Random(1);
  const entries = entriesOf(folder.directory('data'));
  const texts = [entries, ...Array.from({ length: caseCount(40, 1500) }, () => damaged(entries, random))];
  const differences = [];
  await forEachInParallel(
    [...new Set(texts.map((each) => each.join('\n')))].map((text, index) => ({ text, index })),
    async ({ text, index }) => {
      const { status, stderr } = await run('slapadd', ['-n0', '-F', folder.directory(`${index}.d`)], {
        input: text,
      });
      const found = checkConfig(loadConfigFromText(text, RELEASE)).filter(
        ({ severity, code }) => severity === 'error' || /^(refused-entry|unknown-attribute)$/.test(code),
      );
      if ((status === 0) !== (found.length === 0)) differences.push({ text, stderr, found });
    },
  );
  expect(differences).toEqual([]);
});

test.each(REALISTIC_CONFIGS)('what slapcat exports of the configuration %s draws none', async (name) => {
  const { stdout } = await runOrThrow('slapcat', [
    '-n0',
    '-F',
    folder.directory(`${name}.d`),
    '-f',
    folder.write(`${name}.conf`, realisticConfig(name, folder)),
  ]);
  const codes = checkConfig(loadConfigFromText(stdout, RELEASE)).map(({ code }) => code);
  expect(
    codes.filter((code) => /^(refused-entry|folded-line|unclosed-quote|template-placeholder)$/.test(code)),
  ).toEqual([]);
});

test('an overlay is refused as a global one where slapd refuses it', async () => {
  const shipped = [...OVERLAYS.values()].filter(({ module }) => existsSync(`${MODULE_DIR}/${module}.so`));
  const policy = RELEASE === '2.4' ? `include ${SCHEMA_DIR}/ppolicy.schema\n` : '';
  const differences = [];
  await forEachInParallel(shipped, async ({ name, module }) => {
    const modules = [...new Set(['back_ldap', module])].map((each) => `moduleload ${each}\n`).join('');
    const difference = await compareWithSlaptest(`${PREAMBLE}${policy}${modules}overlay ${name}\n`, folder);
    if (difference) differences.push({ name, ...difference });
  });
  const checking = `${PREAMBLE}moduleload memberof\noverlay memberof\nmemberof-addcheck on\n`;
  expect(await compareWithSlaptest(checking, folder)).toBeUndefined();
  expect(shipped.length).toBeGreaterThan(20);
  expect(differences).toEqual([]);
});
