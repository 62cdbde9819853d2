import type { Context } from '../context';

/** Called when the console stops, and also when it starts, since a killed console leaves its sandboxes listed. */
export async function endSandboxes({ db, servers }: Context): Promise<void> {
  await Promise.all([...servers.sandboxes.values()].map((slapd) => slapd.stop()));
  await db.instance.deleteMany({ where: { addresses: { some: { address: { startsWith: 'sandbox:' } } } } });
  await db.server.deleteMany({ where: { sandbox: { not: null } } });
}
