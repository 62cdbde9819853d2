import { expect, test } from 'vitest';
import {
  MAIN_DN,
  linesOfWrite,
  mdb,
  planBetween,
  serverWith,
  stepLines,
  summariesOf,
} from '@/testing/deploy/model';
import { needsConfirmation } from '../plan';
import { inheritedSettingsRepair } from './repair';

const BRANCH = 'database mdb\nsuffix cn=branch,cn=main\ndirectory /data/branch\nsubordinate\nrootdn cn=main';

test('what a step needs comes before it, and an index last', () => {
  const plan = planBetween(
    { global: 'moduleload back_mdb', after: mdb('old') },
    {
      global:
        "moduleload back_mdb\nmoduleload refint\nthreads 4\nattributetype ( 1.2.3.1 NAME 'badge' SUP name )",
      main: 'index badge eq\nsizelimit 9\noverlay refint',
      after: `database monitor\n${mdb('new')}`,
    },
  );
  expect(summariesOf(plan)).toEqual([
    'In the modules, add 1 module.',
    'Add the schema local.',
    'In the global settings, set threads.',
    'In the database cn=old, send clients away, so that it can be closed safely.',
    'Remove the database cn=old. Its files stay.',
    'In the database cn=main, set sizelimit.',
    'Add the database cn=new.',
    'Add the refint overlay of the database cn=main.',
    'Add the monitor database.',
    'In the database cn=main, add 1 index.',
  ]);
});

test('overlays are put in order with the fewest renames', () => {
  const overlays = (...names) => ({ main: names.map((name) => `overlay ${name}`).join('\n') });
  const plan = planBetween(overlays('refint', 'unique', 'deref'), overlays('unique', 'deref', 'refint'));
  expect(stepLines(plan)).toEqual([[`rename olcOverlay={0}refint,${MAIN_DN} to olcOverlay={2}refint`]]);
  expect(summariesOf(plan)).toEqual(['Move the refint overlay of the database cn=main after deref.']);
});

test('a database is removed after its overlays, and a subordinate is detached first', () => {
  const dn = 'olcDatabase={1}mdb,cn=config';
  const lines = stepLines(planBetween({ before: `${BRANCH}\noverlay deref` }, {}));
  expect(lines.map((each) => each[0])).toEqual([
    `delete olcOverlay={0}deref,${dn}`,
    'delete olcSubordinate:',
    'add olcHidden: TRUE',
    `delete ${dn}`,
  ]);
});

test('a subordinate is added after its superior, though it stands before it', () => {
  const plan = planBetween({}, { after: `${BRANCH.replaceAll('cn=main', 'cn=new')}\n${mdb('new')}` });
  expect(summariesOf(plan)).toEqual(['Add the database cn=new.', 'Add the database cn=branch,cn=new.']);
});

test('a subordinate whose suffix changes is detached and glued again', () => {
  const lines = stepLines(
    planBetween({ before: BRANCH }, { before: BRANCH.replace('cn=branch', 'cn=twig') }),
  );
  expect(lines).toEqual([
    ['delete olcSubordinate:'],
    ['replace olcSuffix: cn=twig,cn=main'],
    ['add olcSubordinate: TRUE'],
  ]);
});

test.each([
  ['2.4', 'deref'],
  ['2.6', 'sssvlv'],
])('%s cannot remove the %s overlay, so adding it is irreversible', (release, name) => {
  const parts = { main: `overlay ${name}` };
  expect(planBetween(parts, {}, { release }).refusals).toEqual([
    {
      kind: 'not-live',
      message: expect.stringContaining(`OpenLDAP ${release} cannot remove the ${name} overlay`),
    },
  ]);
  expect(planBetween({}, parts, { release }).steps).toMatchObject([{ flags: ['irreversible'], undo: [] }]);
});

test('a database that copied a global setting is told of its change', () => {
  const main = 'limits users time=5';
  expect(summariesOf(planBetween({ global: 'sizelimit 9', main }, { global: 'sizelimit 20', main }))).toEqual(
    [
      'In the frontend, change sizelimit.',
      'In the database cn=main, make slapd take up the global change of limits.',
    ],
  );
  expect(stepLines(planBetween({ global: 'restrict compare' }, {})).at(-1)).toEqual([
    'add olcRestrict: compare',
    'delete olcRestrict:',
  ]);
  expect(stepLines(planBetween({ global: 'security ssf=1' }, {})).slice(-2)).toEqual([
    ['add olcSecurity: ssf=0'],
    ['delete olcSecurity:'],
  ]);
});

test('after an undo, the repair touches the databases and not the global settings', () => {
  const writes = inheritedSettingsRepair(serverWith({ global: 'restrict compare' }), serverWith());
  expect(writes.map((write) => [write.dn, linesOfWrite(write)])).toEqual([
    [MAIN_DN, ['add olcRestrict: compare', 'delete olcRestrict:']],
  ]);
});

test.each([
  [{}, { main: 'access to * by * read' }, ['access'], true],
  [{}, { main: 'rootpw secret' }, ['security'], true],
  [{}, { main: 'overlay ppolicy' }, ['security'], true],
  [{}, { main: 'index cn eq' }, ['reindex', 'may-stall'], false],
  [{}, { global: 'sortvals seeAlso' }, ['reload-data'], false],
  [{}, { global: 'serverID 1' }, ['restart-to-undo'], false],
  [{ global: 'serverID 1' }, {}, ['restart'], false],
  [{}, { global: 'logfile /log' }, ['irreversible'], false],
  [{}, { global: 'threads 4' }, [], false],
])('from %j to %j, the step has the flags %j', (from, to, flags, isConfirmed) => {
  const plan = planBetween(from, to);
  expect(plan.steps.map((step) => step.flags)).toEqual([flags]);
  expect(needsConfirmation(plan)).toBe(isConfirmed);
});
