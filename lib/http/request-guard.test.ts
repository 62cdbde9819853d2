import { expect, test } from 'vitest';
import { refusalReason } from './request-guard';

const local = { host: '127.0.0.1' };
const proxied = { host: '127.0.0.1', publicUrl: new URL('https://console.example.com') };

test.each(['127.0.0.1:3000', 'LOCALHOST:8080', '[::1]:3000', '192.0.2.7'])('the host %s is ours', (host) => {
  expect(refusalReason('GET', { host }, local)).toBeUndefined();
});

test.each(['other.example', 'localhost.other.example', '127.0.0.1.other.example', '', undefined])(
  'the host %j is not',
  (host) => {
    expect(refusalReason('GET', { host }, proxied)).toMatch(/host name/);
  },
);

test.each([
  { origin: 'https://other.example' },
  { origin: 'http://localhost:3001' },
  { origin: 'null' },
  { 'sec-fetch-site': 'same-site' },
  { 'sec-fetch-site': 'cross-site' },
])('a change with %j is refused, but a link is followed', (headers) => {
  expect(refusalReason('POST', { host: 'localhost:3000', ...headers }, local)).toMatch(/another site/);
  expect(refusalReason('GET', { host: 'localhost:3000', ...headers }, local)).toBeUndefined();
});

test('changes come from our own pages, from scripts, and through a proxy that may rewrite the host', () => {
  expect(
    refusalReason('POST', { host: 'localhost:3000', origin: 'http://localhost:3000' }, local),
  ).toBeUndefined();
  expect(refusalReason('POST', { host: 'localhost:3000' }, local)).toBeUndefined();
  for (const host of ['console.example.com', '127.0.0.1:3000']) {
    expect(refusalReason('POST', { host, origin: 'https://console.example.com' }, proxied)).toBeUndefined();
  }
});
