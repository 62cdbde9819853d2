import { expect, test } from 'vitest';
import { compareServers } from '@/lib/plan/model/compare';
import { pull } from '@/lib/plan/pull/pull';
import { behaviourOf } from '@/testing/deploy/behaviour';
import { spelledBySlapd } from '@/testing/deploy/converted';
import { Editor, firstDraft, partsOfDraft } from '@/testing/deploy/edits';
import { Random, caseCount } from '@/testing/random';
import { RELEASE } from '@/testing/release';
import { loadCompany } from '@/testing/simulator/company';
import { withSlapd } from '@/testing/simulator/live';
import { siteConfig } from '@/testing/site/config';
import { DATA_ADMIN, person } from '@/testing/site/entries';
import { loadSite, withSite } from '@/testing/site/site';
import { withSlapdFolder } from '@/testing/slapd';

const EDITS = caseCount(24, 300);

/** The judge: another slapd, started from the very text, with the same entries. */
async function behaviourFromFile(draft, folder) {
  const text = siteConfig(folder, partsOfDraft(draft, folder));
  folder.writeConfig(text);
  for (let at = 0; at <= draft.databases.length; at++)
    await folder.tool('slapindex', ['-q', '-g', '-n', String(at + 1)]);
  return withSlapd(folder, text, behaviourOf);
}

const hasFlag = ({ steps }, flag) => steps.some(({ flags }) => flags.includes(flag));
const addsForGood = ({ steps }) =>
  hasFlag({ steps: steps.filter(({ write }) => !write.dn.startsWith('cn=module')) }, 'irreversible');

async function expectReplication({ provider, consumers }) {
  const [{ dn }, values] = [person(9), ['replicated']];
  const modifications = [{ operation: 'replace', attribute: 'description', values }];
  await provider.as(DATA_ADMIN, (connection) => connection.write({ kind: 'modify', dn, modifications }));
  for (const consumer of consumers) {
    const hasIt = () =>
      consumer.as(DATA_ADMIN, (connection) => connection.compare(dn, 'description', values[0]));
    await expect.poll(() => hasIt().catch(String), { timeout: 60_000 }).toBe(true);
  }
}

async function editAtRandom(server, judge) {
  const random = new Random(7);
  const editor = new Editor(random);
  const tally = { edits: 0, plans: 0, refusals: [] };
  let [draft, behaviour] = [firstDraft(), await behaviourOf(server.slapd)];
  while (tally.edits < EDITS) {
    const next = structuredClone(draft);
    const made = random.times(1, caseCount(6, 3), () => editor.edit(next, server.folder));
    const text = server.textWith(partsOfDraft(next, server.folder));
    const before = await server.read();
    const plan = await server.plan(text);
    const context = `after ${tally.edits} edits:\n${plan.steps.flatMap(({ summary, details }) => [summary, ...details]).join('\n')}\n`;
    const expectApplied = async (each, expected, when) => {
      const { state, message } = await server.run(each);
      expect(state, `${when} ${context}${message}`).toBe('applied');
      if (hasFlag(each, 'restart')) await server.restart();
      expect(await behaviourOf(server.slapd), `${when} ${context}${text}`).toEqual(expected);
    };
    const wanted = await behaviourFromFile(next, judge).catch((error) => {
      expect(plan.refusals, error.message).not.toEqual([]);
    });
    // Some rules crash slapd however they reach it.
    if (!wanted || wanted.some((line) => line.includes('ConnectionError: The '))) continue;
    tally.edits += made.length;
    tally.plans++;
    if (plan.refusals.length > 0) {
      expect(await server.run(plan)).toMatchObject({ state: 'refused', after: before });
      tally.refusals.push(plan.refusals[0]);
      continue;
    }

    await expectApplied(plan, wanted, 'applied');
    expect((await server.plan(text)).steps, context).toEqual([]);
    // glue stays when the last subordinate goes, and then does nothing.
    const pulled = pull(await server.read()).replace(/^overlay glue\n/m, '');
    const ofJudge = (each) => spelledBySlapd(judge, each.replaceAll(server.folder.path, judge.path));
    expect(await ofJudge(pulled), context).toEqual(await ofJudge(text));
    if (random.chance(0.4) && !addsForGood(plan)) {
      await expectApplied(await server.planRestore(before), behaviour, 'rolled back');
      const differences = compareServers(before, await server.read());
      expect(
        differences.filter(({ place }) => place !== 'modules'),
        context,
      ).toEqual([]);
      draft = { ...draft, modules: next.modules };
    } else [draft, behaviour] = [next, wanted];
    if (random.chance(0.3) || tally.edits >= EDITS) {
      await server.restart();
      expect(await behaviourOf(server.slapd), `restarted ${context}`).toEqual(behaviour);
    }
  }
  return tally;
}

test('after random edits the site behaves as the text says, rolls back, restarts and replicates', () =>
  withSlapdFolder(async (judge) => {
    await loadCompany(judge);
    await loadSite(judge);
    const parts = async (folder) => (await loadCompany(folder)) && partsOfDraft(firstDraft(), folder);
    await withSite({ parts, consumers: 2 }, async (site) => {
      const first = await site.provider.read();
      const { edits, plans, refusals } = await editAtRandom(site.provider, judge);
      if (process.env.CONFORMANCE)
        console.log(
          `slapd ${RELEASE}: ${edits} edits in ${plans} plans, ${refusals.length} refused\n${refusals
            .map(({ message }) => message)
            .sort()
            .join('\n')}`,
        );
      expect(refusals.length).toBeLessThan(plans);
      const { state, message } = await site.provider.restore(first);
      expect(state, message).toBe('applied');
      await expectReplication(site);
    });
  }));
