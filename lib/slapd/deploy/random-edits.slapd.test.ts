import { expect, test } from 'vitest';
import { pull } from '@/lib/plan/pull';
import { fingerprintOf } from '@/lib/plan/server-config';
import { behaviourOf } from '@/testing/deploy/behaviour';
import { spelledBySlapd } from '@/testing/deploy/converted';
import { Editor, firstDraft, textOfDraft } from '@/testing/deploy/edits';
import { withConfigServer } from '@/testing/deploy/server';
import { loadCompany } from '@/testing/policy/company';
import { withServer } from '@/testing/policy/live';
import { Random, caseCount } from '@/testing/random';
import { withSlapdFolder } from '@/testing/slapd';

/** The judge: another slapd, started from the very text, with the same entries. */
async function behaviourFromFile(draft, folder) {
  const text = textOfDraft(draft, folder);
  folder.writeConfig(text);
  for (const at of draft.databases.keys()) await folder.tool('slapindex', ['-q', '-g', '-n', String(at + 1)]);
  return withServer(folder, text, ({ url }) => behaviourOf(url));
}

function withoutModules(server) {
  return fingerprintOf({
    ...server,
    entries: server.entries.filter(({ dn }) => !dn.startsWith('cn=module')),
  });
}

test('after random edits slapd behaves as the text says, rolls back exactly, and restarts', async () => {
  const random = new Random(7);
  const editor = new Editor(random);
  const kinds = [];
  let draft = firstDraft();
  const start = async (folder) => (await loadCompany(folder)) && textOfDraft(draft, folder);
  await withSlapdFolder(async (judge) => {
    await loadCompany(judge);
    await withConfigServer(start, async (server) => {
      let behaviour = await behaviourOf(server.slapd.url);
      while (kinds.length < caseCount(200, 600)) {
        const next = structuredClone(draft);
        const made = random.times(1, caseCount(12, 5), () => editor.edit(next, server.folder));
        const text = textOfDraft(next, server.folder);
        const before = await server.read();
        const plan = await server.plan(text);
        const context = `after ${kinds.length} edits:\n${plan.steps.flatMap(({ summary, details }) => [summary, ...details]).join('\n')}\n`;
        const expectApplied = ({ state, message }) => expect(state, context + message).toBe('applied');
        const expectBehaviour = async (expected, when) =>
          expect(await behaviourOf(server.slapd.url), `${when} ${context}`).toEqual(expected);
        const wanted = await behaviourFromFile(next, judge).catch((error) => {
          expect(plan.refusals, error.message).toContainEqual(
            expect.objectContaining({ kind: 'would-not-start' }),
          );
        });
        if (!wanted) continue;
        // Some rules crash slapd however they reach it.
        if (wanted.some((line) => line.includes('ConnectionError'))) continue;
        kinds.push(...made);

        expectApplied(await server.run(plan));
        await expectBehaviour(wanted, 'applied');
        expect((await server.plan(text)).steps, context).toEqual([]);
        // glue stays when the last subordinate goes, and then does nothing.
        const pulled = pull(await server.read()).replace(/^overlay glue\n/m, '');
        expect(await spelledBySlapd(judge, pulled), context).toEqual(await spelledBySlapd(judge, text));
        if (random.chance(0.4)) {
          expectApplied(await server.restore(before));
          expect(withoutModules(await server.read()), context).toBe(withoutModules(before));
          await expectBehaviour(behaviour, 'rolled back');
          draft = { ...draft, modules: next.modules };
        } else [draft, behaviour] = [next, wanted];
        if (random.chance(0.3) || kinds.length >= caseCount(200, 600)) {
          await server.restart();
          await expectBehaviour(behaviour, 'restarted');
        }
      }
    });
  });
  expect(new Set(kinds).size).toBe(12);
});
