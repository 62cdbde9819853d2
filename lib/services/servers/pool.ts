import type { Connection } from '@/lib/slapd/connection/connection';
import type { IdleConnection, ServerMemory } from './memory';

/** Shorter than the idle timeout of a typical firewall. */
const IDLE_MS = 30_000;
const MAX_IDLE_PER_KEY = 3;

export function takeIdle({ idle }: ServerMemory, key: string): Connection | undefined {
  for (const each of idle) {
    if (each.key !== key) continue;
    idle.delete(each);
    clearTimeout(each.timer);
    if (each.connection.isOpen) return each.connection;
  }
  return undefined;
}

export function keepIdle({ idle }: ServerMemory, key: string, connection: Connection): void {
  const isFull = [...idle].filter((each) => each.key === key).length >= MAX_IDLE_PER_KEY;
  if (isFull || !connection.isOpen) return connection.close();
  const timer = setTimeout(() => {
    idle.delete(kept);
    connection.close();
  }, IDLE_MS).unref();
  const kept: IdleConnection = { key, connection, timer };
  idle.add(kept);
}
