// Whether the files and folders that slapd needs at its start are on this machine.
import { dirname, isAbsolute } from 'node:path';
import { currentName } from '@/lib/config/catalog/names';
import { type PathNeed, TLS_KEY_PAIR, TURNS_TLS_ON } from '@/lib/config/catalog/start-needs';
import { lastSetting } from '@/lib/config/model/settings';
import type { Config, Statement } from '@/lib/config/model/types';
import { isAtLeast } from '@/lib/config/release';
import { findPath, type Machine, type StartupProblem } from './machine';

type PathProblem = Omit<StartupProblem, 'span'> | undefined;

const OTHERS_READ = 0o004;
const OTHERS_WRITE = 0o002;

function checkPath(machine: Machine, path: string, { kind, writes }: PathNeed): PathProblem {
  const fault = (message: string): PathProblem => ({ kind: 'fault', message });
  const found = path === '' ? 'missing' : findPath(machine, path);
  if (found === 'hidden')
    return { kind: 'unchecked', message: `The console may not look whether \`${path}\` exists.` };
  if (found === 'missing' && kind === 'new-file' && path !== '')
    return checkPath(machine, path.endsWith('/') ? path : dirname(path), { kind: 'folder', writes });
  if (found === 'missing')
    return fault(
      `The ${kind === 'folder' ? 'folder' : 'file'} \`${path}\` does not exist on this machine.${isAbsolute(path) ? '' : ' Give its full path.'}`,
    );
  if (found.stats.isDirectory() !== (kind === 'folder'))
    return fault(`\`${path}\` is not a ${kind === 'folder' ? 'folder' : 'file'}.`);
  if (!isAbsolute(path))
    return { kind: 'caution', message: 'A relative path depends on the folder in which slapd is started.' };
  if (found.stats.mode & (writes ? OTHERS_WRITE : OTHERS_READ)) return undefined;
  return {
    kind: 'caution',
    message: `Make sure that slapd’s account may ${writes ? 'write to' : 'read'} \`${path}\`.`,
  };
}

function isEffective(config: Config, { entry, directive, database }: Statement, need: PathNeed): boolean {
  if (need.since && !isAtLeast(config.release, need.since)) return false;
  if (need.withTls && !TURNS_TLS_ON.some((name) => lastSetting(config.global, name))) return false;
  const section = entry?.scope === 'global' ? config.global : (database ?? config.global);
  return !!need.atOnce || (!!entry && lastSetting(section, currentName(entry))?.directive === directive);
}

/** Drops or softens a problem that only applies to one TLS library. */
function forTlsLibrary(
  { tlsLibrary }: Machine,
  library: PathNeed['onlyWith'],
  problem: PathProblem,
): PathProblem {
  if (!library || !problem || library === tlsLibrary) return problem;
  if (tlsLibrary || problem.kind !== 'fault') return undefined;
  return { kind: 'unchecked', message: `${problem.message} That stops a slapd built with ${library}.` };
}

function incompleteKeyPair(machine: Machine, config: Config): StartupProblem[] {
  const [only, other] = TLS_KEY_PAIR.flatMap((name) => lastSetting(config.global, name) ?? []);
  if (!only || other) return [];
  const message = 'TLS needs both a certificate and its key.';
  const problem = forTlsLibrary(machine, 'GnuTLS', { kind: 'fault', message });
  return [{ ...(problem ?? { kind: 'caution', message }), span: only.directive.span }];
}

export function pathProblems(machine: Machine, config: Config): StartupProblem[] {
  const problems = config.statements.flatMap((statement) => {
    const need = statement.entry?.path;
    const [path] = statement.directive.args;
    if (!need || !path || need.kind === 'library' || !isEffective(config, statement, need)) return [];
    const problem = forTlsLibrary(machine, need.onlyWith, checkPath(machine, path.value, need));
    return problem ? [{ ...problem, span: path.span }] : [];
  });
  return [...problems, ...incompleteKeyPair(machine, config)];
}
