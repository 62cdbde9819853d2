import { afterAll, expect, test } from 'vitest';
import { loadConfigFromText } from '@/lib/config/load';
import { loadDataset } from '@/lib/ldap/dataset/dataset-load';
import { createSimulator } from '@/lib/simulator/simulator';
import { run } from '@/testing/process';
import { RELEASE } from '@/testing/release';
import { configPreamble, SlapdFolder } from '@/testing/slapd';
import { ask } from './ask';

const AWKWARD = String.raw`cn=O'Neill\, $HOME \"é\" *,o=x`;
const LDIF = `dn: o=x\nobjectClass: organization\n\ndn: ${AWKWARD}\nobjectClass: person\nsn: :a\nuserPassword: secret\n`;
const folder = new SlapdFolder();
const text = `${configPreamble()}database mdb\nsuffix o=x\ndirectory ${folder.directory('data')}
access to * by self write by peername.ip=10.0.0.7 search by * auth\n`;
folder.writeConfig(text);
await folder.load(LDIF);
const server = await folder.start();
afterAll(async () => {
  await server.stop();
  folder.remove();
});
const config = loadConfigFromText(text, RELEASE);
const simulator = createSimulator(config, loadDataset(LDIF, config.schema).dataset);

/** Runs the offered command in a real shell, with the password in place of the prompt. */
async function both(question) {
  const answer = ask(simulator, { ...question, connection: { sockurl: server.url, ...question.connection } });
  return {
    answer,
    ...(await run('sh', ['-c', answer.command.replace(' -W', ' -w secret')], { cwd: folder.path })),
  };
}

test.each([
  [true, { as: AWKWARD, entry: AWKWARD, attribute: 'sn', level: 'write', value: "it's $x" }],
  [false, { as: '', entry: AWKWARD, level: 'search' }],
  [true, { as: '', entry: AWKWARD, level: 'search', connection: { peername: 'IP=10.0.0.7:1' } }],
])('slapacl, as offered, says %s', async (allowed, question) => {
  const { answer, stderr } = await both({ kind: 'access', ...question });
  expect(answer.allowed).toBe(allowed);
  expect(stderr).toContain(allowed ? 'ALLOWED' : 'DENIED');
});

test.each([
  [0, { kind: 'bind', entry: AWKWARD }],
  [6, { kind: 'compare', as: AWKWARD, entry: AWKWARD, attribute: 'sn', value: ':a' }],
  [0, { kind: 'search', as: AWKWARD, base: AWKWARD, filter: "(cn=*'*)", attributes: ['*'], pageSize: 2 }],
  [50, { kind: 'search', as: AWKWARD, base: 'o=x', sizeLimit: 1 }],
  [50, { kind: 'change', as: AWKWARD, ldif: 'dn: cn=new,o=x\nobjectClass: device\n' }],
])('the client, as offered, ends with %i', async (result, question) => {
  const { answer, status } = await both(question);
  expect([answer.result, status]).toEqual([result, result]);
});

test('the offered ldapmodify changes nothing', async () => {
  const ldif = `dn: ${AWKWARD}\nchangetype: modify\nreplace: sn\nsn: 100%s \\n'b'\n`;
  const { answer, stderr } = await both({ kind: 'change', as: AWKWARD, ldif });
  expect(answer.result).toBe(0);
  expect(stderr).toContain('(16654)');
  expect(
    (await both({ kind: 'compare', as: AWKWARD, entry: AWKWARD, attribute: 'sn', value: ':a' })).status,
  ).toBe(6);
});
