import { expect, test } from 'vitest';
import { mdb, planBetween, serverWith } from '@/testing/deploy/model';
import { sandboxRefusals } from './sandbox-guard';

function problems(from, to) {
  const server = serverWith(from);
  const plan = planBetween(server, to);
  expect(plan.steps).not.toEqual([]);
  return sandboxRefusals(server, plan).map(({ message }) => message.replace(/^.* it cannot (.*)\.$/, '$1'));
}

test.each([
  { global: 'sizelimit 9', main: 'access to * by * read\nindex cn eq' },
  { global: "attributetype ( 1.2.3.1 NAME 'badge' SUP name )" },
  { global: 'moduleload refint.la', main: 'overlay refint\nrefint_attributes seeAlso' },
])('a sandbox takes %j', (to) => {
  expect(problems({}, to)).toEqual([]);
});

test.each([
  [{ global: 'logfile /log' }, 'change `logfile`'],
  [{ main: 'rootpw secret' }, 'change `rootpw`'],
  [{ global: 'moduleload /own/refint.la' }, 'load `/own/refint.la`'],
  [{ global: 'modulepath /own\nmoduleload refint' }, 'change `olcModulePath`'],
  [{ main: 'overlay auditlog' }, 'add the overlay `auditlog`'],
  [{ main: 'overlay ppolicy' }, 'add the overlay `ppolicy`'],
  [{ main: 'overlay syncprov\nsyncprov-sessionlog-source cn=main' }, 'change `syncprov-sessionlog-source`'],
  [{ after: mdb('other') }, 'add, remove or move a database'],
  [{ config: 'sizelimit 9' }, 'change `olcDatabase={0}config,cn=config`'],
])('a sandbox refuses %j', (to, problem) => {
  expect(problems({}, to)).toEqual([problem]);
});

test('the constraint on pwdCheckModule must stay', () => {
  const guarded = {
    main: 'overlay ppolicy\noverlay constraint\nconstraint_attribute pwdCheckModule regex ^$',
  };
  expect(problems(guarded, { main: 'overlay ppolicy' })).toEqual([
    'remove the constraint that keeps `pwdCheckModule` out',
  ]);
});
