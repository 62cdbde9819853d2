// The machine on which slapd will start from the files, and the problems that may stop it.
import { type Stats, statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { TlsLibrary } from '@/lib/config/catalog/start-needs';
import type { Span } from '@/lib/config/syntax/types';
import type { Installation } from '@/lib/slapd/sandbox/installation';

export interface Machine {
  readonly slapd?: Installation;
  readonly tlsLibrary?: TlsLibrary;
  /** The main file's folder. It is used in place of slapd's working directory, which is unknown. */
  readonly folder: string;
}

export interface StartupProblem {
  /** `fault`: slapd does not start. `unchecked`: the console cannot tell. `caution`: worth a look when it is new. */
  readonly kind: 'fault' | 'unchecked' | 'caution';
  readonly message: string;
  readonly span: Span;
}

export interface FoundPath {
  readonly path: string;
  readonly stats: Stats;
}

/** `hidden` means that the console's account may not access the path, although slapd's account might. */
export function findPath({ folder }: Machine, ...parts: string[]): FoundPath | 'missing' | 'hidden' {
  let isHidden = false;
  for (const start of [folder, process.cwd(), '/']) {
    const path = resolve(/* turbopackIgnore: true */ start, ...parts);
    try {
      return { path, stats: statSync(path) };
    } catch (error) {
      isHidden ||= (error as NodeJS.ErrnoException).code === 'EACCES';
    }
  }
  return isHidden ? 'hidden' : 'missing';
}
