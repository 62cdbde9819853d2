import { afterAll, beforeAll, expect, test } from 'vitest';
import { runCli } from '@/testing/cli';
import { Random, caseCount } from '@/testing/random';
import { RELEASE } from '@/testing/release';
import {
  type ComparedRequest,
  compareSessions,
  describeRequest,
  requestId,
} from '@/testing/traffic/differences';
import { DISALLOWED, RESTRICTIONS, TrafficEditor } from '@/testing/traffic/edits';
import { LoggingSite, type Settings, usualSettings } from '@/testing/traffic/logging-site';
import { type Session, record, resend } from '@/testing/traffic/tap';
import { workingDay } from '@/testing/traffic/working-day';

interface Named {
  conn: number;
  op: number;
  kind: string;
  undetermined?: string;
  after?: { result: number; entries?: number };
}

let site: LoggingSite;
let sessions: Session[];
let original: string;
let log: string;

beforeAll(async () => {
  site = await LoggingSite.create();
  original = site.configOf(usualSettings());
  ({ outcome: sessions, log } = await site.serve(original, (listeners) => record(listeners, workingDay())));
});
afterAll(() => site.folder.remove());

async function askSlapd(config: string) {
  const { outcome } = await site.serve(config, (listeners) => resend(listeners, sessions));
  return compareSessions(sessions, outcome);
}

async function askReplay(config: string) {
  const { folder, dataPath } = site;
  const { status, stdout, stderr } = await runCli([
    ...['replay', folder.write('old.conf', original), folder.write('new.conf', config)],
    ...[
      '--log',
      folder.write('slapd.log', log),
      '--data',
      dataPath,
      '--target',
      RELEASE,
      '--format',
      'jsonl',
    ],
  ]);
  if (status !== 0 && status !== 1) throw new Error(stderr);
  return stdout.split('\n').flatMap((line) => (line ? [JSON.parse(line) as Named] : []));
}

/** The log has no values of a compare or a write, and neither a listener's URL nor a client's host name. */
function mayBeUndetermined({ kind }: ComparedRequest, edit: string) {
  return (
    ['compare', 'add', 'modify', 'rename', 'password'].includes(kind) || /\b(sockurl|domain)\b/.test(edit)
  );
}

function faultOf(request: ComparedRequest, named: Named | undefined, edit: string) {
  if (named?.undetermined)
    return mayBeUndetermined(request, edit) ? undefined : `undetermined (${named.undetermined})`;
  if (!named) return request.differs ? 'missed' : undefined;
  if (!request.differs) return `named as ${JSON.stringify(named)}`;
  if (request.lostBind) return undefined;
  const { result, entries } = request.after;
  const isRight = named.after?.result === result && (named.after?.entries ?? 0) === entries;
  return isRight ? undefined : `answered with ${JSON.stringify(named.after)}`;
}

function editedLines(config: string) {
  const only = (text: string, other: string, sign: string) =>
    text.split('\n').flatMap((line) => (other.split('\n').includes(line) ? [] : `${sign} ${line}`));
  return [...only(original, config, '-'), ...only(config, original, '+')].join('\n');
}

test('a second slapd without an edit answers the same, and replay names nothing', async () => {
  const requests = await askSlapd(original);
  expect(requests.filter(({ differs }) => differs).map(describeRequest)).toEqual([]);
  expect(new Set(requests.map(({ before }) => before.result))).toEqual(new Set([0, 4, 5, 6, 11, 32, 49, 50]));
  expect(await askReplay(original)).toEqual([]);
});

async function judge(settings: Settings) {
  const config = site.configOf(settings);
  const edit = editedLines(config);
  const [requests, lines] = await Promise.all([askSlapd(config), askReplay(config)]);
  const named = new Map(lines.map((line) => [requestId(line.conn, line.op), line]));
  const faults = requests.flatMap((request) => {
    const fault = faultOf(request, named.get(request.id), edit);
    return fault ? `${describeRequest(request)}: ${fault}` : [];
  });
  if (lines.length !== requests.filter(({ id }) => named.has(id)).length)
    faults.push('A request is named twice, or was never made.');
  return {
    report: faults.length > 0 ? `${[edit, ...faults.slice(0, 5)].join('\n')}\n\n` : '',
    requests,
    undetermined: requests.filter(({ id }) => named.get(id)?.undetermined),
  };
}

test('replay names exactly the requests that slapd answers differently after a random edit', async () => {
  const random = new Random(17);
  const editor = new TrafficEditor(random);
  const kinds = random.shuffle(Object.keys(editor.editsOf(usualSettings())));
  const tally = { edits: 0, withEffect: 0, requests: 0, differing: 0, undetermined: 0, ofThoseDiffering: 0 };
  let reports = '';
  while (tally.edits < caseCount(5, 200)) {
    const settings = usualSettings();
    editor.editsOf(settings)[kinds[tally.edits % kinds.length] ?? '']?.();
    if (site.configOf(settings) === original) continue;
    const { report, requests, undetermined } = await judge(settings);
    const differing = requests.filter(({ differs }) => differs);
    reports += report;
    tally.edits++;
    tally.withEffect += Math.sign(differing.length);
    tally.requests += requests.length;
    tally.differing += differing.length;
    tally.undetermined += undetermined.length;
    tally.ofThoseDiffering += undetermined.filter(({ differs }) => differs).length;
  }
  if (process.env.CONFORMANCE) console.log(`Replay on ${RELEASE}: ${JSON.stringify(tally)}`);
  expect(reports).toBe('');
  expect(tally.withEffect).toBeGreaterThanOrEqual(tally.edits / 2);
});

test('and where dynlist, as on 2.5, answers a compare that the rules refuse', async () => {
  const settings = usualSettings();
  settings.rules.pop();
  expect((await judge(settings)).report).toBe('');
});

const EVERY_RESTRICTION = [
  ...[...RESTRICTIONS, ...DISALLOWED].map((line) => ({ global: [line], main: [] })),
  ...RESTRICTIONS.map((line) => ({ global: [], main: [line] })),
];
/** These reach a SASL bind, a search after a failed bind, and a Who am I? that goes to a database. */
const SOME_RESTRICTIONS = [
  { global: ['restrict bind'], main: [] },
  { global: ['disallow bind_anon', 'require bind'], main: ['require SASL'] },
];

test.each(process.env.CONFORMANCE ? EVERY_RESTRICTION : SOME_RESTRICTIONS)(
  'and under the restrictions $global, and $main in the database',
  async ({ global, main }) => {
    const usual = usualSettings();
    const settings = { ...usual, global: [...usual.global, ...global], main: [...usual.main, ...main] };
    expect((await judge(settings)).report).toBe('');
  },
);
