// The passwords that the console sends by itself: saved ones in the store, and personal ones in memory.
import type { Server } from '@/lib/store/generated/client';
import type { Context } from '../context';
import { savedBind, sealBind, type BindSlot, type KeptPassword } from './binds';

export type KeptBind = { readonly server: Server; readonly bind: KeptPassword } & (
  { readonly slot: BindSlot; readonly accountId?: undefined } | { readonly accountId: string }
);

const SLOTS: readonly BindSlot[] = ['bind', 'configBind'];

export async function listKeptBinds(context: Context): Promise<KeptBind[]> {
  return (await context.db.server.findMany()).flatMap((server): KeptBind[] => [
    ...SLOTS.flatMap((slot) => {
      const bind = savedBind(context, server, slot);
      return bind?.kind === 'simple' ? { server, bind, slot } : [];
    }),
    ...[...context.servers.personalBinds].flatMap(([accountId, own]) => {
      const bind = own.get(server.id)?.bind;
      return bind?.kind === 'simple' ? { server, bind, accountId } : [];
    }),
  ]);
}

/** A new DN makes a new version of the bind, which ends its pooled connections. A refused personal bind ends. */
export async function replaceKeptBind(context: Context, kept: KeptBind, bind: KeptPassword): Promise<void> {
  const { server } = kept;
  const isRenamed = bind.dn !== kept.bind.dn;
  if (kept.accountId === undefined) {
    await context.db.server.updateMany({
      // What an administrator has saved meanwhile stays.
      where: { id: server.id, [kept.slot]: server[kept.slot] },
      data: {
        [kept.slot]: sealBind(context, server, bind),
        updatedAt: isRenamed ? new Date() : server.updatedAt,
      },
    });
    return;
  }
  const own = context.servers.personalBinds.get(kept.accountId);
  const before = own?.get(server.id);
  if (before?.bind !== kept.bind) return;
  if (bind.refusal) own?.delete(server.id);
  else own?.set(server.id, { ...before, bind, madeAt: before.madeAt + Number(isRenamed) });
}
