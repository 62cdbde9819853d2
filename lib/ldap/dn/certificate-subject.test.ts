import { expect, it } from 'vitest';
import { subjectAsDn } from './certificate-subject';

// The forms that the installed openssl prints are tried against slapd in identity.slapd.test.ts.
it.each([
  'C = DE, O = "Acme, Inc.", CN = x',
  '/C=DE/O=Acme, Inc./CN=x',
  'subject= /C=DE/O=Acme, Inc./CN=x',
  String.raw`subject=C=DE, O=Acme\, Inc., CN=x`,
  'C=DE, O="Acme, Inc.", CN=x',
  '        Subject: C=DE, O=Acme, Inc., CN=x',
])('turns %s round', (subject) => expect(subjectAsDn(subject)).toBe(String.raw`CN=x,O=Acme\2C Inc.,C=DE`));

it.each([
  'cn=x, o=Acme, c=DE',
  'CN=x, O=Acme, C=DE',
  'C=DE,O=Acme,CN=x',
  'gidNumber=0+uidNumber=0,cn=peercred',
])('leaves the DN %s alone', (dn) => expect(subjectAsDn(dn)).toBe(dn));
