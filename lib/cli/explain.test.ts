import { afterAll, expect, it } from 'vitest';
import { runCli } from '@/testing/cli';
import { oneDatabase } from '@/testing/simulator/simulator';
import { SlapdFolder } from '@/testing/slapd';

const folder = new SlapdFolder();
afterAll(() => folder.remove());

it('explains a text, with the line of a configuration that slapd refuses', async () => {
  const config = folder.write('slapd.conf', oneDatabase('sizelimt 10'));
  const message =
    '/etc/ldap/slapd.conf: line 10: unknown directive <sizelimt> inside backend database definition.';
  expect(await runCli(['explain', message, '--config', config])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/Did you mean `sizelimit`\?[^]*slapd.conf:10 {2}sizelimt 10/),
  });
});

it('reads a file in UTF-16, and prints JSON', async () => {
  const path = folder.write(
    'error.txt',
    Buffer.from('\ufeffldap_bind: Invalid credentials (49)\r\n', 'utf16le'),
  );
  const { stdout } = await runCli(['explain', path, '--format', 'json']);
  expect(JSON.parse(stdout).explanations).toMatchObject([
    { id: 'invalid-credentials', result: 49, lines: [1] },
  ]);
});

it('exits 1 if nothing is recognised, and says that a name was no file', async () => {
  expect(await runCli(['explain', 'absent.log'])).toEqual({
    status: 1,
    stdout: 'No error message of slapd or its tools is recognised in this text.\n',
    stderr: 'No file has that name, so it was taken as the text.\n',
  });
});
