import { expect, test } from 'vitest';
import { SUFFIX } from '@/testing/simulator/company';
import { companySimulator } from '@/testing/simulator/simulator';

function reasonFor(who, connection) {
  const simulator = companySimulator(`access to * by ${who} read`);
  return simulator.answer({ kind: 'access', entry: SUFFIX, level: 'read', connection }).trace[0].steps[0]
    .reason;
}

test.each([
  ['peername.ip=10.0.0.0%255.0.0.0', '10.1.2.3', 'The client is in 10.0.0.0/8'],
  ['peername.ip=10.0.0.0%255.0.255.0', '10.1.0.3', 'The client is in 10.0.0.0%255.0.255.0'],
  ['peername.regex=^IP=192[.]168[.]1[.]', '192.168.1.9', 'The client is in 192.168.1.0/24'],
  ['peername.regex="IP=10\\\\..+"', '10.1.2.3', 'The client is in 10.0.0.0/8'],
  ['peername.regex=^IP=172[.](1[6-9]|2[0-9]|3[01])[.]', '172.20.0.1', 'The client is in 172.16.0.0/12'],
  ['peername.regex=^IP=10[.]0[.]0[.][1-5]:[0-9]+$', '10.0.0.2', 'The client is in 10.0.0.1–10.0.0.5'],
  ['peername.regex=^IP=(10[.]0[.]0[.]7|127[.]0[.]0[.]1):', '10.0.0.7', 'The client is 10.0.0.7 or 127.0.0.1'],
  // A dot that is not escaped takes in far more than was meant.
  ['peername.regex=^IP=10.*', '10.1.2.3', 'The client is in 10.0.0.0/8 or 100.0.0.0–109.255.255.255'],
  ['peername.regex=^IP=10[.].*:4', '10.1.2.3', "The client's address is matched by ^IP=10[.].*:4"],
  ['peername.regex=IP=.*', '10.1.2.3', "The client's address is matched by IP=.*"],
  ['peername=IP=10.0.0.7:40000', '10.0.0.7', 'The client is 10.0.0.7 with source port 40000'],
  ['sockname.regex=^IP=10[.]1[.]', '10.1.2.3', "The listener's address is in 10.1.0.0/16"],
  ['domain.regex=.*[.]acme[.]org$', '10.1.2.3', "The client's host name is below acme.org"],
])('%s is named as what it matches', (who, address, words) => {
  const name = `IP=${address}:40000`;
  expect(reasonFor(who, { peername: name, sockname: name, domain: 'a.acme.org' })).toBe(
    `${words}, so access is read.`,
  );
});

test.each([
  ['peername.regex=^IP=10[.]', 'The client is outside 10.0.0.0/8.'],
  ['peername.regex=^PATH=', 'The client does not use a local socket.'],
  [
    'peername.ip=127.0.0.1%255.0.0.0',
    "The client's address, once masked, is not 127.0.0.1, which it can never be (the network is 127.0.0.0/8).",
  ],
])('%s says what the client is not', (who, words) => {
  expect(reasonFor(who, {})).toBe(words);
});
