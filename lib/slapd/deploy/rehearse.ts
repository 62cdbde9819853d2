// Tries a plan on a throw-away slapd before it reaches the real one.
import { sandboxFiles } from '@/lib/config/sandbox/files';
import { SandboxRefusal } from '@/lib/config/sandbox/lines';
import { resultOf } from '@/lib/plan/plan';
import { configOf } from '@/lib/plan/server-config';
import type { Plan, ServerConfig } from '@/lib/plan/types';
import { SandboxFolder } from '../sandbox/folder';
import { findSlapd } from '../sandbox/installation';
import type { Rehearsal } from './types';

export async function rehearse(server: ServerConfig, plan: Plan): Promise<Rehearsal> {
  const slapd = await findSlapd();
  if (!slapd?.version.startsWith(`${server.release}.`))
    return { state: 'skipped', message: `No slapd ${server.release} is installed here.` };
  const complaintAbout = async (state: ServerConfig): Promise<string | undefined> => {
    try {
      const files = sandboxFiles(configOf(state), '', {
        purpose: 'check',
        password: 'unused',
        modules: slapd.modules,
      });
      await (await SandboxFolder.create(slapd.program, files)).remove();
      return undefined;
    } catch (error) {
      if (error instanceof SandboxRefusal) return error.message;
      throw error;
    }
  };
  const complaint = await complaintAbout(resultOf(server, plan));
  if (!complaint)
    return { state: 'passed', message: 'slapd accepts the part of the result that a sandbox takes.' };
  return { state: (await complaintAbout(server)) ? 'skipped' : 'failed', message: complaint };
}
