import { expect, it } from 'vitest';
import { SCHEMA_LINES, configOf } from '@/testing/simulator/simulator';
import { diffDrafts, rebaseDraft, withRequired } from './draft';

const { schema } = configOf(SCHEMA_LINES);
const draft = (attributes) =>
  Object.entries(attributes).map(([attribute, values]) => ({ attribute, values }));

it('sends only the values that changed, however long the list', () => {
  const members = Array.from({ length: 5000 }, (_, number) => `cn=${number}`);
  const after = draft({ MEMBER: [...members.slice(1), 'cn=new', ''], cn: ['staff'] });
  expect(diffDrafts(draft({ member: members, cn: ['staff'] }), after, schema)).toEqual([
    { operation: 'delete', attribute: 'member', values: ['cn=0'] },
    { operation: 'add', attribute: 'member', values: ['cn=new'] },
  ]);
});

it('replaces a photo whole, since slapd cannot match one', () => {
  const photos = (...bytes) => draft({ jpegPhoto: bytes.map((byte) => Uint8Array.of(0xff, byte)) });
  expect(diffDrafts(photos(1), photos(1), schema)).toEqual([]);
  expect(diffDrafts(photos(1, 2), photos(2), schema)).toEqual([{ operation: 'replace', ...photos(2)[0] }]);
});

it('redoes an edit on a newer entry, and keeps what the other person added', () => {
  const before = draft({ mail: ['a'], displayName: ['Old'] });
  const mine = draft({ mail: ['b'], displayName: ['Mine'] });
  const theirs = draft({ mail: ['a', 'c'], displayName: ['Theirs'], sn: ['S'] });
  expect(rebaseDraft(before, mine, theirs, schema)).toEqual(
    draft({ mail: ['c', 'b'], displayName: ['Mine'], sn: ['S'] }),
  );
});

it('asks for what all classes require, and for a certificate as binary', () => {
  const required = withRequired(
    draft({ objectClass: ['person', 'strongAuthenticationUser'], cn: ['a'] }),
    schema,
  );
  expect(required.map(({ attribute }) => attribute)).toEqual([
    'objectClass',
    'cn',
    'sn',
    'userCertificate;binary',
  ]);
});
