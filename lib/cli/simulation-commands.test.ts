import { afterAll, describe, expect, it } from 'vitest';
import { runCli } from '@/testing/cli';
import { COMPANY, ROOT, SUFFIX, group, ldifOf, person } from '@/testing/simulator/company';
import { SMALL_SITE } from '@/testing/simulator/overlays/small-site';
import { oneDatabase } from '@/testing/simulator/simulator';
import { SlapdFolder } from '@/testing/slapd';

const folder = new SlapdFolder();
afterAll(() => folder.remove());

const ann = person('ann');
const data = ['--data', folder.write('data.ldif', ldifOf(COMPANY))];
const closed = folder.write('closed.conf', oneDatabase('access to * by users read'));
const open = folder.write(
  'open.conf',
  oneDatabase(`access to dn.base="${ann}" attrs=mail by * read\naccess to * by users read`),
);
const broken = folder.write('broken.conf', oneDatabase('access to * by users raed'));
const jsonLines = (text) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

describe('access', () => {
  it('explains each decision, and exits 1 if any is a denial', async () => {
    const ask = (...checks) =>
      runCli(['access', '--config', closed, ...data, '--as', person('bob'), ann, ...checks]);
    expect(await ask('mail')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^mail\/read: ALLOWED\n[^]*closed.conf:10/),
    });
    expect(await ask('mail', 'mail/write')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('mail/write: DENIED'),
    });
    expect(await ask('mail/peek')).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining('level'),
    });
  });

  it('names the line of a malformed dataset', async () => {
    const bad = folder.write('bad.ldif', `dn: ${SUFFIX}\nobjectClass: domain\nno colon\n`);
    expect(await runCli(['access', '--config', closed, '--data', bad, SUFFIX])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('bad.ldif:3:'),
    });
  });
});

describe('simulate', () => {
  const question = JSON.stringify({ kind: 'access', as: '', entry: ann, attribute: 'mail', level: 'read' });

  it('gives a line for each line, and goes on after a bad one', async () => {
    const { status, stdout } = await runCli(['simulate', '--config', open, ...data], {
      input: `${question}\r\n{oops\n${question}`,
    });
    expect(status).toBe(2);
    expect(jsonLines(stdout)).toMatchObject([
      { allowed: true, trace: [{ file: open, line: 10 }] },
      { error: expect.any(String) },
      { allowed: true },
    ]);
  });

  it('exits 0 on a denial, and can leave out the trace', async () => {
    const { status, stdout } = await runCli(['simulate', '--no-trace', '--config', closed, ...data], {
      input: `${question}\n`,
    });
    expect([status, jsonLines(stdout)]).toEqual([0, [{ allowed: false, access: 'none' }]]);
  });

  it('loads a seed through the overlays, and keeps changes only if asked to', async () => {
    const config = folder.write('memberof.conf', oneDatabase('overlay memberof', 'moduleload memberof\n'));
    const seed = folder.write('seed.ldif', ldifOf(SMALL_SITE));
    const members = { kind: 'search', base: SUFFIX, filter: `(memberOf=${group('it')})` };
    const deletion = { kind: 'change', as: ROOT, ldif: `dn: ${group('it')}\nchangetype: delete\n` };
    const input = [members, deletion, members].map((each) => JSON.stringify(each)).join('\n');
    const counts = async (...flags) => {
      const { stdout } = await runCli(['simulate', '--config', config, '--data', seed, ...flags], { input });
      return jsonLines(stdout).flatMap(({ entries }) => entries?.length ?? []);
    };
    expect(await counts('--seed')).toEqual([2, 2]);
    expect(await counts('--seed', '--keep-changes')).toEqual([2, 0]);
  });
});

it.each([
  ['simulate', '--config', open],
  ['diff', open, closed],
  ['apply', open, '-H', 'ldap://127.0.0.1:1'],
])('%s refuses --seed without --data', async (...command) => {
  expect(await runCli([...command, '--seed'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--seed needs --data'),
  });
});

describe('diff', () => {
  it('lists each change as a line', async () => {
    const { status, stdout } = await runCli(['diff', closed, open, ...data, '--format', 'jsonl']);
    expect([status, jsonLines(stdout)]).toEqual([
      1,
      [
        {
          as: '',
          entry: ann,
          attribute: 'mail',
          gained: ['disclose', 'auth', 'compare', 'search', 'read'],
          lost: [],
        },
      ],
    ]);
  });

  it.each(['text', 'markdown'])('says it in a sentence, as %s', async (format) => {
    expect(await runCli(['diff', open, closed, ...data, '--format', format])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining(`Anonymous loses read on mail in ${ann}.`),
    });
  });

  it('exits 0 between a file and its cn=config form', async () => {
    const converted = folder.write(
      'open.ldif',
      (await runCli(['convert', open, '--to', 'cn-config'])).stdout,
    );
    expect(await runCli(['diff', open, converted, ...data])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('No access changed'),
    });
  });

  it('names a side with errors', async () => {
    expect(await runCli(['diff', closed, broken, ...data])).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(/NEW has errors.*broken.conf:10/),
    });
  });
});

describe('test', () => {
  const expectations = folder.write(
    'expectations.yaml',
    'expectations:\n  - name: Mail is <private>\n    who: anonymous\n    cannot: read\n    attribute: mail\n',
  );

  it('exits 1 with a counter-example and its line', async () => {
    expect(await runCli(['test', expectations, '--config', closed, ...data])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('1 passed'),
    });
    expect(await runCli(['test', expectations, '--config', open, ...data])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining(`open.conf:10: Anonymous can read mail of ${ann}`),
    });
  });

  it('writes JUnit', async () => {
    const { stdout } = await runCli(['test', expectations, '--config', open, ...data, '--format', 'junit']);
    expect(stdout).toMatch(/failures="1"[^]*<testcase name="Mail is &#60;private&#62;"[^]*<failure /);
  });

  it('keeps what XML forbids out of JUnit, and a name on its line', async () => {
    const text = String.raw`expectations: [{ name: "a\uFFFF\uFFFE\uD800\0\nPASS 😀", who: anonymous, cannot: read }]`;
    const test = (...flags) =>
      runCli(['test', folder.write('odd.yaml', text), '--config', closed, ...data, ...flags]);
    const [junit, plain] = await Promise.all([test('--format', 'junit'), test()]);
    expect(junit.stdout).toContain(String.raw`name="a\uffff\ufffe\ud800\x00&#10;PASS 😀"`);
    expect(plain.stdout.match(/^PASS/gm)).toHaveLength(1);
  });

  it('reads old line ends, and says where it had to guess the encoding', async () => {
    const text = 'expectations:\r  - name: Privé\r    who: anonymous\r    cannot: read\r';
    const path = folder.write('legacy.yaml', Buffer.from(text, 'latin1'));
    expect(await runCli(['test', path, '--config', closed, ...data])).toMatchObject({
      stdout: expect.stringContaining('PASS Privé'),
      stderr: expect.stringContaining('legacy.yaml:2: warning: This line is not UTF-8'),
    });
  });

  it('names the line of a mistake', async () => {
    const mistaken = folder.write(
      'mistaken.yaml',
      'expectations:\n  - name: a\n    who: users\n    can: raed\n',
    );
    expect(await runCli(['test', mistaken, '--config', open, ...data])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('mistaken.yaml:4:'),
    });
  });
});
