import { expect, test } from 'vitest';
import { MAIN_DN, mdb, planBetween, serverWith, stepLines, withAttributes } from '@/testing/deploy/model';
import { Random } from '@/testing/random';
import { afterWrites } from './model/apply-writes';
import { compareServers } from './model/compare';
import { fingerprintOf, RUNS_FROM_FILE } from './model/server-config';
import { planEdit, planRestore, resultOf } from './plan';

// Each list holds the texts that one setting can have. None of them is irreversible.
const GLOBAL = [
  ['threads 4', 'threads 8'],
  ['sizelimit 9', 'sizelimit size.soft=5'],
  ['restrict compare'],
  ['security ssf=1', 'security tls=1'],
  ['authz-regexp a cn=a', 'authz-regexp b cn=b\nauthz-regexp a cn=a'],
];
const DATABASE = [
  ['limits users size=2', 'limits anonymous time=1\nlimits users size=2'],
  ['timelimit 9', 'timelimit 20'],
  ['readonly on'],
  ['maxsize 20000000', 'maxsize 30000000'],
  ['index cn eq', 'index cn,uid eq,sub'],
];
const RULES = ['cn', 'uid', 'seeAlso'].map((name) => `access to attrs=${name} by * read`);
const OVERLAYS = [
  ['overlay deref'],
  ['overlay refint', 'overlay refint\nrefint_attributes seeAlso'],
  ['overlay syncprov', 'overlay syncprov\nsyncprov-checkpoint 9 9'],
];

function randomParts(random) {
  const some = (list) => random.shuffle(list).filter(() => random.chance(0.5));
  const lines = (settings) => some(settings).map((texts) => random.pick(texts));
  const database = () => [...lines(DATABASE), ...some(RULES), ...lines(OVERLAYS)].join('\n');
  const others = some(['a', 'b']).map((name) => mdb(name, database()));
  const split = random.integer(0, others.length);
  return {
    global: lines(GLOBAL).join('\n'),
    before: others.slice(0, split).join('\n'),
    main: database(),
    after: others.slice(split).join('\n'),
  };
}

test.each(Array.from({ length: 25 }, (_, seed) => seed + 1))(
  'a plan reaches its text, and its undo and a restore give the start back (seed %i)',
  (seed) => {
    const random = new Random(seed);
    const [start, wanted] = [serverWith(randomParts(random)), randomParts(random)];
    const plan = planBetween(start, wanted);
    expect([...plan.refusals, ...plan.leftovers]).toEqual([]);
    const reached = resultOf(start, plan);
    expect(compareServers(reached, serverWith(wanted))).toEqual([]);
    expect(planBetween(reached, wanted).steps).toEqual([]);
    const undone = afterWrites(
      reached,
      plan.steps.toReversed().flatMap(({ undo }) => undo),
    );
    expect(fingerprintOf(undone)).toBe(plan.fingerprint);
    expect(fingerprintOf(resultOf(reached, planRestore(reached, start)))).toBe(plan.fingerprint);
  },
);

test('a server that runs from a file draws a warning', () => {
  const server = withAttributes(serverWith(), 'cn=config', { olcConfigFile: ['slapd.conf'] });
  expect(planBetween(server, { global: 'threads 4' }).warnings).toEqual([RUNS_FROM_FILE]);
});

const edited = (edit) =>
  planEdit(serverWith({ global: 'moduleload deref', main: RULES.slice(0, 2).join('\n') }), {
    dn: MAIN_DN,
    attribute: 'olcAccess',
    ...edit,
  });

test.each([
  [{ value: 'to * by * none' }, ['add olcAccess: {2}to * by * none']],
  [{ value: 'to * by * none', position: 0 }, ['add olcAccess: {0}to * by * none']],
  [{ index: 0 }, ['delete olcAccess: {0}to attrs=cn by * read']],
  [
    { index: 1, value: 'to * by * none' },
    ['delete olcAccess: {1}to attrs=uid by * read', 'add olcAccess: {1}to * by * none'],
  ],
])('the edit %j is one modify', (edit, lines) => {
  expect(stepLines(edited(edit))).toEqual([lines]);
});

test.each([
  [{ dn: 'cn=absent,cn=config' }, 'invalid', 'has no entry'],
  [{ attribute: 'olcDatabase', value: 'x' }, 'invalid', 'is not a setting'],
  [{ index: 2 }, 'invalid', 'has no value at position 2'],
  [{ attribute: 'olcRootPW', value: '********' }, 'invalid', 'masked secret'],
  [
    { dn: 'cn=module{0},cn=config', attribute: 'olcModuleLoad', index: 0 },
    'not-live',
    'neither change nor remove',
  ],
  [{ value: 'to * by * reed' }, 'would-not-start', 'olcAccess: Expected'],
])('the edit %j is refused as %s', (edit, kind, cause) => {
  expect(edited(edit).refusals).toEqual([{ kind, message: expect.stringContaining(cause) }]);
});
