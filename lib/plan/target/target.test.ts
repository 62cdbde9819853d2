import { expect, test } from 'vitest';
import {
  MAIN_DN,
  linesOfWrite,
  mdb,
  planBetween,
  serverWith,
  stepLines,
  withAttributes,
} from '@/testing/deploy/model';
import { planRestore } from '../plan';

const BADGE = "attributetype ( 1.2.3.1 NAME 'badge' SUP name )";
const TAG = "attributetype ( 1.2.3.2 NAME 'tag' SUP name )";
const META = (common, own = '') => ({
  after: `database meta\nsuffix cn=far\n${common}\nuri ldap://a/cn=far\n${own}`,
});

test('the defaults that slapd writes when it converts a file are left alone', () => {
  const global = withAttributes(serverWith(), 'cn=config', {
    olcThreads: ['16'],
    olcTLSProtocolMin: ['0.0'],
    olcSaslSecProps: ['noplain,noanonymous'],
  });
  const server = withAttributes(global, MAIN_DN, {
    olcLastMod: ['TRUE'],
    olcDbMaxReaders: ['0'],
    olcDbMode: ['0600'],
    olcMonitoring: ['TRUE'],
  });
  expect(stepLines(planBetween(server, {}))).toEqual([]);
});

test('a value that stays keeps the server’s spelling', () => {
  const server = withAttributes(serverWith(), MAIN_DN, { olcAccess: ['{0}to dn.base="cn=main"  by * read'] });
  const plan = planBetween(server, { main: 'access to dn=CN=Main by * read\naccess to * by * none' });
  expect(stepLines(plan)).toEqual([['add olcAccess: {1}to * by * none']]);
});

test('an index that is already there is not built again', () => {
  expect(stepLines(planBetween({ main: 'index cn eq' }, { main: 'index uid,cn eq' }))).toEqual([
    ['add olcDbIndex: uid eq'],
  ]);
});

test('dbnosync and envflags nosync are one switch', () => {
  expect(stepLines(planBetween({ main: 'envflags nosync' }, { main: 'dbnosync' }))).toEqual([]);
});

test('an attribute that the catalog lacks stays, and so does the pidfile if the text has no config database', () => {
  const server = withAttributes(serverWith({ global: 'pidfile /run/slapd.pid' }), MAIN_DN, {
    olcOwnSetting: ['x'],
  });
  expect(stepLines(planBetween(server, mdb('main', 'rootdn cn=main')))).toEqual([]);
  expect(stepLines(planBetween(server, {}))).toEqual([['delete olcPidFile: /run/slapd.pid']]);
});

test('a global limit is changed in the entry that holds it', () => {
  const { steps } = planBetween(withAttributes(serverWith(), 'cn=config', { olcSizeLimit: ['9'] }), {
    global: 'sizelimit 20',
  });
  expect(steps.map(({ write }) => [write.dn, linesOfWrite(write)])).toEqual([
    ['cn=config', ['delete olcSizeLimit: 9', 'add olcSizeLimit: 20']],
  ]);
});

test('where a delete would lose the default, the default is written', () => {
  expect(stepLines(planBetween({ global: 'conn_max_pending 5' }, {}))).toEqual([
    ['delete olcConnMaxPending: 5', 'add olcConnMaxPending: 100'],
  ]);
  expect(stepLines(planBetween({ main: 'monitoring off' }, {}))).toEqual([
    ['delete olcMonitoring: FALSE', 'add olcMonitoring: TRUE'],
  ]);
});

test('a changed common setting of a proxy is written to its targets too', () => {
  const { steps } = planBetween(META('network-timeout 5'), META('network-timeout 9'));
  expect(steps.map(({ write }) => [write.dn.split(',')[0], linesOfWrite(write).at(-1)])).toEqual([
    ['olcDatabase={2}meta', expect.stringMatching(/olcDbNetworkTimeout: 9$/)],
    ['olcMetaSub={0}uri', 'add olcDbNetworkTimeout: 9'],
  ]);
});

test('modules can be added, but not unloaded', () => {
  const plan = planBetween(
    { global: 'moduleload refint.la\nmoduleload unique' },
    { global: 'moduleload refint\nmoduleload deref' },
  );
  expect(stepLines(plan)).toEqual([['add olcModuleLoad: {2}deref']]);
  expect(plan.steps[0]).toMatchObject({ flags: ['irreversible'], undo: [] });
  expect(plan.leftovers).toEqual(['The module unique stays loaded: a running slapd cannot unload one.']);
  expect(stepLines(planBetween({}, { global: 'moduleload deref' }))).toEqual([
    ['add cn=module{0},cn=config'],
  ]);
});

test('definitions are added to their schema, changed and removed, but a whole schema stays', () => {
  expect(stepLines(planBetween({}, { global: BADGE }))).toEqual([['add cn={0}local,cn=schema,cn=config']]);
  expect(stepLines(planBetween({ global: BADGE }, { global: `${BADGE}\n${TAG}` }))).toEqual([
    ["add olcAttributeTypes: {1}( 1.2.3.2 NAME 'tag' SUP name )"],
  ]);
  expect(stepLines(planBetween({ global: `${BADGE}\n${TAG}` }, { global: TAG }))).toEqual([
    ["delete olcAttributeTypes: {0}( 1.2.3.1 NAME 'badge' SUP name )"],
  ]);
  expect(planBetween({ global: BADGE }, {})).toMatchObject({
    steps: [],
    leftovers: ['The schema slapd stays: a running slapd cannot remove one.'],
  });
});

test('what can only be added is left over when it changes', () => {
  expect(
    planBetween({ global: 'objectidentifier own 1.2.3' }, { global: 'objectidentifier own 1.2.4' }),
  ).toMatchObject({
    steps: [],
    leftovers: ['The objectidentifier own stays as it is: a running slapd cannot change it.'],
  });
  const plan = planBetween({ global: 'rootDSE /a' }, { global: 'rootDSE /b' });
  expect(stepLines(plan)).toEqual([['add olcRootDSE: /b']]);
  expect(plan.leftovers).toEqual(['rootDSE /a stays: a running slapd cannot remove it.']);
});

test('for a setting that is fixed at creation, an overlay is added again, and any other entry keeps its value', () => {
  const refint = (name) => ({ main: `overlay refint\nrefint_modifiersName cn=${name}` });
  const overlay = `olcOverlay={0}refint,${MAIN_DN}`;
  expect(stepLines(planBetween(refint('a'), refint('b')))).toEqual([
    [`delete ${overlay}`],
    [`add ${overlay}`],
  ]);
  expect(planBetween(refint('a'), refint('b'), { release: '2.4' })).toMatchObject({
    steps: [],
    leftovers: [expect.stringContaining('refint_modifiersName stays as it is')],
  });
  expect(planBetween({}, { global: 'listener-threads 2' })).toMatchObject({
    steps: [],
    leftovers: [expect.stringContaining('listener-threads stays as it is')],
  });
});

test('a restore asks for the exact values, and leaves what slapd cannot remove', () => {
  const earlier = serverWith({ global: 'loglevel 256' }, '2.4');
  const plan = planRestore(serverWith({ global: 'loglevel stats', main: 'overlay deref' }, '2.4'), earlier);
  expect(stepLines(plan)).toEqual([['replace olcLogLevel: 256']]);
  expect(plan.leftovers).toEqual([
    'The deref overlay of the database cn=main stays: this slapd cannot remove it while it runs.',
  ]);
});
