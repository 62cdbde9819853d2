import { expect, test } from 'vitest';
import { createSealer } from './seal';

test('a sealed text opens only with its key and for its owner', () => {
  const sealer = createSealer('one key');
  const sealed = sealer.seal('pässword', 'owner');
  expect(Buffer.from(sealed, 'base64').includes('ssword')).toBe(false);
  expect(sealer.open(sealed, 'owner')).toBe('pässword');
  expect(sealer.open(sealed, 'another')).toBeUndefined();
  expect(createSealer('another key').open(sealed, 'owner')).toBeUndefined();
  expect(sealer.open(sealed.slice(4), 'owner')).toBeUndefined();
});

test('a digest depends on the key file', () => {
  const [first, again, other] = ['one', 'one', 'two'].map((key) => createSealer(key).digest('text'));
  expect(first).toBe(again);
  expect(first).not.toBe(other);
});
