/**
 * Gives equal schema elements one identity across `Schema` instances, for as long as anything holds them.
 * A loaded dataset therefore stays valid while its configuration is read again with the same schema.
 */
export function createInterner<T extends object>(): (key: string, create: (id: number) => T) => T {
  const known = new Map<string, WeakRef<T>>();
  const registry = new FinalizationRegistry<string>((key) => {
    if (!known.get(key)?.deref()) known.delete(key);
  });
  let nextId = 0;
  return (key, create) => {
    const existing = known.get(key)?.deref();
    if (existing) return existing;
    const created = create(nextId++);
    known.set(key, new WeakRef(created));
    registry.register(created, key);
    return created;
  };
}
