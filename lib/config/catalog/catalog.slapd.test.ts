import { existsSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { Random, caseCount } from '@/testing/random';
import { RELEASE } from '@/testing/release';
import { MODULE_DIR, SCHEMA_DIR, SlapdFolder } from '@/testing/slapd';
import { PREAMBLE, compareWithSlaptest, forEachInParallel } from '@/testing/slaptest';
import { CATALOG, keywordsOf } from './catalog';
import { moduleInfo, moduleOf } from './modules';

const ARGUMENTS = [
  ...['', '""', 'on', 'word', '0', '7', '-1', '0x10', '99999999999', '1h', 'cn', 'person', 'member'],
  ...['"dc=example,dc=com"', 'ldap://host/', 'on on', '7 7', 'cn cn', 'a b c', '7 7 7'],
];

/** Their verdict depends on files, modules or libraries of the machine. */
const NOT_COMPARED =
  /^(include|moduleload|pidfile|argsfile|syncprov-sessionlog-source|directory|rootDSE|plugin|ppolicy_check_module|perl.*|filterSearchResults|baseobject|sqllayer|smbk5pwd-enable|database|backend|overlay)$/;

/**
 * Where slapd crashes, its TLS library decides, 2.4 is lax, or it decodes the keyword as part of the value.
 * docs/reference/diagnostics.md lists them too.
 */
const KNOWN_DIFFERENCES =
  /^(client-pr -?\d|TLSCRL(File|Check) .*|tcp-buffer $|listener-threads 0$|shm_key \d{11}|objectidentifier 7 7|TLS(CA)?Certificate(Key)? .*)$/;

const folder = new SlapdFolder();
afterAll(() => folder.remove());

const DATABASE = 'suffix "dc=example,dc=com"\nrootdn "cn=admin,dc=example,dc=com"\n';
const OPENINGS = {
  meta: 'uri "ldap://host/dc=example,dc=com"\n',
  asyncmeta: 'uri "ldap://host/dc=example,dc=com"\n',
  chain: 'chain-uri ldap://other\n',
  pcache: 'pcache mdb 100 8 10 60\npcacheAttrset 0 cn\n',
};

/** The lines after which a directive may stand: with and without what usually comes first. */
function placesOf({ owner, scope }) {
  const module = moduleOf(moduleInfo(owner), RELEASE);
  if (module && !existsSync(`${MODULE_DIR}/${module}.so`)) return [];
  const schema = module === 'ppolicy' && RELEASE === '2.4' ? `include ${SCHEMA_DIR}/ppolicy.schema\n` : '';
  const modules =
    schema +
    [...new Set(['back_mdb', 'back_ldap', module ?? 'back_mdb'])]
      .map((name) => `moduleload ${name}\n`)
      .join('');
  const mdb = `${modules}database mdb\n${DATABASE}`;
  if (owner.kind === 'core') return ['', mdb];
  if (scope === 'backend') return [`${modules}backend ${owner.name}\n`, mdb];
  const place =
    owner.kind === 'backend'
      ? `${modules}database ${owner.name}\n${DATABASE}`
      : `${mdb}overlay ${owner.name}\n`;
  return [place, ...(OPENINGS[owner.name] ? [place + OPENINGS[owner.name]] : [])];
}

test('each directive takes and refuses the arguments that slapd does', async () => {
  const cases = CATALOG.filter((entry) => !NOT_COMPARED.test(entry.name)).flatMap((entry) =>
    placesOf(entry).flatMap((place) =>
      [...keywordsOf(entry), ...entry.aliases].flatMap((keyword) =>
        // One case shows that a directive of another release is refused.
        (entry.releases.includes(RELEASE) ? ARGUMENTS : ['7']).map((text) => ({
          place,
          line: `${keyword} ${text}`,
        })),
      ),
    ),
  );
  const differences = [];
  await forEachInParallel(
    new Random(1).shuffle(cases).slice(0, caseCount(200, 4000)),
    async ({ place, line }) => {
      const disagreement = await compareWithSlaptest(`${PREAMBLE}${place}${line}\n`, folder);
      if (disagreement && !KNOWN_DIFFERENCES.test(line))
        differences.push({
          after: place.split('\n').findLast((text) => /^(overlay|database)/.test(text)),
          line,
          ...disagreement,
        });
    },
  );
  expect(differences).toEqual([]);
});
