import { afterAll, beforeAll, expect, test } from 'vitest';
import { runCli } from '@/testing/cli';
import { Random, caseCount } from '@/testing/random';
import { RELEASE } from '@/testing/release';
import { PEOPLE, SERVICE_ACCOUNTS, team } from '@/testing/site/entries';
import {
  APPLICATIONS,
  type Application,
  BYSTANDERS,
  survey,
  trespasses,
} from '@/testing/traffic/applications';
import { type ComparedRequest, compareSessions, describeRequest } from '@/testing/traffic/differences';
import { TrafficEditor } from '@/testing/traffic/edits';
import { GROUPS, LoggingSite, usualSettings } from '@/testing/traffic/logging-site';
import { type Session, type Visit, record, resend } from '@/testing/traffic/tap';

const LOGGED_PEOPLE = [4, 5, 8];
const OTHER_PEOPLE = [22, 35];
const surveyBy = ({ name }: Application) => `all that ${name} can read`;
const trespassBy = ({ name }: Application) => `what ${name} never asks`;
const REFUSALS: unknown[] = [8, 32, 49, 50];

const LOOSE = [
  'access to attrs=userPassword by anonymous auth by users write',
  'access to * by users write by * read',
];
const INTRICATE = [
  'access to attrs=userPassword by * auth break',
  `access to dn.subtree="${GROUPS}" attrs=member by dnattr=member read by users +csr continue by * break`,
  `access to filter=(ou=support) attrs=mail,telephoneNumber by group="${team('sales')}" read by ssf=128 read by * search break`,
  `access to dn.regex="^uid=user3[0-9],${PEOPLE}$" attrs=uid by dn.exact="${SERVICE_ACCOUNTS.mail.dn}" none by * break`,
  'access to attrs=cn val.regex="5$" by anonymous none by * break',
  'access to attrs=@posixAccount by set="this/manager & user" write by peername.ip=127.0.2.0%255.255.255.0 read break by * break',
  'access to attrs=userPassword by dn.regex="^cn=[^,]+,ou=services," +w by * +0',
  `access to * by self write by dn.one="${PEOPLE}" read by users write by anonymous read`,
];

let site: LoggingSite;
/** Real clients made each request once, under loose rules. The tests send the same again, which is much quicker. */
let day: Session[];
let probes: Session[];

const configWith = (rules: string[]) => site.configOf({ ...usualSettings(), main: [], rules });
const requestsAbout = (people: number[], kind: 'asks' | 'writes') =>
  APPLICATIONS.flatMap((application) => people.flatMap((number) => application[kind]?.(number) ?? []));

beforeAll(async () => {
  site = await LoggingSite.create();
  const recorded = async (visits: Visit[]) =>
    (await site.serve(configWith(LOOSE), (slapd) => record(slapd, visits))).outcome;
  const people = [...LOGGED_PEOPLE, ...OTHER_PEOPLE];
  day = await recorded([...requestsAbout(LOGGED_PEOPLE, 'asks'), ...requestsAbout(LOGGED_PEOPLE, 'writes')]);
  probes = await recorded([
    ...BYSTANDERS.flatMap((account) => survey(account.dn, account)),
    ...APPLICATIONS.flatMap((application) => survey(surveyBy(application), application.account)),
    ...[...requestsAbout(people, 'asks'), ...requestsAbout(people, 'writes')],
    ...APPLICATIONS.flatMap((application) => trespasses(trespassBy(application), application)),
  ]);
});
afterAll(() => site.folder.remove());

async function tighten(config: string, { account }: Application) {
  const { folder, dataPath } = site;
  const { log } = await site.serve(config, (slapd) => resend(slapd, day));
  return runCli([
    ...['tighten', folder.write(config.startsWith('dn:') ? 'config.ldif' : 'loose.conf', config)],
    ...['--as', account === 'anonymous' ? account : account.dn, '--log', folder.write('slapd.log', log)],
    ...['--data', dataPath, '--target', RELEASE],
  ]);
}

async function compareOnSlapd(config: string, tightened: string, application: Application) {
  // Their writes would get in each other's way.
  const othersTrespasses = APPLICATIONS.filter((each) => each !== application).map(trespassBy);
  const sessions = probes.filter(({ visit }) => !othersTrespasses.includes(visit.name));
  const before = await site.serve(config, (slapd) => resend(slapd, sessions));
  const after = await site.serve(tightened, (slapd) => resend(slapd, sessions));
  return compareSessions(before.outcome, after.outcome);
}

function isFault({ visit, kind, differs, before, after }: ComparedRequest, application: Application) {
  const { reads } = application;
  const isTrespass = visit === trespassBy(application);
  if (kind === 'bind' || (visit !== surveyBy(application) && !isTrespass)) return differs;
  if (kind !== 'search') return !REFUSALS.includes(after.result);
  if (isTrespass) return after.entries > 0;
  const isUnused = (line: string) =>
    !reads.includes(/ ([\w-]+)(?:;\S+)?: /.exec(line)?.[1] ?? reads[0] ?? '');
  return after.lines.some((line) => isUnused(line) || (before.result === 0 && !before.lines.includes(line)));
}

/** The command declines where it cannot write or prove its rules. */
async function judge(rules: string[], format: string, application: Application) {
  const text = configWith(rules);
  const config = format === 'cn=config' ? await site.converted(text) : text;
  const { status, stdout, stderr } = await tighten(config, application);
  if (status === 1 || stderr.includes('cannot be repeated for this client'))
    return { declined: stderr, faults: [], takenAway: 0, requests: 0 };
  if (status !== 0) throw new Error(stderr);
  const requests = await compareOnSlapd(config, stdout, application);
  return {
    declined: '',
    faults: requests.filter((request) => isFault(request, application)).map(describeRequest),
    takenAway: requests.filter(({ differs }) => differs).length,
    requests: requests.length,
  };
}

const CASES = APPLICATIONS.flatMap((application, at) => {
  const variants = [
    { start: 'loose', rules: LOOSE, format: 'slapd.conf' },
    { start: 'intricate', rules: INTRICATE, format: 'cn=config' },
    { start: 'loose', rules: LOOSE, format: 'cn=config' },
    { start: 'intricate', rules: INTRICATE, format: 'slapd.conf' },
  ];
  const chosen = [...variants, ...variants].slice(at, at + caseCount(1, variants.length));
  return chosen.map((variant) => ({ ...variant, application }));
});

test.each(CASES)(
  '$application.name keeps its answers and loses the rest, from $start rules in $format',
  async ({ rules, format, application }) => {
    const verdict = await judge(rules, format, application);
    expect(verdict).toMatchObject({ declined: '', faults: [] });
    expect(verdict.takenAway).toBeGreaterThanOrEqual(3);
  },
);

test('so does each client, from random rules', async () => {
  const random = new Random(170);
  const editor = new TrafficEditor(random);
  const tally = { cases: 0, declined: 0, requests: 0, takenAway: 0 };
  const faults: string[] = [];
  for (; tally.cases < caseCount(1, 30); tally.cases++) {
    const start = random.pick([LOOSE, INTRICATE, usualSettings().rules]);
    const rules = ['access to attrs=userPassword by anonymous auth by * break', ...start];
    random.times(1, 4, () =>
      rules.splice(
        random.integer(1, rules.length - 1),
        0,
        random.chance(0.7) ? editor.anyRule() : editor.aimedRule(),
      ),
    );
    const application = random.pick(APPLICATIONS);
    const verdict = await judge(rules, random.pick(['slapd.conf', 'cn=config']), application);
    if (verdict.declined) tally.declined++;
    else if (verdict.faults.length > 0)
      faults.push(
        [`Case ${tally.cases}, ${application.name}:`, ...rules, ...verdict.faults.slice(0, 5)].join('\n'),
      );
    tally.requests += verdict.requests;
    tally.takenAway += verdict.takenAway;
  }
  if (process.env.CONFORMANCE) console.log(`Tighten on ${RELEASE}: ${JSON.stringify(tally)}`);
  expect(faults.join('\n\n')).toBe('');
  expect(tally.declined).toBeLessThanOrEqual(tally.cases / 4);
});
