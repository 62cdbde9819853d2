import { expect, test } from 'vitest';
import { planBetween } from '@/testing/deploy/model';

const SIMPLE = { dn: 'cn=config', bind: 'simple', transport: 'plain', url: 'ldap://host' };
const ROOT = 'gidNumber=0+uidNumber=0,cn=peercred,cn=external,cn=auth';
const LOCAL = { dn: ROOT, saslDn: ROOT, bind: 'external', transport: 'ldapi', url: 'ldapi:///' };
const BY_PASSWORD = 'rootpw secret';
const BY_RULE = `access to * by dn.exact="${ROOT}" manage`;

function lockOuts(session, { global, config = '' }) {
  const own = session === LOCAL ? BY_RULE : BY_PASSWORD;
  const { refusals } = planBetween({ config: own }, { global, config: `${config}\n${own}` }, { session });
  expect(refusals.filter(({ kind }) => kind !== 'lock-out')).toEqual([]);
  return refusals.map(({ message }) => message);
}

test.each([
  [{ global: 'security ssf=128' }, 'security ssf=128'],
  [{ global: 'security update_ssf=128' }, 'security update_ssf=128'],
  [{ config: 'security tls=1' }, 'security tls=1'],
  [{ global: 'readonly on' }, 'readonly on'],
  [{ global: 'restrict modify' }, 'restrict modify'],
  [{ config: 'hidden on' }, 'switched off'],
  [{ config: 'syncrepl rid=1 provider=ldap://a searchbase=cn=config' }, 'without `multiprovider on`'],
])('%j locks out every bind', (parts, cause) => {
  expect(lockOuts(LOCAL, parts)).toEqual([expect.stringContaining(cause)]);
  expect(lockOuts(SIMPLE, parts)).toHaveLength(1);
});

test.each([
  [{ global: 'security ssf=64' }, 'security ssf=64'],
  [{ global: 'security simple_bind=128' }, 'simple_bind=128'],
  [{ global: 'require SASL' }, 'require SASL'],
  [{ global: 'disallow bind_simple' }, 'disallow bind_simple'],
  [{ config: 'rootdn cn=other,cn=config' }, 'cn=config could no longer change cn=config'],
])('%j locks out a simple bind, and not root over ldapi', (parts, cause) => {
  expect(lockOuts(SIMPLE, parts)).toEqual([expect.stringContaining(cause)]);
  expect(lockOuts(LOCAL, parts.config ? { config: `${parts.config}\n${BY_PASSWORD}` } : parts)).toEqual([]);
});

test.each([
  [{ config: 'access to * by * read' }, 'could no longer change cn=config'],
  [{ global: 'authz-regexp cn=peercred cn=nobody' }, 'mapped to cn=nobody'],
  [{ global: 'sasl-secprops minssf=128' }, 'refuses EXTERNAL'],
  [{ global: 'sizelimit 2' }, 'a size limit of 2'],
  [{ global: 'sizelimit size.unchecked=disabled' }, 'size.unchecked=disabled'],
])('%j locks out root over ldapi, and not the rootdn', (parts, cause) => {
  expect(lockOuts(LOCAL, parts)).toEqual([expect.stringContaining(cause)]);
  expect(lockOuts(SIMPLE, parts)).toEqual([]);
});

test('removing the password in use is a lock-out, and changing it a warning', () => {
  const planTo = (config) => planBetween({ config: BY_PASSWORD }, { config }, { session: SIMPLE });
  expect(planTo('').refusals).toEqual([
    { kind: 'lock-out', message: expect.stringContaining('would have no password') },
  ]);
  expect(planTo('rootpw other')).toMatchObject({
    refusals: [],
    warnings: [expect.stringContaining('changes the password of cn=config')],
  });
});

test('a plan that is safe at its end is refused if it locks the console out between two steps', () => {
  const { refusals } = planBetween(
    { global: BY_RULE, config: 'access to * by * break' },
    { config: BY_RULE },
    { session: LOCAL },
  );
  expect(refusals).toEqual([
    { kind: 'lock-out', message: expect.stringContaining('after step 1 it could not write the next') },
  ]);
});
