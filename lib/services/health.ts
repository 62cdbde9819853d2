import type { Visitor } from './auth/caller';

export async function checkHealth({ context }: Visitor): Promise<{ status: 'ok' }> {
  await context.db.workspace.findFirst({ select: { id: true } });
  return { status: 'ok' };
}
