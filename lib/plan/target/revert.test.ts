import { expect, test } from 'vitest';
import { mdb, serverWith } from '@/testing/deploy/model';
import { compareServers } from '../model/compare';
import { withoutChange } from './revert';

const before = serverWith({ global: 'threads 4' });
const after = serverWith({ global: 'threads 8' });

test('a revert keeps what somebody else changed elsewhere', () => {
  const { target } = withoutChange({
    before,
    after,
    now: serverWith({ global: 'threads 8\nidletimeout 9', main: 'overlay deref' }),
  });
  expect(
    compareServers(target, serverWith({ global: 'threads 4\nidletimeout 9', main: 'overlay deref' })),
  ).toEqual([]);
});

test('a later change to the same setting is a clash, unless the change itself passed through that value', () => {
  const now = serverWith({ global: 'threads 16' });
  expect(withoutChange({ before, after, now })).toEqual({ clash: '`threads` in the global settings' });
  expect(compareServers(withoutChange({ before, after, now, between: [now] }).target, before)).toEqual([]);
});

test('a database is recognised although the change renumbered it', () => {
  const { target } = withoutChange({
    before: serverWith(),
    after: serverWith({ before: mdb('new') }),
    now: serverWith({ before: mdb('new'), main: 'sizelimit 9' }),
  });
  expect(compareServers(target, serverWith({ main: 'sizelimit 9' }))).toEqual([]);
});
