import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { chromium, type APIRequestContext } from '@playwright/test';
import { PASSWORD, createWorkspace, json, saveRevision, setUpAccounts, signedIn } from '@/e2e/support/api';
import { ConsoleServer } from '@/e2e/support/server';
import { systemChromium } from '@/scripts/steps/chromium.js';
import { runCli } from '@/testing/cli';
import { elapsedMs, medianMs, megabytesOf, percentile, type Figure } from './measure';

const SAMPLE = fileURLToPath(new URL('../sample/slapd.conf', import.meta.url));
const USERS = 20;
const ROUNDS = 6;
/** Between two calls of one user, on average. A person is much slower. */
const PAUSE_MS = 400;
const IDLE_MS = 30_000;
const PERSON = 'uid=mei,ou=people,dc=example,dc=com';

/** Each load is in a browser profile of its own, so nothing comes from a cache. */
async function editorMs(server: ConsoleServer, admin: APIRequestContext): Promise<number> {
  const url = `${server.url}/w/${await createWorkspace(admin)}/editor`;
  const storageState = await admin.storageState();
  const browser = await chromium.launch({ executablePath: systemChromium() });
  const times: number[] = [];
  try {
    for (let run = 0; run < 5; run++) {
      const page = await browser.newPage({ storageState, viewport: { width: 1440, height: 900 } });
      await page.goto(url, { waitUntil: 'commit' });
      const ready = await page.waitForFunction(() => {
        const shows = (selector: string, text: string): boolean =>
          document.querySelector(selector)?.textContent?.includes(text) ?? false;
        return (
          shows('.view-lines', 'include') &&
          shows('[aria-label="Problems"]', 'None found') &&
          performance.now()
        );
      });
      times.push(Number(await ready.jsonValue()));
      await page.close();
    }
  } finally {
    await browser.close();
  }
  return percentile(times, 0.5);
}

async function work(api: APIRequestContext, id: string, seed: number): Promise<number[]> {
  const path = `/api/v1/workspaces/${id}`;
  const text = readFileSync(SAMPLE, 'utf8');
  const questions = [{ kind: 'search', as: PERSON, base: PERSON }];
  const times: number[] = [];
  for (let head = 1; head <= ROUNDS; head++) {
    const calls = [
      () => api.get('/api/v1/workspaces'),
      () => api.get(`${path}/revisions/${head}`),
      () => api.get(`${path}/dataset`),
      () => api.get(`${path}/revisions/${head}/diagnostics`),
      () => api.post(`${path}/simulations`, { data: { revision: 1, questions } }),
      () => saveRevision(api, id, head, { 'slapd.conf': `${text}# ${seed} ${head}\n` }),
      () => api.get(`${path}/revisions`),
    ];
    for (const call of calls) {
      await sleep((seed * 131 + times.length * 317) % (2 * PAUSE_MS));
      times.push(
        await elapsedMs(async () => {
          if (!(await call()).ok()) throw new Error(`A call failed: ${call.toString()}`);
        }),
      );
    }
  }
  return times;
}

async function busyMs(server: ConsoleServer, admin: APIRequestContext): Promise<number> {
  const users: [APIRequestContext, string][] = [];
  for (let index = 0; index < USERS; index++) {
    const username = `user${index}`;
    await json(admin.post('/api/v1/accounts', { data: { username, role: 'editor', password: PASSWORD } }));
    users.push([await signedIn(server, username), await createWorkspace(admin)]);
  }
  return percentile((await Promise.all(users.map(([api, id], index) => work(api, id, index)))).flat(), 0.95);
}

/** Needs `npm run build`. */
export async function measure(): Promise<Figure[]> {
  const check = await medianMs(() => runCli(['check', SAMPLE]));
  const server = new ConsoleServer();
  try {
    const ready = await elapsedMs(async () => {
      if (!(await fetch(`${(await server.start()).url}/api/health`)).ok)
        throw new Error('It is not healthy.');
    });
    const { admin } = await setUpAccounts(server);
    const editor = await editorMs(server, admin);
    await sleep(IDLE_MS);
    const idle = megabytesOf(server.pid, 'VmRSS');
    return [
      { name: '`check` on the sample, as a whole process', value: check, unit: 'ms', atMost: 250 },
      { name: 'From the first start to a healthy answer', value: ready, unit: 'ms', atMost: 3000 },
      { name: 'From a cold load to the text and its diagnostics', value: editor, unit: 'ms', atMost: 1500 },
      { name: 'Memory, idle after that', value: idle, unit: 'MB', atMost: 250 },
      {
        name: `95% of the API calls of ${USERS} users`,
        value: await busyMs(server, admin),
        unit: 'ms',
        atMost: 200,
      },
    ];
  } finally {
    await server.remove();
  }
}
