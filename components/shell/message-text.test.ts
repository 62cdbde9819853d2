import { expect, test } from 'vitest';
import { mayBeMessage } from './message-text';

test('the palette offers to explain a bare code, but not a name', () => {
  const messages = ['err=50', 'result:32', 'NoSuchObjectError', 'Insufficient access'];
  expect([...messages, 'editor', 'ldap1', ''].filter(mayBeMessage)).toEqual(messages);
});
