import * as z from 'zod';
import { refuseToken, type Caller } from '../auth/caller';
import { readServer } from '../servers/servers';
import { shortText } from '../validate';

const text = z.string().max(10_000);
const savedQuery = z.object({ filter: text, base: text, scope: text, columns: text });

export const searchName = z.object({ name: shortText('name', 100) });
export const savedSearch = searchName.extend({ query: savedQuery });
export type SavedSearch = z.infer<typeof savedSearch>;

/** Saved searches belong to one account and one server. */
export async function listSearches(caller: Caller, serverId: string): Promise<{ searches: SavedSearch[] }> {
  const rows = await caller.context.db.savedSearch.findMany({
    where: { serverId, userId: caller.account.id },
    orderBy: { name: 'asc' },
  });
  return { searches: rows.map(({ name, query }) => ({ name, query: savedQuery.parse(JSON.parse(query)) })) };
}

export async function saveSearch(caller: Caller, serverId: string, search: SavedSearch): Promise<void> {
  refuseToken(caller);
  const { db } = caller.context;
  await readServer(db, serverId);
  const key = { serverId, userId: caller.account.id, name: search.name };
  const query = JSON.stringify(search.query);
  await db.savedSearch.upsert({
    where: { serverId_userId_name: key },
    create: { ...key, query },
    update: { query },
  });
}

export async function deleteSearch(caller: Caller, serverId: string, name: string): Promise<void> {
  await caller.context.db.savedSearch.deleteMany({ where: { serverId, userId: caller.account.id, name } });
}
