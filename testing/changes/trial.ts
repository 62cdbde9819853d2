// Sends a change file to a real slapd with the real ldapmodify, and compares that with `check --with` and `patch`.
import { HostConfig } from '@/lib/cli/io/read-config';
import { hasModuleFile } from '@/lib/cli/io/server-config';
import type { Config } from '@/lib/config/model/types';
import { sourceFromText } from '@/lib/config/source';
import { RecordChecker } from '@/lib/plan/changes/check-records';
import { patchConfig } from '@/lib/plan/changes/patch/patch';
import { startOf } from '@/lib/plan/changes/start/starting-state';
import { compareServers } from '@/lib/plan/model/compare';
import { toTree } from '@/lib/plan/model/tree';
import { CONFIG_ADMIN, type ConfigServer } from '../deploy/server';
import { run } from '../process';
import { Random } from '../random';
import { RELEASE } from '../release';
import { withSlapdFolder } from '../slapd';
import { damaged, ldifOf } from './damage';
import { RecordMaker } from './records';
import { startRandomServer } from './start';

export interface Trial {
  readonly text: string;
  /** The result code of each record that failed. `format` stands for one that ldapmodify did not send. */
  readonly theirs: string;
  readonly ours: string;
  /** What ldapmodify printed, and what we said. */
  readonly messages: string;
  /** slapd died or hangs. Then it counts only whether we warned. */
  readonly hasCrashed: boolean;
  readonly agrees: boolean;
  /** How the patched text differs from the server's cn=config. Missing if `patch` refused. */
  readonly patchFaults?: readonly string[];
  readonly patched?: string;
}

export async function ldapmodify(
  { slapd }: ConfigServer,
  text: string,
): Promise<{ verdicts: string; stderr: string; hangs: boolean }> {
  const bind = ['-x', '-H', slapd.url, '-D', CONFIG_ADMIN.dn, '-w', CONFIG_ADMIN.password];
  const { stderr, status } = await run('timeout', ['30', 'ldapmodify', '-a', '-c', ...bind], { input: text });
  const failures = [
    ...stderr.matchAll(/^(?:ldap_\w+: .*\((-?\d+)\)$|ldapmodify: (?!attributeDescription))/gm),
  ];
  return { verdicts: failures.map(([, code = 'format']) => code).join(), stderr, hangs: status === 124 };
}

/** A schema entry outside cn=schema, which slapd stores and ignores. A slapd.conf cannot hold it. */
const NEVER_READ = /^entry cn=\w+ of the global settings$/;

function commentsOf(text: string): string[] {
  return text.match(/^# [A-Z][a-z].*\.$/gm) ?? [];
}

export async function tryChangeFile(server: ConfigServer, path: string, text: string): Promise<Trial> {
  const host = await HostConfig.open(path);
  const config = host.load(RELEASE);
  const file = sourceFromText('change.ldif', text);
  const diagnostics = new RecordChecker(config, undefined, { hasModuleFile }).check(file);
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  const ours = errors.map(({ result }) => result ?? 'format').join();
  const reload = (files: Config['files']): Config => host.loadWith(files, RELEASE);
  const { result } = errors.length === 0 ? patchConfig(config, [file], { reload, hasModuleFile }) : {};
  const { verdicts: theirs, stderr, hangs } = await ldapmodify(server, text);
  const now = hangs ? undefined : await server.read().catch(() => undefined);
  const messages = [
    stderr,
    ...diagnostics.map(({ severity, code, message }) => `${severity} ${code}: ${message}`),
  ].join('\n');
  const isWarned = errors.length > 0 || diagnostics.some(({ code }) => code === 'risky-change');
  const trial = { text, theirs, ours, messages, hasCrashed: !now, agrees: now ? ours === theirs : isWarned };
  if (!now || !result || theirs !== '') return trial;
  const patched = (await HostConfig.open(server.folder.write('patched', result.text))).load(RELEASE);
  const lost = /changetype: delete/.test(text)
    ? []
    : commentsOf(host.main.text).filter((comment) => !result.text.includes(comment));
  const differences = compareServers(startOf(patched).root.toServer(), now)
    .filter(({ place }) => patched.entries ?? !NEVER_READ.test(place))
    .map((each) => JSON.stringify(each));
  return {
    ...trial,
    patched: result.text,
    patchFaults: [...differences, ...lost.map((comment) => `lost ${comment}`)],
  };
}

/** Sends files to one server, of which every second one is damaged. The series ends early where the two differ. */
export function trySeries(seed: number, count: number): Promise<Trial[]> {
  return withSlapdFolder(async (folder) => {
    const random = new Random(seed);
    const started = await startRandomServer(folder, random);
    const { server } = started;
    const trials: Trial[] = [];
    try {
      for (let { path } = started; trials.length < count;) {
        const root = toTree(await server.read());
        const records = new RecordMaker(random, root, folder).make();
        const text = (seed + trials.length) % 2 ? damaged(records, root, random) : ldifOf(records);
        const trial = await tryChangeFile(server, path, text);
        trials.push(trial);
        if (
          trial.hasCrashed ||
          !trial.agrees ||
          trial.patchFaults?.length ||
          /not start again/.test(trial.messages)
        )
          break;
        // A slapd.conf no longer says how the server spells the new values.
        const isUsable = trial.patched && !path.endsWith('.conf') && !path.endsWith('slapd.d');
        const isUnchanged = trial.theirs !== '' && text.split(/^dn:/m).length === 2;
        if (!isUnchanged)
          path = isUsable ? folder.write('next.ldif', trial.patched) : folder.directory('slapd.d');
      }
    } finally {
      await server.stop();
    }
    return trials;
  });
}
