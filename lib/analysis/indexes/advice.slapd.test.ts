import { afterAll, beforeAll, expect, test } from 'vitest';
import { applyFixes } from '@/lib/check/fix';
import { readTraffic } from '@/lib/cli/io/read-log';
import { loadConfigFromText } from '@/lib/config/load';
import { createSimulator } from '@/lib/simulator/simulator';
import { runCli } from '@/testing/cli';
import { Random, caseCount } from '@/testing/random';
import { RELEASE } from '@/testing/release';
import { datasetOf } from '@/testing/simulator/company';
import { PEOPLE, SERVICE_ACCOUNTS, SUFFIX, person, team } from '@/testing/site/entries';
import { searches } from '@/testing/traffic/clients';
import { compareSessions, describeRequest } from '@/testing/traffic/differences';
import { LoggingSite, usualSettings } from '@/testing/traffic/logging-site';
import { record, resend } from '@/testing/traffic/tap';
import { WEB_HOST, visit } from '@/testing/traffic/working-day';
import { indexAdvice } from './advice';

const ADMIN_LIMIT_EXCEEDED = 11;
const FORMATS = ['slapd.conf', 'cn=config'];
/** With the right indexes, each leaves fewer entries than the limit. */
const FILTERS = [
  ...['(uid=user4)', '(&(objectClass=inetOrgPerson)(mail=user5@example.org))', `(memberOf=${team('sales')})`],
  ...['(cn=Doe*)', '(sn=*ber 17)', '(mail=*ser22@*)', '(title=*)', '(uidNumber>=10035)', '(givenName~=Anna)'],
  ...['(|(telephoneNumber=+1 555 1002)(homeDirectory=/home/user9))', '(&(gidNumber=100)(ou=finance))'],
  ...[`(&(objectClass=groupOfNames)(member=${person(6).dn}))`, '(&(description=public)(!(uid=ann)))'],
  ...['(objectClass=posixGroup)', '(cn;lang-de=Anna)'],
];
const SOME_INDEXES = Object.entries({
  ...{ objectClass: 'eq', 'cn,uid': 'eq', 'mail,title': 'eq', sn: 'pres' },
  ...{ name: 'eq', gidNumber: 'eq', 'member,memberOf': 'pres', telephoneNumber: 'sub' },
});
const VISITS = [SUFFIX, PEOPLE].map((base) =>
  visit('an application', WEB_HOST, searches(SERVICE_ACCOUNTS.login, base, FILTERS, ['1.1'])),
);

let site: LoggingSite;

beforeAll(async () => {
  site = await LoggingSite.create();
});
afterAll(() => site.folder.remove());

/** Logs the refusals, has the configuration mended, and compares the answers with those of a slapd without limits. */
async function expectRefusalsToEnd(
  indexes: Record<string, string>,
  format: string,
  mend: (config: string, logPath: string) => Promise<string>,
) {
  const text = site.configOf({ ...usualSettings(), indexes, main: ['limits users size.unchecked=20'] });
  const config = format === 'cn=config' ? await site.converted(text) : text;
  const { outcome, log } = await site.serve(config, (slapd) => record(slapd, VISITS));
  const refused = outcome.flatMap(({ exchanges }) =>
    exchanges.filter(({ answer }) => answer.result === ADMIN_LIMIT_EXCEEDED),
  );
  expect(refused.length).toBeGreaterThanOrEqual(FILTERS.length);

  const mended = await mend(config, site.folder.write('slapd.log', log));
  const indexed = await site.serve(mended, (slapd) => resend(slapd, outcome), 'reindex');
  const unlimited = await site.serve(site.configOf(usualSettings()), (slapd) => resend(slapd, outcome));
  const differing = compareSessions(unlimited.outcome, indexed.outcome).filter(({ differs }) => differs);
  expect(differing.map(describeRequest), mended.match(/^(index|olcDbIndex).*/gm)?.join('\n')).toEqual([]);
}

async function addAdvisedLines(config: string, logPath: string) {
  const path = site.folder.write(config.startsWith('dn:') ? 'config.ldif' : 'logged.conf', config);
  const { stdout } = await runCli([
    'traffic',
    logPath,
    '--config',
    path,
    '--target',
    RELEASE,
    '--format',
    'json',
  ]);
  const lines = (JSON.parse(stdout) as { indexes: string[] }).indexes.join('\n');
  return config
    .replace(/^index /m, `${lines}\n$&`)
    .replace(/^olcDbIndex: /m, `${lines.replace(/^index /gm, 'olcDbIndex: ')}\n$&`);
}

async function applyQuickFix(text: string, logPath: string) {
  const config = loadConfigFromText(text, RELEASE);
  const { server } = createSimulator(config, datasetOf('', config.schema));
  const { fix } = indexAdvice(server, await readTraffic([logPath]));
  return applyFixes(config.files, fix ? [fix] : [])[0]?.text ?? text;
}

test.each(FORMATS)('the advised lines end the refusals of a slapd that runs from %s', async (format) => {
  await expectRefusalsToEnd({}, format, addAdvisedLines);
});

test('so does the quick fix, also where an attribute already has another kind of index', async () => {
  const random = new Random(171);
  for (let round = 0; round < caseCount(2, 30); round++) {
    const indexes = Object.fromEntries(random.some(SOME_INDEXES, 3, SOME_INDEXES.length));
    await expectRefusalsToEnd(indexes, FORMATS[round % 2] ?? '', applyQuickFix);
  }
});
