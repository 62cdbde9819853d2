import { expect, test } from 'vitest';
import { findSameNode, rebaseTask } from './rebase-edit';

const node = (dn, title, children = [], settings = []) => ({
  dn,
  title,
  kind: 'database',
  children,
  settings,
});
const rules = (...texts) => ({
  attribute: 'olcAccess',
  isMultiple: true,
  values: texts.map((text) => ({ text })),
});
const follow = (task, ...texts) =>
  rebaseTask({ setting: rules('a', 'b', 'c'), ...task }, node('', '', [], [rules(...texts)]));

test('an entry is found under its new number, and not confused with the one that took its old', () => {
  const tree = (...titles) =>
    node(
      'top',
      '',
      titles.map((title, at) => node(`db${at},top`, title, [node(`o,db${at},top`, 'refint')])),
    );
  expect(findSameNode(tree('ours'), tree('new', 'ours'), 'o,db0,top')?.dn).toBe('o,db1,top');
  expect(findSameNode(tree('ours'), tree('new'), 'db0,top')).toBeUndefined();
});

test('a value and the one that it goes before are found by their text', () => {
  expect(follow({ index: 1, removes: true }, 'new', 'a', 'b', 'c')).toMatchObject({
    index: 2,
    removes: true,
  });
  expect(follow({ index: 2, position: 0 }, 'new', 'a', 'b', 'c')).toMatchObject({ index: 3, position: 1 });
  expect(follow({ position: 3 }, 'a', 'b', 'c', 'new')).toMatchObject({ position: 4 });
});

test('a value that has changed, or has got a twin, is not guessed at', () => {
  expect(follow({ index: 1 }, 'a', 'changed', 'c')).toBeUndefined();
  expect(follow({ index: 1 }, 'b', 'a', 'b', 'c')).toBeUndefined();
  expect(follow({ position: 1 }, 'a', 'c')).toBeUndefined();
});

test('a single value is replaced whatever it is now, or added if it is gone', () => {
  const single = (text) => ({ attribute: 'olcSizeLimit', isMultiple: false, values: [{ text }] });
  const task = { setting: single('1'), index: 0 };
  expect(rebaseTask(task, node('', '', [], [single('2')]))).toMatchObject({ index: 0 });
  expect(rebaseTask(task, node('', ''))).not.toHaveProperty('index');
  expect(rebaseTask({ ...task, removes: true }, node('', ''))).toBeUndefined();
});
