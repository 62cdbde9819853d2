// Records what a release shows to scripts: `npx tsx e2e/released/record.ts CHECKOUT`, with CHECKOUT built.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Site } from '../../testing/site/site';
import { json, setUpAccounts } from '../support/api';
import { ConsoleServer } from '../support/server';
import { SITE, listAnswerFields } from './answers';
import { listFlags, readOutputs } from './command-line';
import { listPages } from './pages';

const checkout = resolve(process.argv[2] ?? '.');
const cli = join(checkout, 'bin/slapd-console.js');
const { version } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));

// This fails if the folder exists: the record of a release is never rewritten.
const folder = join(import.meta.dirname, version);
mkdirSync(folder);
const saveLines = (name: string, lines: string[]) =>
  writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
const saveJson = (name: string, value: unknown) => saveLines(name, [JSON.stringify(value, null, 1)]);

saveLines('pages.txt', listPages(checkout));
saveLines('flags.txt', await listFlags(cli));
saveJson('outputs.json', await readOutputs(cli));

const server = new ConsoleServer();
server.command = [process.execPath, cli];
const site = await Site.start(SITE);
try {
  const { admin } = await setUpAccounts(await server.start());
  saveJson('openapi.json', await json(admin.get('/api/v1/openapi.json')));
  saveLines('answers.txt', await listAnswerFields(admin, cli, site.provider.slapd.ldapiUrl));
} finally {
  await server.remove();
  await site.remove();
}
