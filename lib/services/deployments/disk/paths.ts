// Whether the files and folders that slapd needs at its start are on this machine.
import { dirname, isAbsolute } from 'node:path';
import { type PathNeed, TLS_KEY_PAIR, TURNS_TLS_ON } from '@/lib/config/catalog/start-needs';
import { lastSetting } from '@/lib/config/model/settings';
import type { Config, Statement } from '@/lib/config/model/types';
import { isAtLeast } from '@/lib/config/release';
import { lookUp, type Machine, type Obstacle } from './machine';
import { currentName } from '@/lib/config/catalog/names';

type Verdict = Omit<Obstacle, 'span'> | undefined;

const OTHERS_READ = 0o004;
const OTHERS_WRITE = 0o002;

function judgePath(machine: Machine, path: string, { kind, writes }: PathNeed): Verdict {
  const fault = (message: string): Verdict => ({ kind: 'fault', message });
  const found = path === '' ? 'missing' : lookUp(machine, path);
  if (found === 'hidden')
    return { kind: 'unchecked', message: `The console may not look whether \`${path}\` exists.` };
  if (found === 'missing' && kind === 'new-file' && path !== '')
    return judgePath(machine, path.endsWith('/') ? path : dirname(path), { kind: 'folder', writes });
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

function isInForce(config: Config, { entry, directive, database }: Statement, need: PathNeed): boolean {
  if (need.since && !isAtLeast(config.release, need.since)) return false;
  if (need.withTls && !TURNS_TLS_ON.some((name) => lastSetting(config.global, name))) return false;
  const section = entry?.scope === 'global' ? config.global : (database ?? config.global);
  return !!need.atOnce || (!!entry && lastSetting(section, currentName(entry))?.directive === directive);
}

/** A fault that only one TLS library minds. */
function withLibrary({ tlsLibrary }: Machine, library: PathNeed['onlyWith'], verdict: Verdict): Verdict {
  if (!library || !verdict || library === tlsLibrary) return verdict;
  if (tlsLibrary || verdict.kind !== 'fault') return undefined;
  return { kind: 'unchecked', message: `${verdict.message} That stops a slapd built with ${library}.` };
}

function halfKeyPair(machine: Machine, config: Config): Obstacle[] {
  const [only, other] = TLS_KEY_PAIR.flatMap((name) => lastSetting(config.global, name) ?? []);
  if (!only || other) return [];
  const message = 'TLS needs both a certificate and its key.';
  const verdict = withLibrary(machine, 'GnuTLS', { kind: 'fault', message });
  return [{ ...(verdict ?? { kind: 'caution', message }), span: only.directive.span }];
}

export function pathObstacles(machine: Machine, config: Config): Obstacle[] {
  const obstacles = config.statements.flatMap((statement) => {
    const need = statement.entry?.path;
    const [path] = statement.directive.args;
    if (!need || !path || need.kind === 'library' || !isInForce(config, statement, need)) return [];
    const verdict = withLibrary(machine, need.onlyWith, judgePath(machine, path.value, need));
    return verdict ? [{ ...verdict, span: path.span }] : [];
  });
  return [...obstacles, ...halfKeyPair(machine, config)];
}
