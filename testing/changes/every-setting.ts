// Replaces, adds and deletes the values of one setting with ldapmodify, for each backend and overlay.
import { loadConfigFromText } from '@/lib/config/load';
import { sameTexts, valueText } from '@/lib/config/meaning/values';
import { fromConfig } from '@/lib/plan/model/server-config';
import { findNode, toTree } from '@/lib/plan/model/tree';
import { CONFIG_DATABASE, withConfigServer } from '../deploy/server';
import { type SweepCase, prepare, textOf } from '../deploy/sweep';
import { RELEASE } from '../release';
import type { SlapdFolder } from '../slapd';
import { type Trial, tryChangeFile } from './trial';

/** The entry and the attribute that a line sets, with its values. */
function valuesOf(
  { sample }: SweepCase,
  line: string,
  folder: SlapdFolder,
): { dn: string; name: string; values: string[] } | undefined {
  const [before, after] = ['', line].map((each) =>
    toTree(fromConfig(loadConfigFromText(textOf(sample, each, folder), RELEASE)).server),
  );
  for (const node of after?.all() ?? []) {
    const old = before && findNode(before, node.dn);
    const changed = [...node.attributes.values()].find(
      ({ name, items }) => old && !sameTexts(old.items(name), items),
    );
    if (changed) return { dn: node.dn, name: changed.name, values: changed.items.map(valueText) };
  }
  return undefined;
}

export function trySetting(sweepCase: SweepCase): Promise<Trial[]> {
  const { sample, lines } = sweepCase;
  const start = async (folder: SlapdFolder): Promise<string> => {
    await prepare(sample, folder);
    return textOf(sample, '', folder).replace('database config\n', CONFIG_DATABASE);
  };
  return withConfigServer(start, async (server) => {
    const [first, second = first] = lines.map((line) => valuesOf(sweepCase, line, server.folder));
    if (!first || !second) return [];
    const steps = [
      ['add', first.values],
      ['replace', first.values],
      ['replace', second.values],
      ['add', first.values],
      ['delete', second.values.slice(0, 1)],
      ['delete', []],
      ['replace', first.values],
      ['replace', []],
    ] as const;
    const trials: Trial[] = [];
    for (const [operation, values] of steps) {
      const body = [`${operation}: ${first.name}`, ...values.map((value) => `${first.name}: ${value}`)];
      // slaptest of 2.5 loses pcache's own database as it converts.
      const path =
        trials.length === 0 && sample.name !== 'pcache'
          ? server.folder.configPath
          : server.folder.directory('slapd.d');
      const trial = await tryChangeFile(
        server,
        path,
        `dn: ${first.dn}\nchangetype: modify\n${body.join('\n')}\n`,
      );
      trials.push(trial);
      if (trial.hasCrashed || trial.messages.includes('not start again')) break;
    }
    return trials;
  });
}
