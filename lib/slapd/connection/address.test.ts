import { expect, test } from 'vitest';
import { parseAddress } from './address';

test.each([
  ['ldap://ldap.example.com', { scheme: 'ldap', host: 'ldap.example.com', port: 389 }],
  ['LDAPS://[::1]/', { scheme: 'ldaps', host: '::1', port: 636 }],
  ['ldapi://%2Ftmp%2Fa%20b', { scheme: 'ldapi', path: '/tmp/a b' }],
])('%s is read', (url, value) => expect(parseAddress(url)).toEqual({ ok: true, value }));

test.each([
  'ldap.example.com',
  'pldap://host',
  'ldap://host:70000',
  'ldapi:///run/ldapi',
  'ldapi://relative',
])('%s is refused', (url) => expect(parseAddress(url).ok).toBe(false));
