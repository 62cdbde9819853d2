import { expect, test } from 'vitest';
import { reviewOfCompany } from '@/testing/review/company-review';
import { group, person } from '@/testing/simulator/company';

const LOGIN = 'access to attrs=userPassword by * auth';
const summaryOf = (...rules) => reviewOfCompany(rules.join('\n')).review.summary;

test('passwords that everybody can read are named, and attributes that no entry has are not', () => {
  expect(summaryOf('access to * by users read by * auth')).toBe(
    'No way to more rights was found. Everybody signed in can read passwords or keys, in userPassword.',
  );
  expect(summaryOf(LOGIN, 'access to * by users read')).toBe('No way to more rights was found.');
});

test('longer ways are counted apart from those with which they begin', () => {
  const summary = summaryOf(
    LOGIN,
    `access to dn.base="${group('it')}" attrs=owner by dn.exact="${person('bob')}" write by * break`,
    'access to attrs=member by dnattr=owner write by * break',
    `access to attrs=mail by group="${group('it')}" write by users read`,
    'access to * by users read',
  );
  expect(summary).toBe('1 identity can get more rights, in 1 way. It leads on to 1 longer way.');
});
